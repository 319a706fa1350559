"""The procedures that `define-record-type` defines. They call no procedure, so they are primitives too."""

from runtime.data.values import UNSPECIFIC, Record, RecordType, Symbol, Value, elements
from runtime.machine.operations import ArgumentType, Effect, Operation, OperationGroup, Returns
from runtime.operations.argument_types import INDEX, LIST, SYMBOL

GROUP = OperationGroup("Records")

RECORD_TYPE = ArgumentType("a record type", lambda value: isinstance(value, RecordType))


def _instance_of(record_type: RecordType) -> ArgumentType:
    return ArgumentType(
        f"a record of type {record_type.name}", lambda value: type(value) is Record and value.type is record_type
    )


@GROUP.primitive("%record-type", SYMBOL, LIST, effect=Effect.READS)
def make_record_type(name: Symbol, fields: Value) -> RecordType:
    return RecordType(name.name, tuple(map(str, elements(fields))))


@GROUP.primitive("%record-constructor", RECORD_TYPE, SYMBOL, INDEX, effect=Effect.READS)
def record_constructor(record_type: RecordType, name: Symbol, *positions: int) -> Operation:
    """A constructor whose arguments fill the fields at `positions`. As in MIT Scheme, the others start as #f."""
    size = len(record_type.fields)

    def construct_in_order(*arguments: Value) -> Record:
        return Record(record_type, list(arguments))

    def construct(*arguments: Value) -> Record:
        values: list[Value] = [False] * size
        for position, argument in zip(positions, arguments, strict=True):
            values[position] = argument
        return Record(record_type, values)

    is_in_order = positions == tuple(range(size))
    function = construct_in_order if is_in_order else construct
    return Operation(name.name, function, effect=Effect.READS, arity=(len(positions), len(positions)))


@GROUP.primitive("%record-predicate", RECORD_TYPE, SYMBOL, effect=Effect.READS)
def record_predicate(record_type: RecordType, name: Symbol) -> Operation:
    def is_instance(value: Value) -> bool:
        return type(value) is Record and value.type is record_type

    return Operation(name.name, is_instance, effect=Effect.PURE, returns=Returns.BOOLEAN)


@GROUP.primitive("%record-accessor", RECORD_TYPE, SYMBOL, INDEX, effect=Effect.READS)
def record_accessor(record_type: RecordType, name: Symbol, position: int) -> Operation:
    def access(record: Record) -> Value:
        return record.values[position]

    return Operation(name.name, access, [_instance_of(record_type)], Effect.READS)


@GROUP.primitive("%record-modifier", RECORD_TYPE, SYMBOL, INDEX, effect=Effect.READS)
def record_modifier(record_type: RecordType, name: Symbol, position: int) -> Operation:
    def modify(record: Record, value: Value) -> Value:
        record.values[position] = value
        return UNSPECIFIC

    return Operation(name.name, modify, [_instance_of(record_type)], Effect.WRITES, mutates=True)


@GROUP.primitive("%record-copier", RECORD_TYPE, SYMBOL, effect=Effect.READS)
def record_copier(record_type: RecordType, name: Symbol) -> Operation:
    def copy(record: Record) -> Record:
        return Record(record_type, record.values.copy())

    return Operation(name.name, copy, [_instance_of(record_type)], Effect.READS)
