"""A hand-written machine that Python runs natively, any number of times."""

from runtime.machine.execution import UNSET
from runtime.text.printer import write
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.machines.loaded_machines import LoadedMachine
from toolchain.linker.results import Run
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.native.engine import NativeProgram
from toolchain.native.launch import Printing, linked_machine
from toolchain.native.printed import Printed, as_datum


class NativeMachine:
    """Each run is a new process. In between, the data in the registers wait in a machine of the usual kind."""

    def __init__(self, found: FoundMachine, settings: Settings, streams: Streams) -> None:
        self._built = NativeProgram.of(linked_machine(found, settings, streams.stderr), settings, streams.stderr)
        self._streams = streams

    def run(self, loaded: LoadedMachine) -> Run:
        """A register keeps its value from run to run if that can be read back, as a label or a procedure cannot."""
        registers = loaded.machine.registers
        texts = {name: Printed(write(registers[name])) for name in loaded.registers if registers[name] is not UNSET}
        inputs = {name: text for name, text in texts.items() if text.is_readable}
        with self._built.started(self._streams, inputs) as session:
            run = session.run_forms([0], Printing.REPORT_VALUE)
        for name, value in (run.registers or {}).items():
            registers[name] = as_datum(value)
        return run
