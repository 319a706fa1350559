"""Quasiquote, which becomes calls of `cons`, `list` and `append` around the parts that are not constant."""

from __future__ import annotations

from runtime.data.values import NIL, Pair, Vector, make_list
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.expander.keywords import BUILT_IN, SPLICE, UNQUOTE, Keyword, Use, special
from toolchain.syntax.expander.limits import STEP_COST
from toolchain.syntax.expander.syntax import Syntax
from toolchain.syntax.forms import Constant, Form


@special("quasiquote", "(quasiquote template), or `template, with ,value and ,@list inside it")
def expand_quasiquote(expansion: Expansion, use: Use) -> Form:
    [template] = use.operands("template", most=1)
    return _Quasiquote(expansion, use).form(template, 1)


class _Quasiquote:
    """Expands one quasiquote.

    `depth` is the number of quasiquotes around a template, less the number of unquotes. An unquote that brings it to
    zero is evaluated. `_template` and `_list` return None for a template that is wholly constant.
    """

    def __init__(self, expansion: Expansion, use: Use) -> None:
        self._expansion = expansion
        self._use = use

    def form(self, template: Syntax, depth: int) -> Form:
        return self._template(template, depth) or self._quoted(template)

    def _quoted(self, template: Syntax) -> Form:
        return Constant(self._expansion.literal(template), template.span, quoted=True)

    def _marker(self, template: Syntax) -> Keyword | None:
        """The keyword of a template such as ,x or ,@x or `x."""
        keyword = self._expansion.keyword_of(template)
        if keyword not in (UNQUOTE, SPLICE, BUILT_IN["quasiquote"]):
            return None
        rest = template.datum.cdr
        return keyword if isinstance(rest, Pair) and rest.cdr is NIL else None

    def _template(self, template: Syntax, depth: int) -> Form | None:
        if isinstance(template.datum, Vector):
            items = self._list(Syntax(make_list(template.datum.items), template.span), depth, dotted=False)
            return items and self._expansion.call("list->vector", [items], template.span)
        if not template.is_pair:
            return None
        marker = self._marker(template)
        if marker is None:
            return self._list(template, depth)
        depth += -1 if marker in (UNQUOTE, SPLICE) else 1
        if depth > 0:
            return self._list(template, depth)
        if marker is SPLICE:
            raise self._use.error(",@ can only be used for elements of a list or a vector", template)
        return self._expansion.expression(template.cdr.car)

    def _list(self, template: Syntax, depth: int, *, dotted: bool = True) -> Form | None:
        expansion, span = self._expansion, template.span
        expansion.limits.descend()
        elements: list[tuple[Syntax, Form | None, bool]] = []  # the list from there on, its car, and whether to splice
        rest = template
        while rest.is_pair and not (dotted and elements and self._marker(rest)):  # (a . ,b) is (a unquote b)
            expansion.limits.spend(STEP_COST)
            item = rest.car
            is_splice = depth == 1 and self._marker(item) is SPLICE
            form = expansion.expression(item.cdr.car) if is_splice else self._template(item, depth)
            elements.append((rest, form, is_splice))
            rest = rest.cdr
        tail = self._template(rest, depth)
        expansion.limits.depth -= 1

        # The constant elements at the end of the list become one quoted tail.
        while tail is None and elements and elements[-1][1] is None:
            rest = elements.pop()[0]
        if tail is None and not elements:
            return None
        if tail is None and rest.datum is not NIL:
            tail = self._quoted(rest)

        # Each run of elements between two splices becomes one list, and the lists are appended.
        lists: list[Form] = []
        run: list[Form] = []
        for place, form, is_splice in elements:
            form = form or self._quoted(place.car)
            if is_splice:
                lists += [expansion.call("list", run, span), form] if run else [form]
                run = []
            else:
                run.append(form)
        if run and tail:
            tail = expansion.call("cons" if len(run) == 1 else "cons*", [*run, tail], span)
        elif run:
            tail = expansion.call("list", run, span)
        lists += [tail] if tail else []
        return lists[0] if len(lists) == 1 else expansion.call("append", lists, span)
