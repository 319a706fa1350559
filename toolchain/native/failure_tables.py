"""The tables from which an executable works out an error's callers. runtime/native/failure_tables.h describes them.

An executable has no Python to explain a failure. So whatever depends only on the program is worked out here, by the
code that the other engines use, and only the walk along the stack is left for C.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, TypeVar

from runtime.data.errors import Caller
from runtime.machine.addresses import LabelValue, Site
from toolchain.linker.failures.callers import Labels, Wait, shown_call, would_have_begun
from toolchain.linker.failures.outline import Node, Outline
from toolchain.native.c_names import c_string
from toolchain.native.foreseen_hints import ForeseenHints, Hints
from toolchain.syntax.forms import Form

Row = TypeVar("Row", bound=Hashable)


class _Table(Generic[Row]):
    """Rows that are numbered as they come. Equal rows are kept once."""

    def __init__(self, nothing: Row) -> None:
        self.rows = {nothing: 0}

    def number(self, row: Row) -> int:
        return self.rows.setdefault(row, len(self.rows))


def failure_tables(
    sites: Sequence[Site], labels: Sequence[LabelValue], forms: Sequence[Form], known: Iterable[str]
) -> str:
    """The C definition of `failure_tables`, for an image's sites and labels and the top-level forms that they are in.

    `known` are the names that a hint may offer for an unbound variable, besides the program's own.
    """
    return _Writer(sites, forms, known).text(labels)


class _Writer:
    def __init__(self, sites: Sequence[Site], forms: Sequence[Form], known: Iterable[str]) -> None:
        self._sites = sites
        self._outline = Outline(forms)
        self._labels = Labels(self._outline)
        self._foreseen = ForeseenHints(self._outline, forms, known)
        self._site_numbers = {self._outline.at(site.span): number for number, site in enumerate(sites)}
        self._sites_by_span = {site.span: number for number, site in enumerate(sites) if site.after is site}
        self._node_numbers = {node: number for number, node in enumerate(self._outline.nodes.values(), 1)}
        self._shown: set[Node] = set()  # the nodes that may be listed as callers, and so need their text
        self._texts: _Table[str | None] = _Table(None)
        self._hints = _Table(self._hints_row(self._foreseen.anywhere(), None))
        self._waits = _Table("{0}")
        self._lists: dict[tuple[int, ...], int] = {(): 0}
        self._list_items = [0]

    def text(self, labels: Sequence[LabelValue]) -> str:
        site_rows = [self._site_row(site) for site in self._sites]
        label_rows = [self._label_row(label) for label in labels]
        node_rows = ["{0}", *map(self._node_row, self._node_numbers)]
        case_rows = [_row(*map(self._texts.number, entry)) for entry in self._foreseen.of_symbols.items()]
        advice = self._texts.number(self._foreseen.delay_advice)
        arrays: dict[str, tuple[str, Iterable[str]]] = {
            "texts": ("char *const", map(c_string, self._texts.rows)),
            "nodes": ("Node", node_rows),
            "hints": ("NodeHints", self._hints.rows),
            "node_lists": ("NodeNumber", map(str, self._list_items)),
            "waits": ("Wait", self._waits.rows),
            "sites": ("SiteWaits", site_rows or ["{0}"]),
            "labels": ("LabelWaits", label_rows or ["{0}"]),
            "case_hints": ("CaseHint", [*case_rows, "{0}"]),
        }
        lines = ['#include "failure_tables.h"', "", "// What an error's callers and hints are worked out from."]
        for name, (c_type, rows) in arrays.items():
            lines += [f"static const {c_type} failure_{name}[] = {{", *(f"    {row}," for row in rows), "};"]
        fields = [*(f".{name} = failure_{name}" for name in arrays), f".node_count = {len(node_rows)}"]
        lines += ["const FailureTables failure_tables = {", *(f"    {field}," for field in fields)]
        return "\n".join([*lines, f"    .delay_advice = {advice},", "};", ""])

    def _site_row(self, site: Site) -> str:
        labels, span = self._labels, site.span
        in_evaluator = [labels.in_evaluator(name, site.awaited, span) for name in ("", "ev-if-decide")]
        waits = [self._wait_number([wait] if wait else []) for wait in (labels.in_library(span), *in_evaluator)]
        return _row(*waits, self._wait_number(labels.inlined_around(span)), int(would_have_begun(span)))

    def _label_row(self, label: LabelValue) -> str:
        role = "WAITS_HERE"
        if "eval-dispatch" in label.address.segment.labels:
            special = {"ev-if-decide": "WAITS_FOR_PREDICATE", "actual-value-force": "WAITS_FOR_NOTHING"}
            role = special.get(label.name, "WAITS_FOR_AWAITED")
        if (waits := self._labels.waits_at(label)) is None:
            return _row(role, 0, 0)
        return _row(role, self._wait_number(waits.own), self._sites_by_span.get(waits.span, 0))

    def _wait_number(self, waits: Sequence[Wait]) -> int:
        """The number of the first of some waits, each of which has the number of the next."""
        number = 0
        for wait in reversed(waits):
            awaited = wait.expression
            shown = [shown_call(awaited), shown_call(awaited.outermost_with_same_value())]
            self._shown.update(shown)
            nodes = (self._node_numbers[node] for node in (awaited, *shown))
            row = _row(f"OWNER_{wait.owner.name}", *nodes, self._list_number(wait.calls), number)
            number = self._waits.number(row)
        return number

    def _list_number(self, nodes: Iterable[Node]) -> int:
        numbers = tuple(self._node_numbers[node] for node in nodes)
        if numbers not in self._lists:
            self._lists[numbers] = len(self._list_items)
            self._list_items += [*numbers, 0]
        return self._lists[numbers]

    def _node_row(self, node: Node) -> str:
        enclosing = next(node.enclosing(), None)
        is_let_lambda = enclosing is not None and enclosing.is_let and enclosing.children[0] is node
        place = [0] * 5
        if node in self._shown:
            caller = Caller(node.span, node.procedure_name)
            texts = map(self._texts.number, (caller.file, node.span.excerpt(), caller.procedure))
            place = [*texts, caller.line, caller.column]
        hints = self._hints.number(self._hints_row(self._foreseen.at(node), node))
        flags = int(node.procedure is not None), int(is_let_lambda)
        return _row(self._node_numbers[enclosing] if enclosing else 0, *flags, *place, hints)

    def _hints_row(self, hints: Hints, node: Node | None) -> str:
        text = self._texts.number
        endless = self._site_numbers.get(node, 0) if hints.is_endless else 0
        operators = _row(*map(text, hints.if_operator_is))
        about_variable = text(hints.variable), text(hints.if_unbound), int(hints.is_definition)
        return _row(*about_variable, operators, text(hints.of_case), text(hints.of_delay), endless)


def _row(*fields: object) -> str:
    return "{" + ", ".join(map(str, fields)) + "}"
