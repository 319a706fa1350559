"""The constants that an executable makes by calling a primitive. A recipe is that primitive, and then its arguments.

Most of these values are left behind by the definitions of operations in Scheme, which run when the image is made.
"""

import struct
from pathlib import Path
from random import Random
from typing import NamedTuple
from weakref import WeakKeyDictionary

from runtime.data.complexes import Complex
from runtime.data.pathnames import Pathname
from runtime.data.racket_values import BOX, LAZY_STREAM
from runtime.data.structs import StructType
from runtime.data.values import Bytevector, RecordType, String, Value, make_list, symbol
from runtime.machine.operations import Operation
from runtime.operations.ports import (
    BYTES_AS_TEXT,
    ConsoleInputPort,
    ConsoleOutputPort,
    FileOutputPort,
    InputPort,
    MemoryOutputPort,
    OutputPort,
)
from runtime.operations.primitives.condition_types import built_in_type
from runtime.operations.primitives.conditions import ConditionType
from runtime.operations.primitives.records import struct_constructor
from runtime.operations.primitives.system import RandomState
from runtime.table import PRIMITIVES
from toolchain.linker.operations.environment_lists import environment_behind
from toolchain.linker.operations.user_operations import PRIMITIVE_IMPLEMENTATION, OnLists
from toolchain.native.c_names import utf8

Recipe = list[Value]

_LINKED = {
    name: Operation(f"linked_{name}", lambda *arguments: False)
    for name in ("view", "on_lists", "identity", "struct_type", "generator", "console", "input_port", "output_port")
}
LINKED_PRIMITIVES = {operation: f"primitive_{operation.name}" for operation in _LINKED.values()}
"""The primitives that exist only for recipes, with their names in runtime/native/linked_values.c."""

_FILE_CONTENTS: WeakKeyDictionary[FileOutputPort, bytes] = WeakKeyDictionary()


class Parameter(NamedTuple):
    """Stands in an image for the fact that `make-parameter` made a procedure."""

    procedure: Value
    converter: Value


def recipe_for(value: Value) -> Recipe | None:
    match value:
        case Complex():
            return [PRIMITIVES["make-rectangular"], value.real, value.imaginary]
        case Pathname():
            return [PRIMITIVES["->pathname"], String(value.text)]
        case Parameter():
            return [PRIMITIVES["%register-parameter!"], *value]
        case RandomState():
            return _generator(value.generator, is_the_runs=False)
        case Random():
            return _generator(value, is_the_runs=True)
        case ConditionType():
            return _condition_type(value)
        case StructType():
            return _struct_type(value)
        case RecordType():
            return [PRIMITIVES["%record-type"], symbol(value.name), make_list(map(symbol, value.fields))]
        case Operation(made_by=(maker, *arguments)):
            return [PRIMITIVES[maker], *arguments]
        case Operation(function=OnLists(operation=operation)):
            return [_LINKED["on_lists"], operation]
        case Operation() if value is PRIMITIVE_IMPLEMENTATION:
            return [_LINKED["identity"], symbol(value.name)]
        case InputPort() | OutputPort():
            return _port(value)
    environment = environment_behind(value)
    return [_LINKED["view"], environment] if environment else None


def _generator(generator: Random, *, is_the_runs: bool) -> Recipe:
    *words, used = generator.getstate()[1]
    return [_LINKED["generator"], is_the_runs, Bytevector(struct.pack(f"={len(words)}I", *words)), used]


def _condition_type(type_: ConditionType) -> Recipe:
    name = symbol(type_.name)
    if built_in_type(name) is type_:
        return [PRIMITIVES["%condition-type"], name]
    parent = next(iter(type_.ancestors), None)
    own_fields = make_list(map(symbol, type_.fields[len(parent.fields) if parent else 0 :]))
    return [PRIMITIVES["make-condition-type"], name, parent or False, own_fields, type_.reporter]


def _struct_type(type_: StructType) -> Recipe:
    if type_ in (BOX, LAZY_STREAM):
        return [_LINKED["struct_type"], type_ is BOX]
    parent = next((struct_constructor(each, symbol(each.name)) for each in type_.lineage[1:]), False)
    own_fields = make_list(map(symbol, type_.fields[type_.inherited :]))
    return [PRIMITIVES["%struct-type"], symbol(type_.name), own_fields, type_.is_transparent, parent]


def _port(port: InputPort | OutputPort) -> Recipe | None:
    """A file that is being written is opened again, and unless it is being added to, gets what it has had so far."""
    common = String(port.name), port.is_binary, port.is_open
    match port:
        case ConsoleInputPort():
            return [_LINKED["console"], PRIMITIVES["current-input-port"]]
        case ConsoleOutputPort():
            return [_LINKED["console"], PRIMITIVES[f"current-{'error' if port.name == 'errors' else 'output'}-port"]]
        case InputPort():
            return [_LINKED["input_port"], *common, String(port.text), port.position]
        case MemoryOutputPort():
            text = port.stream.getvalue()
            written, way = text.encode(BYTES_AS_TEXT) if port.is_binary else utf8(text), "memory"
        case FileOutputPort() if port.is_open and port.stream.mode == "w" and Path(port.name).is_file():
            written, way = _written_to(port), "replace"
        case FileOutputPort():
            written, way = b"", "append"
        case _:
            return None
    return [_LINKED["output_port"], *common, Bytevector(bytearray(written)), symbol(way)]


def _written_to(port: FileOutputPort) -> bytes:
    """The file is read only once, since another run of the same definitions may open it again."""
    if port not in _FILE_CONTENTS:
        port.flush()
        _FILE_CONTENTS[port] = Path(port.name).read_bytes()
    return _FILE_CONTENTS[port]
