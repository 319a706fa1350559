"""The procedures that `define-record-type` and `struct` define. They call no procedure, so they are primitives too."""

from runtime.data.errors import ErrorKind, MachineFault, SchemeError
from runtime.data.structs import StructType
from runtime.data.values import UNSPECIFIC, Record, RecordType, Symbol, Value, elements
from runtime.machine.operations import ANY, ArgumentType, Effect, Operation, OperationGroup, Returns, wrong_type
from runtime.operations.argument_types import BOOLEAN, INDEX, LIST, SYMBOL
from runtime.operations.primitives.checks import check_index
from runtime.text.phrases import counted
from runtime.text.printer import brief

GROUP = OperationGroup("Records")

RECORD_TYPE = ArgumentType("a record type", lambda value: isinstance(value, RecordType))
_STRUCT_TYPE = ArgumentType("a struct type", lambda value: isinstance(value, StructType))


def _instance_of(record_type: RecordType) -> ArgumentType:
    kind = "struct" if isinstance(record_type, StructType) else "record"
    return ArgumentType(f"a {kind} of type {record_type.name}", lambda value: is_record_of_type(value, record_type))


def _own_field(name: str, record_type: RecordType, position: int) -> int:
    """Where among all a type's fields one of its own is. Those that it inherits come first."""
    inherited = record_type.inherited if isinstance(record_type, StructType) else 0
    check_index(name, 3, position, len(record_type.fields) - inherited, record_type)
    return inherited + position


@GROUP.primitive("%record-type", SYMBOL, LIST, effect=Effect.READS)
def make_record_type(name: Symbol, fields: Value) -> RecordType:
    return RecordType(name.name, tuple(map(str, elements(fields))))


@GROUP.primitive("%record-constructor", RECORD_TYPE, SYMBOL, INDEX, effect=Effect.READS)
def record_constructor(record_type: RecordType, name: Symbol, *positions: int) -> Operation:
    """A constructor whose arguments fill the fields at `positions`. As in MIT Scheme, the others start as #f."""
    size = len(record_type.fields)
    for argument, position in enumerate(positions, 3):
        check_index("%record-constructor", argument, position, size, record_type)

    def construct_in_order(*arguments: Value) -> Record:
        return Record(record_type, list(arguments))

    def construct(*arguments: Value) -> Record:
        values: list[Value] = [False] * size
        for position, argument in zip(positions, arguments, strict=True):
            values[position] = argument
        return Record(record_type, values)

    is_in_order = positions == tuple(range(size))
    function = construct_in_order if is_in_order else construct
    made_by = "%record-constructor", record_type, name, *positions
    return Operation(name.name, function, effect=Effect.READS, arity=(len(positions), len(positions)), made_by=made_by)


@GROUP.primitive("%record-predicate", RECORD_TYPE, SYMBOL, effect=Effect.READS)
def record_predicate(record_type: RecordType, name: Symbol) -> Operation:
    is_instance = _instance_of(record_type).accepts
    made_by = "%record-predicate", record_type, name
    return Operation(name.name, is_instance, effect=Effect.PURE, returns=Returns.BOOLEAN, made_by=made_by)


@GROUP.primitive("%record-accessor", RECORD_TYPE, SYMBOL, INDEX, effect=Effect.READS)
def record_accessor(record_type: RecordType, name: Symbol, position: int) -> Operation:
    made_by = "%record-accessor", record_type, name, position
    position = _own_field("%record-accessor", record_type, position)

    def access(record: Record) -> Value:
        return record.values[position]

    return Operation(name.name, access, [_instance_of(record_type)], Effect.READS, made_by=made_by)


@GROUP.primitive("%record-modifier", RECORD_TYPE, SYMBOL, INDEX, effect=Effect.READS)
def record_modifier(record_type: RecordType, name: Symbol, position: int) -> Operation:
    made_by = "%record-modifier", record_type, name, position
    position = _own_field("%record-modifier", record_type, position)

    def modify(record: Record, value: Value) -> Value:
        record.values[position] = value
        return UNSPECIFIC

    return Operation(name.name, modify, [_instance_of(record_type)], Effect.WRITES, mutates=True, made_by=made_by)


