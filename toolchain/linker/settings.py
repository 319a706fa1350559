"""The choices that govern a run. Each has the name of its command-line option."""

from dataclasses import dataclass

from runtime.data.source import Source
from runtime.machine.stack import DEFAULT_LIMIT, DISCIPLINES
from toolchain.compiler.choice import ChosenCompiler

MODES = ("interpreted", "mixed", "compiled")
ENGINES = ("fast", "step", "native")
LEVELS = (0, 1, 2, 3)
MEMORIES = ("stop-and-copy", "mark-sweep")
DEFAULT_HEAP, LARGEST_HEAP = 100_000, 10_000_000


@dataclass(frozen=True)
class Settings:
    mode: str = ""  # by default "compiled", but "interpreted" with an evaluator, and "mixed" with a compiler as well
    level: int = 0
    engine: str = "fast"
    may_move: bool = False  # whether a long run may move to native code, because the user has chosen no engine
    evaluator: str = "standard"  # the name of a built-in evaluator, or of a file
    controller: Source | None = None  # that file, if it has been read already
    compiler: ChosenCompiler | None = None  # a compiler in Scheme, to use in place of the one for `level`
    ops: tuple[Source, ...] = ()  # Scheme definitions to use as operations
    stack: str = "shared"
    trace: bool = False
    watch: tuple[str, ...] = ()
    memory: str | None = None
    heap: int | None = None
    stress: bool = False  # collect garbage at every allocation (only tests set this)
    inspected: bool = False  # record which register each stack entry came from (only the debugger sets this)
    max_steps: int | None = None
    max_stack: int = DEFAULT_LIMIT
    max_seconds: float | None = None
    max_memory: int | None = None  # in megabytes
    max_output: int | None = None  # in characters
    sandbox: bool = False
    readable: tuple[str, ...] = ()  # the paths of further files that a sandboxed program may read
    fold_case: bool = False
    seed: int | None = None

    def __post_init__(self) -> None:
        if self.mode == "":
            with_evaluator = "mixed" if self.compiler else "interpreted"
            object.__setattr__(self, "mode", "compiled" if self.evaluator == "standard" else with_evaluator)
        choices = {"mode": MODES, "level": LEVELS, "engine": ENGINES, "stack": DISCIPLINES, "memory": (*MEMORIES, None)}
        for name, allowed in choices.items():
            if getattr(self, name) not in allowed:
                raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {getattr(self, name)!r}")
        for name, least in {"max_steps": 0, "max_stack": 0, "max_memory": 1, "max_output": 0}.items():
            limit = getattr(self, name)
            if not (type(limit) is int and limit >= least) and (limit is not None or name == "max_stack"):
                raise ValueError(f"{name} must be a whole number from {least} up, not {limit!r}")
        if self.max_seconds is not None and not (type(self.max_seconds) in (int, float) and self.max_seconds > 0):
            raise ValueError(f"max_seconds must be a number above 0, not {self.max_seconds!r}")
        if type(self.sandbox) is not bool:
            raise ValueError(f"sandbox must be True or False, not {self.sandbox!r}")
        if self.heap is not None and self.memory is None:
            raise ValueError("--heap is the size of vector memory, so it needs --memory")
        if self.heap is not None and not (type(self.heap) is int and 1 <= self.heap <= LARGEST_HEAP):
            raise ValueError(f"--heap must be from 1 to {LARGEST_HEAP:,} pairs: each takes about 100 bytes to simulate")
        if self.memory and self.stack == "per-register":
            raise ValueError("--stack per-register cannot go with --memory, where the stack is one list, in the-stack")
        if self.engine == "native" and self.memory:
            raise ValueError("--memory cannot go with --engine native: an executable has a collector of its own")
        if self.engine == "native" and (self.trace or self.watch):
            option = "--trace" if self.trace else "--watch"
            raise ValueError(f"{option} cannot go with --engine native: an executable cannot be followed as it runs")

    def require_one_compiler(self) -> None:
        """Refuse what a single run would have to ignore. A comparison gives -O and --compiler a run each."""
        if self.compiler and self.level:
            raise ValueError("--compiler cannot go with -O: each of them chooses the compiler, and compare shows both")
