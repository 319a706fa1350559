"""Writing text to ports. Every procedure here takes the current output port unless it is given another."""

from collections.abc import Callable
from io import StringIO

from runtime.data.dialects import Dialect
from runtime.data.errors import SchemeError, TypeFamily
from runtime.data.limits import LIMITS
from runtime.data.pathnames import FileName
from runtime.data.values import UNSPECIFIC, Char, String, Value
from runtime.machine.context import Context
from runtime.machine.operations import ANY, ArgumentType, Effect, OperationGroup, Resource
from runtime.operations.argument_types import CHAR, INDEX, STRING
from runtime.operations.ports import FileOutputPort, MemoryOutputPort, OutputPort, Ports
from runtime.operations.primitives.checks import checked_range
from runtime.operations.primitives.control import Dynamic, parameter_value
from runtime.operations.primitives.directories import path_of
from runtime.operations.primitives.pathnames import FILE_NAME
from runtime.text import dialect_printing, printer
from runtime.text.pretty import pretty

GROUP = OperationGroup("Input and output")

READS, WRITES = Effect.READS, Effect.WRITES
OUTPUT_PORT = ArgumentType("an output port", lambda value: isinstance(value, OutputPort))
OPEN_OUTPUT_PORT = ArgumentType(
    "an open textual output port",
    lambda value: isinstance(value, OutputPort) and value.is_open and not value.is_binary,
    TypeFamily.PORT,
)
_FLUSHABLE = ArgumentType("an open output port", lambda value: isinstance(value, OutputPort) and value.is_open)


@GROUP.primitive("current-output-port", effect=READS, uses_context=True)
def current_output_port(context: Context) -> Value:
    return parameter_value(context, "current-output-port", context.state(Ports).output)


@GROUP.primitive("current-error-port", effect=READS, uses_context=True)
def current_error_port(context: Context) -> Value:
    return parameter_value(context, "current-error-port", context.state(Ports).error)


def chosen_port(
    context: Context, name: str, port: OutputPort | None, wanted: ArgumentType = OPEN_OUTPUT_PORT
) -> OutputPort:
    if port is None and not context.state(Dynamic).extent.bindings and wanted is OPEN_OUTPUT_PORT:
        return context.state(Ports).output  # the usual case, in which the console needs no check
    chosen: OutputPort = port or current_output_port(context)
    if not wanted.accepts(chosen):
        raise SchemeError(
            f"{name}: the current output port must be {wanted.description}, but it is {printer.brief(chosen)}"
        )
    return chosen


def _declare_writer(name: str, show: Callable[[Value, Dialect], str], ending: str = "") -> None:
    @GROUP.primitive(name, ANY, OPEN_OUTPUT_PORT, effect=WRITES, uses_context=True)
    def write(context: Context, value: Value, port: OutputPort | None = None) -> Value:
        port = chosen_port(context, name, port)
        if LIMITS.get().allowance.output is None:  # `text_for` would give the same, but slow all printing by a tenth
            port.write(show(value, context.dialect) + ending)
        else:
            port.write(port.text_for(show, value, context.dialect) + ending)
        return UNSPECIFIC


_declare_writer("display", dialect_printing.display)
_declare_writer("write", dialect_printing.write)
_declare_writer("write-shared", lambda value, dialect: printer.write_shared(value))
_declare_writer("write-simple", lambda value, dialect: printer.write_simple(value))
_declare_writer("write-line", dialect_printing.write, "\n")
_declare_writer("displayln", dialect_printing.display, "\n")
_declare_writer("pp", lambda value, dialect: pretty(value), "\n")


@GROUP.primitive("newline", OPEN_OUTPUT_PORT, effect=WRITES, uses_context=True)
def newline(context: Context, port: OutputPort | None = None) -> Value:
    chosen_port(context, "newline", port).write("\n")
    return UNSPECIFIC


@GROUP.primitive("fresh-line", OPEN_OUTPUT_PORT, effect=WRITES, uses_context=True)
def fresh_line(context: Context, port: OutputPort | None = None) -> Value:
    """Start a new line, unless one has just been started."""
    chosen_port(context, "fresh-line", port).fresh_line()
    return UNSPECIFIC


@GROUP.primitive("write-char", CHAR, OPEN_OUTPUT_PORT, effect=WRITES, uses_context=True)
def write_char(context: Context, character: Char, port: OutputPort | None = None) -> Value:
    chosen_port(context, "write-char", port).write(character.text)
    return UNSPECIFIC


@GROUP.primitive("write-string", STRING, OPEN_OUTPUT_PORT, INDEX, INDEX, effect=WRITES, uses_context=True)
def write_string(
    context: Context, string: String, port: OutputPort | None = None, start: int = 0, end: int | None = None
) -> Value:
    part = checked_range("write-string", 3, len(string.text), start, end)
    chosen_port(context, "write-string", port).write(string.text[part])
    return UNSPECIFIC


@GROUP.primitive("flush-output-port flush-output", _FLUSHABLE, effect=WRITES, uses_context=True)
def flush_output_port(context: Context, port: OutputPort | None = None) -> Value:
    chosen_port(context, "flush-output-port", port, _FLUSHABLE).flush()
    return UNSPECIFIC


@GROUP.primitive("open-output-string", effect=READS)
def open_output_string() -> OutputPort:
    return MemoryOutputPort("string", StringIO())


@GROUP.primitive(
    "get-output-string",
    ArgumentType(
        "a port from open-output-string", lambda value: isinstance(value, MemoryOutputPort) and not value.is_binary
    ),
    effect=READS,
)
def get_output_string(port: MemoryOutputPort) -> String:
    return String(port.stream.getvalue())


@GROUP.primitive("write-to-string", effect=READS)
def write_to_string(value: Value) -> String:
    return String(printer.write(value))


@GROUP.primitive("open-output-file", FILE_NAME, ANY, effect=WRITES, uses_context=True, touches=Resource.FILES)
def open_output_file(context: Context, name: FileName, append: Value = False) -> OutputPort:
    return FileOutputPort(context, path_of(context, name), append=append is not False)
