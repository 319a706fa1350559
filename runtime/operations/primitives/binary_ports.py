"""Opening binary ports, and reading and writing their bytes."""

from io import StringIO

from runtime.data.pathnames import FileName
from runtime.data.values import EOF, UNSPECIFIC, Bytevector, Value
from runtime.machine.context import Context
from runtime.machine.operations import ANY, ArgumentType, Effect, OperationGroup, Resource, Returns
from runtime.operations.argument_types import BYTE, BYTEVECTOR, INDEX
from runtime.operations.ports import BYTES_AS_TEXT, FileOutputPort, InputPort, MemoryOutputPort, OutputPort, Port
from runtime.operations.primitives.bytevectors import selected_bytes
from runtime.operations.primitives.checks import checked_range
from runtime.operations.primitives.directories import path_of
from runtime.operations.primitives.input import chosen_input, file_contents
from runtime.operations.primitives.output import chosen_port
from runtime.operations.primitives.pathnames import FILE_NAME

GROUP = OperationGroup("Input and output")

PURE, READS, WRITES = Effect.PURE, Effect.READS, Effect.WRITES
_SOURCE = ArgumentType(
    "an open binary input port", lambda value: isinstance(value, InputPort) and value.is_open and value.is_binary
)
_SINK = ArgumentType(
    "an open binary output port", lambda value: isinstance(value, OutputPort) and value.is_open and value.is_binary
)
_GATHERER = ArgumentType(
    "a port from open-output-bytevector", lambda value: isinstance(value, MemoryOutputPort) and value.is_binary
)


@GROUP.primitive("binary-port?", effect=PURE, returns=Returns.BOOLEAN)
def is_binary_port(value: Value) -> bool:
    return isinstance(value, Port) and value.is_binary


@GROUP.primitive("open-input-bytevector", BYTEVECTOR, effect=READS)
def open_input_bytevector(bytevector: Bytevector) -> InputPort:
    return InputPort("bytevector", bytevector.data.decode(BYTES_AS_TEXT), is_binary=True)


@GROUP.primitive("open-binary-input-file", FILE_NAME, effect=WRITES, uses_context=True, touches=Resource.FILES)
def open_binary_input_file(context: Context, name: FileName) -> InputPort:
    path = path_of(context, name)
    return InputPort(path, file_contents(path).decode(BYTES_AS_TEXT), is_binary=True)


@GROUP.primitive("open-output-bytevector", effect=READS)
def open_output_bytevector() -> OutputPort:
    return MemoryOutputPort("bytevector", StringIO(), is_binary=True)


@GROUP.primitive("get-output-bytevector", _GATHERER, effect=READS)
def get_output_bytevector(port: MemoryOutputPort) -> Bytevector:
    return Bytevector(port.stream.getvalue().encode(BYTES_AS_TEXT))


@GROUP.primitive("open-binary-output-file", FILE_NAME, ANY, effect=WRITES, uses_context=True, touches=Resource.FILES)
def open_binary_output_file(context: Context, name: FileName, append: Value = False) -> OutputPort:
    return FileOutputPort(context, path_of(context, name), append=append is not False, is_binary=True)


@GROUP.primitive("read-u8", _SOURCE, effect=WRITES, uses_context=True)
def read_byte(context: Context, port: InputPort | None = None) -> Value:
    byte = chosen_input(context, "read-u8", port, _SOURCE).take(1)
    return ord(byte) if byte else EOF


@GROUP.primitive("peek-u8", _SOURCE, effect=WRITES, uses_context=True)
def peek_byte(context: Context, port: InputPort | None = None) -> Value:
    byte = chosen_input(context, "peek-u8", port, _SOURCE).peek(1)
    return ord(byte) if byte else EOF


@GROUP.primitive("u8-ready?", _SOURCE, effect=WRITES, returns=Returns.BOOLEAN, uses_context=True)
def is_byte_ready(context: Context, port: InputPort | None = None) -> bool:
    return chosen_input(context, "u8-ready?", port, _SOURCE).is_ready()


@GROUP.primitive("read-bytevector", INDEX, _SOURCE, effect=WRITES, uses_context=True)
def read_bytevector(context: Context, count: int, port: InputPort | None = None) -> Value:
    data = chosen_input(context, "read-bytevector", port, _SOURCE).take(count).encode(BYTES_AS_TEXT)
    return Bytevector(data) if data or not count else EOF


@GROUP.primitive("read-bytevector!", BYTEVECTOR, _SOURCE, INDEX, INDEX, effect=WRITES, uses_context=True, mutates=True)
def read_into_bytevector(
    context: Context, target: Bytevector, port: InputPort | None = None, start: int = 0, end: int | None = None
) -> Value:
    """Fill a part of a bytevector as far as the input goes, and return the number of bytes that were read."""
    count = checked_range("read-bytevector!", 3, len(target.data), start, end).stop - start
    data = chosen_input(context, "read-bytevector!", port, _SOURCE).take(count).encode(BYTES_AS_TEXT)
    target.data[start : start + len(data)] = data
    return len(data) if data or not count else EOF


@GROUP.primitive("write-u8", BYTE, _SINK, effect=WRITES, uses_context=True)
def write_byte(context: Context, byte: int, port: OutputPort | None = None) -> Value:
    chosen_port(context, "write-u8", port, _SINK).write(chr(byte))
    return UNSPECIFIC


@GROUP.primitive("write-bytevector", BYTEVECTOR, _SINK, INDEX, INDEX, effect=WRITES, uses_context=True)
def write_bytevector(
    context: Context, bytevector: Bytevector, port: OutputPort | None = None, start: int = 0, end: int | None = None
) -> Value:
    data = selected_bytes("write-bytevector", 3, bytevector, start, end)
    chosen_port(context, "write-bytevector", port, _SINK).write(data.decode(BYTES_AS_TEXT))
    return UNSPECIFIC
