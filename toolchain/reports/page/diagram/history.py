"""The history of the objects in a run: when each was first seen, and every change to its parts.

An object is recorded once, and after that only its changes are. So the page can show any step without a picture of
the whole heap at each.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from operator import is_
from typing import NamedTuple, TypeAlias

from runtime.data.values import Value
from toolchain.reports.page.diagram.shapes import ENVIRONMENT, MORE, Kind, Parts, Shapes

Content: TypeAlias = int | str
"""What a part holds: the number of an object, or the text of any other value."""

MOST_AT_ONCE = 200  # the new data that one value can bring in. What lies beyond is shown as MORE
MOST_WORK = 400_000  # the parts that are looked at in a whole run
_WORK_OF_A_NEW_OBJECT = 10
_NO_PARTS = Parts((), ())


class Write(NamedTuple):
    """From this step on, a part has this label and content. A content of None means that the part has gone."""

    step: int
    position: int
    label: str
    content: Content | None


@dataclass(slots=True)
class Object:
    kind: Kind
    step: int  # when it was first seen
    facts: dict[str, str]
    value: Value  # None once it has been let go
    procedure: int | None = None  # for the frame of a call of a procedure that has no name, that procedure
    parts: Parts = _NO_PARTS  # when they were last looked at
    contents: list[Content] = field(default_factory=list)  # of those parts
    writes: list[Write] = field(default_factory=list)


class History:
    """The objects that have been seen, by number. Whatever is seen or changes is put down to the present `step`."""

    def __init__(self, shapes: Shapes) -> None:
        self.objects: list[Object] = []
        self.step = 0
        self._shapes = shapes
        self._numbers: dict[int, int] = {}  # by the `id` of each object's value
        self._unexplored: deque[Object] = deque()
        self._room = MOST_AT_ONCE
        self._work = 0

    @property
    def is_full(self) -> bool:
        return self._work > MOST_WORK

    def known(self, value: Value) -> int | None:
        """The number of an object that has been seen already."""
        return self._numbers.get(id(value))

    def see(self, value: Value, *, is_environment: bool = False) -> int | None:
        """The number of an object, which is recorded with all that it leads to if it is new. Other values have none."""
        number = self._number(value, is_environment)
        self._explore()
        return number

    def look_again(self, numbers: Iterable[int], *, at_texts: bool = False) -> None:
        """Record any changes to these objects. With `at_texts`, a string that is the same object may have changed."""
        for number in numbers:
            if (each := self.objects[number]).value is not None:
                self._update(each, at_texts)
        self._explore()

    def data_from(self, numbers: Iterable[int]) -> Iterator[int]:
        """These objects, and the data that they lead to without passing through a frame or a procedure."""
        pending = list(numbers)
        seen = set(pending)
        for number in pending:
            yield number
            if self.objects[number].kind not in (Kind.FRAME, Kind.PROCEDURE):
                inner = {each for each in self.objects[number].contents if isinstance(each, int)} - seen
                seen |= inner
                pending += sorted(inner)

    def frames_from(self, number: Content | None) -> list[int]:
        """A frame, and those that enclose it."""
        frames: dict[int, None] = {}
        while isinstance(number, int) and number not in frames and self.objects[number].kind is Kind.FRAME:
            frames[number] = None
            number = self.objects[number].contents[0]
        return list(frames)

    def let_go(self) -> None:
        """Stop holding the objects' values, so that those which are garbage can be freed. Their history stays."""
        for number in self._numbers.values():
            self.objects[number].value, self.objects[number].parts = None, _NO_PARTS
        self._numbers = {}

    @contextmanager
    def letting_go(self, roots: Callable[[], Sequence[Value]]) -> Iterator[None]:
        """Hold no value during a collection of vector memory, where whatever Python holds would stay alive.

        The collection moves objects but changes no shape. So walking from the same `roots` afterwards finds the new
        value of each object that has survived.
        """
        numbers = [self.known(each) for each in roots()]
        self.let_go()
        yield
        pending: list[tuple[Content | None, Value]] = list(zip(numbers, roots(), strict=True))
        for content, value in pending:
            if not isinstance(content, int) or (each := self.objects[content]).value is not None:
                continue
            if self._shapes.kind_of(value, is_environment=each.kind is Kind.FRAME) is each.kind:
                self._numbers[id(value)], each.value = content, value
                each.parts = self._shapes.parts_of(each.kind, value)
                pending += zip(each.contents, each.parts.values, strict=False)
        self._work += len(pending)

    def _number(self, value: Value, is_environment: bool) -> int | None:
        if (number := self._numbers.get(id(value))) is not None:
            return number
        if not (kind := self._shapes.kind_of(value, is_environment=is_environment)):
            return None
        new = Object(kind, self.step, self._shapes.facts_of(kind, value), value)
        self._numbers[id(value)] = len(self.objects)
        self.objects.append(new)
        self._unexplored.append(new)
        self._room -= 1
        self._work += _WORK_OF_A_NEW_OBJECT
        return len(self.objects) - 1

    def _explore(self) -> None:
        while self._unexplored:
            self._update(self._unexplored.popleft(), False)
        self._room = MOST_AT_ONCE

    def _update(self, changed: Object, at_texts: bool) -> None:
        old, new = changed.parts, self._shapes.parts_of(changed.kind, changed.value)
        self._work += 1 + len(new.values) // 8
        if not at_texts and old.labels == new.labels and all(map(is_, old.values, new.values)):
            return
        changed.parts, contents = new, changed.contents
        for position, (label, value) in enumerate(zip(new.labels, new.values, strict=True)):
            has_same_label = position < len(old.labels) and old.labels[position] == label
            if has_same_label and old.values[position] is value and not at_texts:
                continue
            content = self._content(value, label is ENVIRONMENT)
            if not has_same_label or contents[position] != content:
                contents[position : position + 1] = [content]
                changed.writes.append(Write(self.step, position, str(label), content))
        if len(contents) > len(new.values):
            del contents[len(new.values) :]
            changed.writes.append(Write(self.step, len(contents), "", None))

    def _content(self, value: Value, is_environment: bool) -> Content:
        if self._room <= 0 and not is_environment and self.known(value) is None and self._shapes.kind_of(value):
            return str(MORE)
        number = self._number(value, is_environment)
        return self._shapes.text_of(value) if number is None else number
