"""The expressions of a program as a tree that can be climbed, and found from their places in the source."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from runtime.data.source import Source, Span
from runtime.machine.addresses import InlinedSpan, TailSpan
from toolchain.syntax.forms import Application, Begin, Derived, Form, If, Lambda, Part
from toolchain.syntax.trees import subforms


@dataclass(eq=False, slots=True)
class Node:
    """One core form in its context.

    A lambda that is applied on the spot, as `let` makes, is not counted as a procedure: its body is part of the
    procedure around it.
    """

    form: Form
    parent: Node | None
    children: list[Node] = field(default_factory=list)

    @property
    def span(self) -> Span:
        return self.form.span

    @property
    def is_let(self) -> bool:
        return isinstance(self.form, Application) and isinstance(self.form.operator, Lambda)

    @property
    def is_procedure(self) -> bool:
        is_applied = self.parent is not None and self.parent.is_let and self.parent.children[0] is self
        return isinstance(self.form, Lambda) and not is_applied

    def enclosing(self) -> Iterator[Node]:
        """The expressions around this one, from the inside out, as far as the body of its procedure."""
        node = self.parent
        while node and not node.is_procedure:
            yield node
            node = node.parent

    @property
    def procedure(self) -> Node | None:
        """The procedure in whose body this expression is, or None if it is at the top level."""
        return [self, *self.enclosing()][-1].parent

    @property
    def procedure_name(self) -> str | None:
        """The name of the innermost procedure around this expression that has one."""
        node = self.parent
        while node:
            if isinstance(node.form, Lambda) and node.form.name:
                return node.form.name
            node = node.parent
        return None

    def tails(self) -> list[Node]:
        """The parts whose value becomes this expression's value, with nothing left to do."""
        match self.form:
            case If():
                return self.children[1:]
            case Begin():
                return self.children[-1:]
            case Application() if self.is_let:
                return self.children[:1]
            case Lambda() if not self.is_procedure:
                return self.children[-1:]
        return []

    def outermost_with_same_value(self) -> Node:
        """The largest expression that has this one in tail position. It may be this one itself."""
        node = self
        while node.parent and node in node.parent.tails():
            node = node.parent
        return node

    def only_call(self) -> Node | None:
        """The call in tail position in this expression, which may be the expression itself, if there is just one."""
        calls, pending = [], [self]
        while pending:
            node = pending.pop()
            pending += node.tails()
            if isinstance(node.form, Application) and not node.is_let:
                calls.append(node)
        return calls[0] if len(calls) == 1 else None


class Outline:
    """The nodes of some top-level forms."""

    def __init__(self, forms: Iterable[Form]) -> None:
        self.nodes: dict[object, Node] = {}  # by their core forms
        self._by_span: dict[Span, Node] = {}
        self._by_position: dict[tuple[Source, int], Node] = {}
        pending = [Node(form, None) for form in forms][::-1]
        while pending:
            node = pending.pop()
            self._enter(node)
            node.children = [Node(part, node) for part in _parts(node.form)]
            pending += reversed(node.children)

    def _enter(self, node: Node) -> None:
        """Index a node. The forms that a derived form becomes share its span, which finds the outermost call."""
        span = node.span
        self.nodes[node.form] = node
        earlier = self._by_span.get(span)
        if earlier is None or (isinstance(node.form, Application) and _gives_way(earlier, node)):
            self._by_span[span] = self._by_position[span.source, span.start] = node

    def at(self, span: Span | None) -> Node | None:
        """The expression at a place, or None if the place is not in these forms."""
        if span is None:
            return None
        while isinstance(span, InlinedSpan | TailSpan):
            span = span.original
        return self._by_span.get(span) or self._by_position.get((span.source, span.start))


def _gives_way(earlier: Node, call: Node) -> bool:
    """Whether a form is no call itself, but only wraps a call that has the same span."""
    return not isinstance(earlier.form, Application) and earlier in call.enclosing()


def _parts(form: Form) -> Iterable[Form]:
    return _forms_in(form.parts) if isinstance(form, Derived) else subforms(form)


def _forms_in(parts: tuple[Part, ...]) -> Iterator[Form]:
    for part in parts:
        if isinstance(part, tuple):
            yield from _forms_in(part)
        elif isinstance(part, Form):
            yield part