@GROUP.primitive("%record-copier", RECORD_TYPE, SYMBOL, effect=Effect.READS)
def record_copier(record_type: RecordType, name: Symbol) -> Operation:
    def copy(record: Record) -> Record:
        return Record(record_type, record.values.copy())

    made_by = "%record-copier", record_type, name
    return Operation(name.name, copy, [_instance_of(record_type)], Effect.READS, made_by=made_by)


class _StructConstructor:
    """The function of a struct's constructor. In Racket a type is named by its constructor, so it holds the type."""

    def __init__(self, struct_type: StructType) -> None:
        self.type = struct_type

    def __call__(self, *arguments: Value) -> Record:
        return Record(self.type, list(arguments))


@GROUP.primitive("%struct-type", SYMBOL, LIST, BOOLEAN, ANY, effect=Effect.READS)
def make_struct_type(name: Symbol, fields: Value, transparent: bool, parent: Value) -> StructType:
    """A new type of struct. `parent` is the constructor of the struct that it extends, or #f."""
    parent_type = None
    if isinstance(parent, Operation) and isinstance(parent.function, _StructConstructor):
        parent_type = parent.function.type
    elif parent is not False:
        message = f"struct: {name} can extend only another struct, and {brief(parent)} is not one"
        raise SchemeError(message, kind=ErrorKind.TYPE, arguments=("struct", 2, parent))
    return StructType(name.name, tuple(map(str, elements(fields))), parent_type, transparent=transparent)


@GROUP.primitive("%struct-constructor", _STRUCT_TYPE, SYMBOL, effect=Effect.READS)
def struct_constructor(struct_type: StructType, name: Symbol) -> Operation:
    size, made_by = len(struct_type.fields), ("%struct-constructor", struct_type, name)
    return Operation(
        name.name, _StructConstructor(struct_type), effect=Effect.READS, arity=(size, size), made_by=made_by
    )


# What -O3 compiles a call of a record's procedure to. `name` is that procedure's, for the message of an error.


@GROUP.operation("make-record", RECORD_TYPE, ANY, effect=Effect.READS)
def make_record(record_type: RecordType, *values: Value) -> Record:
    """A new record, given a value for each of its fields."""
    if len(values) != len(record_type.fields):
        raise MachineFault(f"{brief(record_type)} has {counted(len(record_type.fields), 'field')}, not {len(values)}")
    return Record(record_type, list(values))


@GROUP.operation("record-of-type?", ANY, RECORD_TYPE, effect=Effect.PURE, returns=Returns.BOOLEAN)
def is_record_of_type(value: Value, record_type: RecordType) -> bool:
    """Whether a value is a record of this type, or a struct that extends it."""
    if type(value) is not Record:
        return False
    return value.type is record_type or (type(value.type) is StructType and record_type in value.type.lineage)


@GROUP.operation("record-ref", ANY, RECORD_TYPE, INDEX, SYMBOL, effect=Effect.READS)
def record_ref(record: Value, record_type: RecordType, position: int, name: Symbol) -> Value:
    """The field at a position in a record of this type. The last input names the accessor, for an error."""
    _check_access(record, record_type, position, name)
    return record.values[position]


@GROUP.operation("record-set!", ANY, ANY, RECORD_TYPE, INDEX, SYMBOL, effect=Effect.WRITES, mutates=True)
def record_set(record: Value, value: Value, record_type: RecordType, position: int, name: Symbol) -> Value:
    """Change the field at a position in a record of this type. The last input names the modifier, for an error."""
    _check_access(record, record_type, position, name)
    record.values[position] = value
    return UNSPECIFIC


def _check_access(record: Value, record_type: RecordType, position: int, name: Symbol) -> None:
    if not is_record_of_type(record, record_type):
        raise wrong_type(name.name, 1, _instance_of(record_type), record)
    if position >= len(record_type.fields):
        raise MachineFault(f"{brief(record_type)} has no field at position {position}")
