"""Reading text from ports, and closing them. Every reader takes the current input port unless it is given another."""

from runtime.data.errors import Exit, LimitError, ReadError, SchemeError
from runtime.data.pathnames import FileName
from runtime.data.source import Source, Span
from runtime.data.values import EOF, UNSPECIFIC, String, Value, char
from runtime.machine.context import Context
from runtime.machine.operations import ArgumentType, Effect, Inspects, OperationGroup, Resource, Returns
from runtime.operations.argument_types import INDEX, STRING
from runtime.operations.ports import ENDED_INPUT, ConsoleInputPort, InputPort, OutputPort, Port, Ports
from runtime.operations.primitives.checks import LONGEST_STRING, declare_check
from runtime.operations.primitives.control import parameter_value
from runtime.operations.primitives.directories import path_of
from runtime.operations.primitives.output import OUTPUT_PORT
from runtime.operations.primitives.pathnames import FILE_NAME
from runtime.text.files import decode_data, read_bytes
from runtime.text.printer import brief
from runtime.text.reader import Reader, plain
from runtime.text.tokens import scan

GROUP = OperationGroup("Input and output")

PURE, READS, WRITES = Effect.PURE, Effect.READS, Effect.WRITES
PORT = ArgumentType("a port", lambda value: isinstance(value, Port))
INPUT_PORT = ArgumentType("an input port", lambda value: isinstance(value, InputPort))
OPEN_INPUT_PORT = ArgumentType(
    "an open textual input port", lambda value: isinstance(value, InputPort) and value.is_open and not value.is_binary
)
declare_check("%check-port", PORT)

_LONGEST_TEXT_READ_AGAIN = 1024
_MOST_ENDS_READ = 10_000  # how often in a row even a program that tests for the end of standard input may read it


@GROUP.primitive("current-input-port", effect=READS, uses_context=True)
def current_input_port(context: Context) -> Value:
    return parameter_value(context, "current-input-port", context.state(Ports).input)


def chosen_input(
    context: Context, name: str, port: InputPort | None, wanted: ArgumentType = OPEN_INPUT_PORT
) -> InputPort:
    chosen: InputPort = port or current_input_port(context)
    if not wanted.accepts(chosen):
        raise SchemeError(f"{name}: the current input port must be {wanted.description}, but it is {brief(chosen)}")
    return chosen


@GROUP.primitive("open-input-string", STRING, effect=READS)
def open_input_string(string: String) -> InputPort:
    return InputPort("string", string.text)


def file_contents(path: str) -> bytes:
    data = read_bytes(path, LONGEST_STRING)
    if len(data) > LONGEST_STRING:
        raise LimitError(f"cannot read {path}: it is larger than the limit of {LONGEST_STRING:,} bytes")
    return data


@GROUP.primitive("open-input-file", FILE_NAME, effect=WRITES, uses_context=True, touches=Resource.FILES)
def open_input_file(context: Context, name: FileName) -> InputPort:
    path = path_of(context, name)
    return InputPort(path, decode_data(file_contents(path)))


@GROUP.primitive("read", OPEN_INPUT_PORT, effect=WRITES, returns=Returns.DATUM, uses_context=True)
def read(context: Context, port: InputPort | None = None) -> Value:
    port = chosen_input(context, "read", port)
    datum = next_datum(context, port)
    return _end_of_input(context, port) if datum is None else datum


def next_datum(context: Context, port: InputPort) -> Value | None:
    """Read a datum, or return None if there is no more."""
    while True:
        reader = Reader(Source(port.name, port.text), fold_case=port.folds_case(context), is_program=False)
        try:
            found = next(reader.data(port.position), None)
        except ReadError as problem:
            if problem.incomplete and _fetch_more(port):
                continue
            # The next read starts after the mistake, and the error belongs to the call rather than to the data.
            port.fold_case = reader.fold_case
            port.position = problem.span.end if problem.span and not problem.incomplete else len(port.text)
            place = port.name if port.name in ("string", "console") else problem.span
            raise ReadError(f"read: {place}: {problem.message}", hints=problem.hints) from None
        if (found is None or _may_go_on(found[1])) and port.fetch():
            continue
        port.fold_case, port.position = reader.fold_case, found[1].end if found else len(port.text)
        if found is None:
            return None
        datum, span = found
        if port.has_undecoded:  # such a byte does no harm in a comment
            for _, start, end in scan(span.text):
                port.refuse_undecoded(span.start + start, span.start + end)
        return plain(datum)


def _may_go_on(datum: Span) -> bool:
    """Whether a datum might be only the start of a number or a symbol, whose rest has not arrived."""
    return datum.end == len(datum.source.text) and datum.source.text[-1] not in ')]"'


def _end_of_input(context: Context, port: InputPort) -> Value:
    """The end-of-file object, unless it is time to stop a loop that would read the end of standard input for ever.

    The book's driver loops never test for the end, because MIT Scheme exits there. So the run ends quietly when one
    call gets the end for a second time, and `eof-object?` has not been asked about it in between.
    """
    if isinstance(port, ConsoleInputPort) and hasattr(context, "machine"):
        call = repr(context.machine.site.span)
        if call in port.untested_ends:
            raise Exit(0)
        port.untested_ends.append(call)
        port.ends_read += 1
        if port.ends_read > _MOST_ENDS_READ:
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
    text = chosen_input(context, "read-char", port).take(1)
    return char(text) if text else EOF


@GROUP.primitive("peek-char", OPEN_INPUT_PORT, effect=WRITES, uses_context=True)
def peek_char(context: Context, port: InputPort | None = None) -> Value:
    text = chosen_input(context, "peek-char", port).peek(1)
    return char(text) if text else EOF


@GROUP.primitive("read-line", OPEN_INPUT_PORT, effect=WRITES, uses_context=True)
def read_line(context: Context, port: InputPort | None = None) -> Value:
    port = chosen_input(context, "read-line", port)
    line = port.take_line()
    return _end_of_input(context, port) if line is None else String(line)


@GROUP.primitive("read-string", INDEX, OPEN_INPUT_PORT, effect=WRITES, uses_context=True)
def read_string(context: Context, count: int, port: InputPort | None = None) -> Value:
    text = chosen_input(context, "read-string", port).take(count)
    return String(text) if text or not count else EOF


@GROUP.primitive("char-ready?", OPEN_INPUT_PORT, effect=WRITES, returns=Returns.BOOLEAN, uses_context=True)
def is_char_ready(context: Context, port: InputPort | None = None) -> bool:
    return chosen_input(context, "char-ready?", port).is_ready()


@GROUP.primitive("eof-object", effect=PURE)
def eof_object() -> Value:
    return EOF


@GROUP.primitive("eof-object?", effect=WRITES, returns=Returns.BOOLEAN, inspects=Inspects.IDENTITY, uses_context=True)
def is_eof_object(context: Context, value: Value) -> bool:
    """The test also tells `_end_of_input` that the program knows that its input has ended."""
    if value is EOF:
        context.state(Ports).input.untested_ends.clear()
    return value is EOF


@GROUP.primitive("port?", effect=PURE, returns=Returns.BOOLEAN)
def is_port(value: Value) -> bool:
    return isinstance(value, Port)


@GROUP.primitive("textual-port?", effect=PURE, returns=Returns.BOOLEAN)
def is_textual_port(value: Value) -> bool:
    return isinstance(value, Port) and not value.is_binary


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
