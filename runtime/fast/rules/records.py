"""Rules for records, whose type is known while translating."""

from __future__ import annotations

from runtime.data.structs import StructType
from runtime.data.values import UNSPECIFIC, Record, RecordType, Symbol
from runtime.fast.profile import ITSELF, Feature
from runtime.fast.rules.rule import RuleGroup, Use
from runtime.fast.trace import is_known_as
from runtime.fast.values import Abstract, Known, Local, Virtual
from runtime.machine.known_types import RECORD
from runtime.operations.primitives.records import is_record_of_type

GROUP = RuleGroup()


def _known_type(value: Abstract) -> RecordType | None:
    return value.value if isinstance(value, Known) and isinstance(value.value, RecordType) else None


def _test(use: Use, record: Abstract, record_type: RecordType) -> str:
    """A Python condition for whether a value is a record of a type. Only a struct's type can be extended."""
    code, constant = use.trace.code(record), use.trace.names.constant
    test = f"{code}.type is {constant(record_type)}"
    if isinstance(record_type, StructType):
        test = f"({test} or {constant(is_record_of_type)}({code}, {constant(record_type)}))"
    return f"type({code}) is Record and {test}"


def _is_known_instance(use: Use, record: Abstract, record_type: RecordType) -> bool:
    trace = use.trace
    known = record.fields.get("type") if isinstance(record, Virtual) else trace.loaded.get((record, "type"))
    if known is not None and is_known_as(known, record_type):
        return True
    tested = isinstance(record, Local) and trace.tested.get(_test(use, record, record_type))
    return bool(tested and is_known_as(trace.resolve(tested), True))


@GROUP.rule("make-record", Feature(0, ITSELF))
def _make_record(use: Use, record_type: Abstract, *values: Abstract) -> Abstract | None:
    if (known := _known_type(record_type)) is None or len(values) != len(known.fields):
        return None
    return use.trace.virtual(Record, {"type": record_type, "values": use.trace.virtual(list, dict(enumerate(values)))})


@GROUP.rule("record-of-type?", Feature(1, ITSELF))
def _is_of_type(use: Use, record: Abstract, record_type: Abstract) -> Abstract | None:
    if (known := _known_type(record_type)) is None or isinstance(record, Known):
        return None
    if _is_known_instance(use, record, known):
        return Known(True)
    return use.trace.test(_test(use, record, known), is_pure=True)


def _fields(use: Use, record: Abstract, record_type: Abstract, position: Abstract, name: Abstract) -> Abstract | None:
    """The list of a record's values, after a guard on its type. None if the other inputs are not known to be right."""
    known = _known_type(record_type)
    if not (known and isinstance(position, Known) and isinstance(name, Known) and type(name.value) is Symbol):
        return None
    if not (type(position.value) is int and 0 <= position.value < len(known.fields)):
        return None
    if not (RECORD in use.known_types or _is_known_instance(use, record, known)):
        use.trace.guard(fails_if=f"not ({_test(use, record, known)})")
        record = use.trace.resolve(record)
        if not isinstance(known, StructType):
            use.trace.loaded[record, "type"] = record_type
    return use.trace.load(record, "values")


@GROUP.rule("record-ref", Feature(1, ITSELF))
def _ref(use: Use, record: Abstract, record_type: Abstract, position: Abstract, name: Abstract) -> Abstract | None:
    fields = _fields(use, record, record_type, position, name)
    if fields is None or not isinstance(position, Known):
        return None
    if isinstance(fields, Virtual):
        return use.trace.load(fields, position.value)
    return use.trace.compute(f"{use.trace.code(fields)}[{position.value}]")  # any call of a modifier may change it


@GROUP.rule("record-set!", Feature(2, ITSELF))
def _set(
    use: Use, record: Abstract, value: Abstract, record_type: Abstract, position: Abstract, name: Abstract
) -> Abstract | None:
    fields = _fields(use, record, record_type, position, name)
    if fields is None or not isinstance(position, Known):
        return None
    use.trace.write(f"{use.trace.code(fields)}[{position.value}] = {use.trace.code(value)}")
    return Known(UNSPECIFIC)
