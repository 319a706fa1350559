"""Translating one group of blocks to a C function. runtime/native/translated.h defines the words that it uses."""

from collections.abc import Iterable, Sequence

from runtime.machine.addresses import Address, LabelValue
from runtime.machine.instructions import (
    FLAG,
    Assign,
    Branch,
    Expression,
    Goto,
    LabelRef,
    Op,
    Perform,
    Reg,
    Restore,
    Save,
    Test,
)
from runtime.machine.liveness import PASSED_BY_RETURN, passed_by_jump
from toolchain.native.blocks import Block, Plan, Uncounted, changes_the_machine, is_nested_call
from toolchain.native.c_names import c_comment
from toolchain.native.flow import Registers, is_computed_jump
from toolchain.native.inlining import Inliner
from toolchain.native.numbering import Numbering


def group_name(number: int) -> str:
    return f"group_{number + 1}"


class GroupWriter:
    """Writes a group: its variables, the `switch` by which it is entered, its blocks, and its ways out."""

    def __init__(self, plan: Plan, names: Numbering, inliner: Inliner, number: int) -> None:
        self._plan, self._names, self._inliner, self._number = plan, names, inliner, number
        self._blocks = plan.groups[number]
        instructions = [address.instruction for block in self._blocks for address in block if address.instruction]
        self._written = frozenset().union(*(each.writes for each in instructions))
        self._registers = self._written.union(*(each.reads for each in instructions))
        self._lines: list[str] = []
        self._steps: dict[Registers, str] = {}  # the C labels that go to the stepper, by the registers that they store
        self._leaves: dict[Registers, str] = {}  # those that go to the trampoline
        self._dispatches: dict[tuple[Registers | None, Registers], str] = {}  # those that go where a register says
        self._jumped_to: set[Address] = set()
        self._set: set[str] = set()  # the registers that the present block knows not to be unset
        self._room = self._entries = 0  # how many saves and restores it knows to need no check

    def text(self, value_labels: Sequence[LabelValue], entry_labels: Sequence[LabelValue]) -> str:
        """The function. The labels are those in this group that a register can hold, and that it can be entered at."""
        bodies = [
            self._block(block, following)
            for block, following in zip(self._blocks, [*self._blocks[1:], None], strict=True)
        ]
        self._lines = []
        self._start(entry_labels)
        for block, body in zip(self._blocks, bodies, strict=True):
            self._labels(block[0], is_target=block[0] in self._jumped_to or block[0] in self._plan.entries)
            self._lines += body
        self._ways_out(value_labels)
        return "\n".join([f"static Value {group_name(self._number)}(Value label) {{", *self._lines, "}"])

    def _emit(self, *statements: str) -> None:
        self._lines += [f"    {each.rstrip()}" for each in statements if each]

    def _each(self, macro: str, registers: Iterable[str]) -> str:
        return "".join(f"{macro}({self._names.register(name).removeprefix('reg_')}); " for name in sorted(registers))

    def _start(self, entry_labels: Sequence[LabelValue]) -> None:
        self._emit(
            "ENTER_GROUP();", *(f"REGISTER {self._names.register(name)} = UNSET;" for name in sorted(self._registers))
        )
        self._emit("switch (label_number(label)) {")
        for label in entry_labels:
            loads = self._each("LOAD", self._plan.liveness.before(label.address) & self._registers)
            self._emit(f"case {self._names.label(label)}: {loads}goto {self._names.label_at(label.address)};")
        self._emit("default: NEVER();", "}")

    def _labels(self, address: Address, *, is_target: bool) -> None:
        """Labels that nothing jumps to are only a comment, since a C compiler would warn of them."""
        words = [f"{self._names.label_at(address)}:"] if is_target else []
        words += [c_comment(" ".join(address.labels))] if address.labels else []
        self._lines += [" ".join(words)] if words else []

    # Blocks

    def _block(self, block: Block, following: Block | None) -> list[str]:
        self._lines = []
        self._set, self._room, self._entries = set(), 0, 0
        for index, address in enumerate(block):
            if index:
                self._skipped(block[index - 1], address)
                self._labels(address, is_target=False)
            self._emit(c_comment(str(address.instruction)))
            self._instruction(address, block[index:] if isinstance(address.instruction, Save | Restore) else ())
        last = block[-1]
        if not isinstance(last.instruction, Goto) and not is_nested_call(last):
            destination = self._plan.successors(last)[0]
            falls_in = following is not None and following[0] is destination and destination.index > last.index
            self._emit(self._count(last) if falls_in else self._jump(last, destination))
            if falls_in:
                self._skipped(last, destination)
        return self._lines

    def _skipped(self, branch: Address, destination: Address) -> None:
        """Show the instructions that a branch always jumps over."""
        for address in branch.segment.addresses[branch.index + 1 : destination.index]:
            self._labels(address, is_target=False)
            self._emit(c_comment(f"{address.instruction} is never reached"))

    def _instruction(self, address: Address, rest: Sequence[Address]) -> None:
        instruction = address.instruction
        assert instruction
        if is_nested_call(address):
            self._emit(f"STEP({self._step(address)});")
            return
        if not self._plan.image.is_trusted and not isinstance(instruction, Save):
            unknown = sorted(instruction.reads - self._set)
            self._require(address, " && ".join(f"{self._names.register(name)} != UNSET" for name in unknown))
            self._set.update(unknown)
        self._keep_site(address)
        match instruction:
            case Assign(target, LabelRef() as label) if not address.segment.located:
                self._emit(f"{self._names.register(target)} = remembering_site({self._names.input(address, label)});")
            case Assign(target, source):
                self._compute(address, self._names.register(target), source)
            case Test(condition):
                self._compute(address, self._names.register(FLAG), condition)
            case Perform(action):
                self._compute(address, None, action)
            case Save(register):
                self._save(address, register, rest)
            case Restore(register):
                self._restore(address, register, rest)
        self._set = (
            self._set - instruction.writes if isinstance(instruction, Restore) else self._set | instruction.writes
        )
        match instruction:
            case Branch() if self._plan.is_conditional(address):
                jump = self._jump(address, self._plan.successors(address)[1])
                self._emit(f"if ({self._names.register(FLAG)} != FALSE) {{ {jump} }}")
            case Goto(Reg(name)):
                self._go_through(address, self._names.register(name))
            case Goto():
                self._emit(self._jump(address, self._plan.successors(address)[0]))

    def _compute(self, address: Address, target: str | None, expression: Expression) -> None:
        if not isinstance(expression, Op):
            self._emit(f"{target} = {self._names.input(address, expression)};")
            return
        code = self._inliner.code(address, expression)
        self._require(address, code.guard)
        assignment = f"{target} = " if target else "(void)"
        if not code.call:
            self._emit(code.action, f"{assignment}{code.value};" if target or not code.action else "")
            return
        liveness = self._plan.liveness
        stores = self._each("STORE", (liveness.surviving | (liveness.before(address) & {"continue"})) & self._written)
        call = f"{stores}{assignment}CALL({liveness.number[address]}, {', '.join(code.call)});"
        for index, (condition, value) in enumerate(code.cases if target else ()):
            self._emit(f"{'else ' if index else ''}if (LIKELY({condition})) {assignment}{value};")
        self._emit(f"else {{ {call} }}" if code.cases and target else call)
        if changes_the_machine(address):
            self._emit("RELOAD_MACHINE();")
            self._room = self._entries = 0

    def _save(self, address: Address, register: str, rest: Sequence[Address]) -> None:
        if self._room <= 0:
            self._room = _furthest(rest, Save, Restore)
            self._require(address, f"HAS_ROOM({self._room})")
        self._room, self._entries = self._room - 1, self._entries + 1
        self._emit(f"*top++ = {self._names.register(register)};")

    def _restore(self, address: Address, register: str, rest: Sequence[Address]) -> None:
        if self._entries <= 0:
            end = next((index for index, each in enumerate(rest) if self._plan.is_conditional(each)), len(rest))
            self._entries = _furthest(rest[:end], Restore, Save)
            self._require(address, f"HAS_ENTRIES({self._entries})")
        self._room, self._entries = self._room + 1, self._entries - 1
        self._emit(f"{self._names.register(register)} = *--top;")

    def _keep_site(self, address: Address) -> None:
        """Store an instruction's site if what comes next may have none of its own. Until then the tables have it."""
        if address.site is None:
            return
        if is_computed_jump(address):
            is_needed = not (self._plan.returns_set_the_site and passed_by_jump(address) == PASSED_BY_RETURN)
        else:
            is_needed = any(each.instruction and each.site is None for each in self._plan.successors(address))
        if is_needed:
            self._emit(f"machine.site = {self._names.site(address.site)};")

    # Leaving a block

    def _require(self, address: Address, condition: str) -> None:
        if condition:
            self._emit(f"REQUIRE({condition}, {self._step(address)});")

    def _step(self, address: Address) -> str:
        live = self._plan.liveness.before(address) & self._written
        return f"{self._plan.liveness.number[address]}, {self._steps.setdefault(live, f'step_{len(self._steps) + 1}')}"

    def _leave(self, live: Registers) -> str:
        return self._leaves.setdefault(live & self._written, f"leave_{len(self._leaves) + 1}")

    def _count(self, address: Address) -> str:
        """The statements that count what a block has done, up to and including this instruction."""
        if not self._plan.counts:
            return ""
        done: Uncounted = self._plan.uncounted[address].after(address)
        return f"COUNT({done.instructions}, {done.pushes}); " + (
            "" if done.peak is None else f"NOTE_DEPTH({done.peak}); "
        )

    def _jump(self, address: Address, destination: Address) -> str:
        count, live = self._count(address), self._plan.liveness.before(destination)
        if destination.instruction is None:
            return f"{count}LEAVE(0, {self._leave(live)});"
        label = self._names.label_at(destination)
        if self._plan.group_of[destination] != self._number:
            return f"{count}LEAVE({label}, {self._leave(live)});"
        self._jumped_to.add(destination)
        if destination.segment is not address.segment or destination.index <= address.index:
            return f"{count}LOOP({label}, {self._leave(live)});"
        return f"{count}goto {label};"

    def _go_through(self, address: Address, register: str) -> None:
        if not self._plan.image.is_trusted:
            self._require(address, f"is_label({register})")
        convention = passed_by_jump(address) if address.segment in self._plan.image.conventional else None
        key = convention, self._plan.liveness.passed_by(address)
        kind = "jump" if convention is None else "return" if convention == PASSED_BY_RETURN else "call"
        dispatch = self._dispatches.setdefault(key, f"{kind}_{len(self._dispatches) + 1}")
        self._emit(f"{self._count(address)}label = {register}; goto {dispatch};")

    def _ways_out(self, value_labels: Sequence[LabelValue]) -> None:
        for (convention, passed), name in self._dispatches.items():
            self._lines.append(f"{name}:")
            self._emit("RESTORE_SITE(label);", f"if (UNLIKELY(NEEDS_ATTENTION())) goto {self._leave(passed)};")
            self._emit("switch (label_number(label)) {")
            for label in value_labels:
                if convention is None or self._plan.conventions.get(label, convention) == convention:
                    self._emit(f"case {self._names.label(label)}: goto {self._names.label_at(label.address)};")
            self._emit(f"default: goto {self._leave(passed)};", "}")
        for live, name in self._leaves.items():
            self._lines.append(f"{name}: {self._each('STORE', live)}LEAVE_GROUP();")
        for live, name in self._steps.items():
            self._lines.append(f"{name}: {self._each('STORE', live)}START_STEPPING();")


def _furthest(addresses: Sequence[Address], onward: type, back: type) -> int:
    """How far these instructions move the top of the stack in one direction, before any operation changes it."""
    position = furthest = 0
    for address in addresses:
        if changes_the_machine(address):
            break
        position += isinstance(address.instruction, onward) - isinstance(address.instruction, back)
        furthest = max(furthest, position)
    return furthest
