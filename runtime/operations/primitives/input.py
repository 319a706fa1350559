"""Reading from ports, and closing them. Every reader takes the current input port unless it is given another."""

from runtime.data.errors import LimitError, ReadError, SchemeError
from runtime.data.source import Source
from runtime.data.values import EOF, UNSPECIFIC, String, Value, char
from runtime.machine.context import Context
from runtime.machine.operations import ArgumentType, Effect, Inspects, OperationGroup, Resource, Returns
from runtime.operations.argument_types import INDEX, STRING
from runtime.operations.ports import ENDED_INPUT, InputPort, OutputPort, Port, Ports
from runtime.operations.primitives.checks import declare_check
from runtime.operations.primitives.control import parameter_value
from runtime.operations.primitives.output import OUTPUT_PORT
from runtime.text.files import read_source
from runtime.text.printer import brief
from runtime.text.reader import plain, read_at

GROUP = OperationGroup("Input and output")

PURE, READS, WRITES = Effect.PURE, Effect.READS, Effect.WRITES
PORT = ArgumentType("a port", lambda value: isinstance(value, Port))
INPUT_PORT = ArgumentType("an input port", lambda value: isinstance(value, InputPort))
OPEN_INPUT_PORT = ArgumentType("an open input port", lambda value: isinstance(value, InputPort) and value.is_open)
declare_check("%check-port", PORT)

_LONGEST_TEXT_READ_AGAIN = 1024
_MOST_ENDS_READ = 10  # how often the end of standard input may be read: the book's driver loops never test for it


@GROUP.primitive("current-input-port", effect=READS, uses_context=True)
def current_input_port(context: Context) -> Value:
    return parameter_value(context, "current-input-port", context.state(Ports).input)


def _chosen(context: Context, name: str, port: InputPort | None) -> InputPort:
    chosen: InputPort = port or current_input_port(context)
    if not OPEN_INPUT_PORT.accepts(chosen):
        raise SchemeError(f"{name}: the current input port must be an open one, but it is {brief(chosen)}")
    return chosen


@GROUP.primitive("open-input-string", STRING, effect=READS)
def open_input_string(string: String) -> InputPort:
    return InputPort("string", string.text)


@GROUP.primitive("open-input-file", STRING, effect=WRITES, touches=Resource.FILES)
def open_input_file(path: String) -> InputPort:
    return InputPort(path.text, read_source(path.text).text)


@GROUP.primitive("read", OPEN_INPUT_PORT, effect=WRITES, returns=Returns.DATUM, uses_context=True)
def read(context: Context, port: InputPort | None = None) -> Value:
    port = _chosen(context, "read", port)
    while True:
        try:
            found = read_at(Source(port.name, port.text), port.position, fold_case=context.fold_case)
        except ReadError as problem:
            if problem.incomplete and _fetch_more(port):
                continue
            # The next read starts after the mistake, and the error belongs to the call rather than to the data.
            port.position = problem.span.end if problem.span and not problem.incomplete else len(port.text)
            place = port.name if port.name in ("string", "console") else problem.span
            raise ReadError(f"read: {place}: {problem.message}", hints=problem.hints) from None
        if found:
            port.position, port.ends_read = found[1].end, 0
            return plain(found[0])
        if not port.fetch():
            port.position, port.ends_read = len(port.text), port.ends_read + 1
            if port.ends_read > _MOST_ENDS_READ and port is context.state(Ports).input:
                raise LimitError("the input has ended, but the program goes on reading", hints=[ENDED_INPUT])
            return EOF


def _fetch_more(port: InputPort) -> bool:
    """Fetch more text for an unfinished datum, and return whether any came.

    The datum is then read again from its start. To keep that from taking quadratic time, a long text is doubled if
    so much is waiting.
    """
    length = len(port.text)
    fetched = port.fetch()
    while _LONGEST_TEXT_READ_AGAIN < length > len(port.text) // 2 and port.is_ready() and port.fetch():
        pass
    return fetched


@GROUP.primitive("read-from-string", STRING, effect=READS, returns=Returns.DATUM, uses_context=True)
def read_from_string(context: Context, string: String) -> Value:
    return read(context, open_input_string(string))


@GROUP.primitive("read-char", OPEN_INPUT_PORT, effect=WRITES, uses_context=True)
def read_char(context: Context, port: InputPort | None = None) -> Value:
    text = _chosen(context, "read-char", port).take(1)
    return char(text) if text else EOF


@GROUP.primitive("peek-char", OPEN_INPUT_PORT, effect=WRITES, uses_context=True)
def peek_char(context: Context, port: InputPort | None = None) -> Value:
    text = _chosen(context, "peek-char", port).peek(1)
    return char(text) if text else EOF


@GROUP.primitive("read-line", OPEN_INPUT_PORT, effect=WRITES, uses_context=True)
def read_line(context: Context, port: InputPort | None = None) -> Value:
    line = _chosen(context, "read-line", port).take_line()
    return String(line.removesuffix("\n").removesuffix("\r")) if line else EOF


@GROUP.primitive("read-string", INDEX, OPEN_INPUT_PORT, effect=WRITES, uses_context=True)
def read_string(context: Context, count: int, port: InputPort | None = None) -> Value:
    text = _chosen(context, "read-string", port).take(count)
    return String(text) if text or not count else EOF


@GROUP.primitive("char-ready?", OPEN_INPUT_PORT, effect=WRITES, returns=Returns.BOOLEAN, uses_context=True)
def is_char_ready(context: Context, port: InputPort | None = None) -> bool:
    return _chosen(context, "char-ready?", port).is_ready()


@GROUP.primitive("eof-object", effect=PURE)
def eof_object() -> Value:
    return EOF


@GROUP.primitive("eof-object?", effect=PURE, inline="{0} is EOF", returns=Returns.BOOLEAN, inspects=Inspects.IDENTITY)
def is_eof_object(value: Value) -> bool:
    return value is EOF


@GROUP.primitive("port? textual-port?", effect=PURE, returns=Returns.BOOLEAN)
def is_port(value: Value) -> bool:
    return isinstance(value, Port)


@GROUP.primitive("input-port?", effect=PURE, returns=Returns.BOOLEAN)
def is_input_port(value: Value) -> bool:
    return isinstance(value, InputPort)


@GROUP.primitive("output-port?", effect=PURE, returns=Returns.BOOLEAN)
def is_output_port(value: Value) -> bool:
    return isinstance(value, OutputPort)


@GROUP.primitive("input-port-open?", PORT, effect=READS, returns=Returns.BOOLEAN)
def is_input_port_open(port: Port) -> bool:
    return isinstance(port, InputPort) and port.is_open


@GROUP.primitive("output-port-open?", PORT, effect=READS, returns=Returns.BOOLEAN)
def is_output_port_open(port: Port) -> bool:
    return isinstance(port, OutputPort) and port.is_open


def _declare_closer(name: str, port_type: ArgumentType) -> None:
    @GROUP.primitive(name, port_type, effect=WRITES)
    def close(port: Port) -> Value:
        port.close()
        return UNSPECIFIC


_declare_closer("close-port", PORT)
_declare_closer("close-input-port", INPUT_PORT)
_declare_closer("close-output-port", OUTPUT_PORT)
