"""Rules for what optimised code has in the place of frames and argument lists: closures, boxes and direct entries.

Code that is `built_in` comes straight from the optimiser, so it is trusted to take apart only what it has made. A
listing may have been edited, so there the operations make their own checks.
"""

from __future__ import annotations

from runtime.data.values import DEFAULT, NIL, UNASSIGNED, UNSPECIFIC, Pair, Symbol, Values
from runtime.fast.profile import CALLEE, ITSELF, LENGTH, Feature
from runtime.fast.rules.calls import known_elements
from runtime.fast.rules.environments import checked_as_assigned, known_signature
from runtime.fast.rules.general import translate_operation
from runtime.fast.rules.rule import RuleGroup, Use
from runtime.fast.trace import AbortTrace
from runtime.fast.values import Abstract, Fact, Known, Local, Virtual
from runtime.machine.addresses import LabelValue
from runtime.machine.operations import Effect, Operation
from runtime.machine.procedures import CompiledProcedure
from runtime.operations import optimised_calls
from runtime.operations.calls import LABEL
from runtime.operations.environments import frame_values

GROUP = RuleGroup()


def _is_trusted(use: Use) -> bool:
    return use.trace.point.address.segment.built_in


# Flat closures and boxes


@GROUP.rule("make-closure")
def _make_closure(use: Use, entry: Abstract, *free_values: Abstract) -> Abstract | None:
    if not (isinstance(entry, Known) and LABEL.accepts(entry.value)):
        return None
    values = use.trace.virtual(tuple, dict(enumerate(free_values))) if free_values else Known(())
    return use.trace.virtual(CompiledProcedure, {"entry": entry, "environment": values})


@GROUP.rule("closure-ref")
def _closure_ref(use: Use, closure: Abstract, position: Abstract) -> Abstract | None:
    if not (_is_trusted(use) and isinstance(position, Known)):
        return None
    values = use.trace.load(closure, "environment")
    return Known(values.value[position.value]) if isinstance(values, Known) else use.trace.load(values, position.value)


@GROUP.rule("closure-set!")
def _closure_set(use: Use, closure: Abstract, position: Abstract, value: Abstract) -> None:
    """The operation is called, and gives the closure another tuple. So the trace must forget the one that it knows."""
    trace = use.trace
    trace.code(closure), trace.code(value)  # materialise them first, so that what that records is forgotten too
    trace.loaded = {key: loaded for key, loaded in trace.loaded.items() if key[1] != "environment"}


GROUP.rule("make-box")(lambda use, value: use.trace.virtual(Pair, {"car": value, "cdr": Known(NIL)}))
GROUP.rule("box-contents")(lambda use, box: use.trace.load(box, "car"))


@GROUP.rule("set-box-contents!")
def _set_box_contents(use: Use, box: Abstract, value: Abstract) -> Abstract | None:
    if not _is_trusted(use):
        return None
    use.trace.write(f"{use.trace.code(box)}.car = {use.trace.code(value)}")
    return Known(UNSPECIFIC)


@GROUP.rule("assigned-value")
def _assigned_value(use: Use, value: Abstract, name: Abstract) -> Abstract | None:
    return checked_as_assigned(use.trace, value) if isinstance(name, Known) and type(name.value) is Symbol else None


# Calls


class _DirectEntries(dict[LabelValue, LabelValue]):
    """Where one call goes, by the usual entry of the procedure that it calls."""

    def __init__(self, count: int, otherwise: LabelValue) -> None:
        self._count, self._otherwise = count, otherwise

    def __missing__(self, entry: LabelValue) -> LabelValue:
        self[entry] = optimised_calls.direct_entry(CompiledProcedure(entry, ()), self._count, self._otherwise)
        return self[entry]


@GROUP.rule("direct-entry", Feature(0, CALLEE))
def _direct_entry(use: Use, procedure: Abstract, count: Abstract, otherwise: Abstract) -> Abstract | None:
    trace = use.trace
    if isinstance(procedure, Known) or not (isinstance(count, Known) and isinstance(otherwise, Known)):
        return None
    if not (type(count.value) is int and count.value >= 0):
        return None
    entries = _DirectEntries(count.value, otherwise.value)
    if isinstance(procedure, Virtual) and procedure.type is not CompiledProcedure:
        return otherwise
    if isinstance(procedure, Virtual) or (procedure, "entry") in trace.loaded:
        entry = trace.load(procedure, "entry")
        if isinstance(entry, Known) and entry.value not in (None, use.context.compound_entry):
            return Known(entries[entry.value])
    code, table = trace.code(procedure), trace.names.constant(entries)
    label = trace.compute(f"{table}[{code}.entry] if type({code}) is CompiledProcedure else {trace.code(otherwise)}")
    trace.add_fact(label, Fact.SET)
    return label


@GROUP.rule("call-primitive", Feature(0, ITSELF))
def _call_primitive(use: Use, procedure: Abstract, *arguments: Abstract) -> Abstract:
    trace = use.trace
    if isinstance(procedure, Known):
        if type(procedure.value) is not Operation:
            raise AbortTrace
        return translate_operation(use, procedure.value, list(arguments))
    operation = trace.code(procedure)
    trace.guard(fails_if=f"{operation}.effect is {trace.names.constant(Effect.CONTROLS)}")
    values = "".join(f"{trace.code(each)}, " for each in arguments)
    trace.write(f"context.machine.site = {trace.names.constant(trace.point.site)}")
    return trace.compute(f"{operation}.apply(context, ({values}))", repeatable=False)


@GROUP.rule("match-arguments", Feature(1, LENGTH))
def _match_arguments(use: Use, parameters: Abstract, arguments: Abstract) -> Abstract | None:
    if (signature := known_signature(use, parameters)) is None or (given := known_elements(use, arguments)) is None:
        return None
    if not signature.takes(len(given)):
        raise AbortTrace
    if signature.most == signature.required and not _is_trusted(use):
        return arguments  # a listing could tell it from a copy
    trace = use.trace
    return trace.virtual_list(frame_values(signature, given, Known(DEFAULT), Known(UNASSIGNED), trace.virtual_list))


# Multiple values


@GROUP.rule("values")
def _values(use: Use, *items: Abstract) -> Abstract:
    if len(items) == 1:
        return items[0]
    return use.trace.virtual(Values, {"items": use.trace.virtual(tuple, dict(enumerate(items)))})


@GROUP.rule("match-values")
def _match_values(use: Use, parameters: Abstract, result: Abstract) -> Abstract | None:
    signature = known_signature(use, parameters)
    if signature is None or signature.most != signature.required or signature.required == 1:
        return None
    items = use.trace.load(result, "items")
    if isinstance(items, Virtual) and len(items.fields) == signature.required:
        return result
    if not isinstance(items, Local):
        return None
    use.trace.guard(
        fails_if=f"type({use.trace.code(result)}) is not Values or len({items.name}) != {signature.required}"
    )
    return result


@GROUP.rule("value-ref")
def _value_ref(use: Use, result: Abstract, position: Abstract) -> Abstract | None:
    if isinstance(result, Known) or not (_is_trusted(use) and isinstance(position, Known)):
        return None
    return use.trace.load(use.trace.load(result, "items"), position.value)
