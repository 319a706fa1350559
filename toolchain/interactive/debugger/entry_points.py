"""Finding where the compiled code of an expression starts, so that a breakpoint can be set there.

After optimisation that code need not be in one piece, and there may be several copies of it.
"""

from collections.abc import Iterator, Sequence

from runtime.data.source import Span
from runtime.machine.addresses import Address, InlinedSpan, Segment
from runtime.machine.instructions import Goto, LabelRef, Restore, Save, expression_of, inputs_of
from runtime.memory.lowering import origin_of

_LOOKUPS = ("lookup-variable-value", "lexical-address-lookup", "global-constant", "library-constant")


def is_within(inner: Span | None, outer: Span) -> bool:
    if inner is None or not outer.start <= inner.start <= inner.end <= outer.end:
        return False
    return inner.source.text == outer.source.text


def entry_points(span: Span, segment: Segment, procedures: Sequence[Span] = ()) -> Iterator[Address]:
    """The addresses at which control enters the code that was compiled from within `span`.

    This searches every path through the segment. Other code may lie in the middle of the expression's, so coming back
    from that is not an entry, unless it is to the start of another copy. A copy can also be reached without leaving at
    all, as when a loop repeats its test at its end.

    `procedures` are those inside the span. At -O3 other code may call or copy them, which does not enter the span.
    """
    pending: list[tuple[Address, Address | None, bool]] = [(start, None, True) for start in _starts(segment)]
    seen = set()
    while pending:
        address, entered_at, has_left = state = pending.pop()
        if state in seen or address.instruction is None:
            continue
        seen.add(state)
        own = _owning_span(address)
        copy = _copy_of(span, own)
        if copy and not any(_is_code_of(each, address, copy[0]) for each in procedures):
            if entered_at is None or _is_another_copy(copy, _copy_of(span, _owning_span(entered_at))):
                entered_at = address
                yield _with_its_saves(address, span)
            elif _starts_a_copy(address, entered_at, has_left):
                yield _with_its_saves(address, span)
            has_left = False
        elif own and not copy and not is_within(span, own):
            has_left = True
        pending += [(each, entered_at, has_left) for each in _successors(address)]


def _starts(segment: Segment) -> list[Address]:
    """The addresses that other code comes to: the first, and at -O3 those of later forms and of direct entries."""
    mentioned = {each for address in segment.addresses[:-1] for each in _successors(address)}
    return [segment.start, *(each for each in segment.addresses[1:] if each not in mentioned)]


def _copy_of(span: Span, place: Span | None) -> list[Span]:
    """Which copy of `span` the code at `place` is in, or an empty list if it is in none.

    The first item is the expression within `span` that the code helps to evaluate. The rest are the calls into which
    that expression has been inlined, innermost first. They tell one copy from another.
    """
    places = [place] if place else []
    while isinstance(place, InlinedSpan):
        place = place.call
        places.append(place)
    inside = [depth for depth, each in enumerate(places) if is_within(each, span)]
    return places[inside[-1] :] if inside else []


def _is_another_copy(copy: list[Span], entered: list[Span]) -> bool:
    """Whether `copy` has been inlined, and into other calls than the copy that was last entered."""
    calls, entered_calls = ([(call.start, call.end) for call in each[1:]] for each in (copy, entered))
    return bool(calls) and calls != entered_calls


def _is_code_of(procedure: Span, address: Address, place: Span) -> bool:
    """Whether the instruction for a place belongs to a procedure. The one that makes the procedure does not."""
    makes_closure = address.operation is not None and address.operation.name == "make-closure"
    return is_within(place, procedure) and not (makes_closure and place.start == procedure.start)


def _starts_a_copy(address: Address, first: Address, has_left: bool) -> bool:
    """Whether `address` starts another copy of the code that was entered at `first`."""
    own, firsts = _owning_span(address), _owning_span(first)
    is_for_the_same = own and firsts and (own.start, own.end) == (firsts.start, firsts.end)
    return bool(is_for_the_same) and (has_left or address.instruction == first.instruction)


def _owning_span(address: Address) -> Span | None:
    """The span of the expression that an instruction helps to evaluate, or None if its span would mislead.

    A save or a restore may be far from the expression that needs it. So may the lookup of a variable in which a macro
    keeps an expression's value, which has the span of that expression.
    """
    instruction, operation = origin_of(address)[0], address.operation
    if instruction is None or instruction.span is None or isinstance(instruction, Save | Restore):
        return None
    if operation and operation.name == "closure-ref":  # the variables should be in their registers at a stop
        return None
    span = instruction.span
    return None if operation and operation.name in _LOOKUPS and span.source.text.startswith("(", span.start) else span


def _with_its_saves(address: Address, span: Span) -> Address:
    """The address, moved back over any saves just before it that belong to the same span."""
    while address.index and not address.labels:
        before = address.segment.addresses[address.index - 1]
        if not (isinstance(save := origin_of(before)[0], Save) and is_within(save.span, span)):
            break
        address = before
    return address


def _successors(address: Address) -> Iterator[Address]:
    """The next instruction, and each label that this one mentions, whether to jump to, return to or call."""
    expression = expression_of(address.instruction) if address.instruction else None
    for used in inputs_of(expression) if expression else ():
        if isinstance(used, LabelRef) and (to := address.segment.labels[used.name].address).segment is address.segment:
            yield to
    if not isinstance(address.instruction, Goto):
        yield address.next
