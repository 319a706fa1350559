"""A session whose machine has vector memory."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import NoReturn

from runtime.data.errors import LimitError, SchemeError
from runtime.data.source import Span
from runtime.data.values import NIL, Value, Vector, symbol
from runtime.evaluator.syntax import Syntax
from runtime.machine.operations import Effect, Operation
from runtime.machine.stack import Capture
from runtime.memory.heap import THE_STACK
from runtime.memory.machine import VectorMachine
from runtime.memory.pointers import PairPointer
from runtime.memory.views import View
from runtime.operations.calls import MAKE_PROCEDURE_IN_LISTS
from runtime.operations.ports import Ports
from runtime.table import OPERATIONS
from toolchain.linker.results import Run
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams

_KEPT_FOR_A_HANDLER = 2000  # stack entries


def _refuse_to_make_machine(arguments: Value) -> NoReturn:
    hint = "put the controller in a file of its own, and run that with --memory"
    raise SchemeError("make-machine cannot run over vector memory: its pairs would be outside it", hints=[hint])


class VectorSession(Session):
    machine: VectorMachine

    def __init__(self, settings: Settings, streams: Streams) -> None:
        super().__init__(settings, streams)
        self.library.replace("%machine-make", Operation("make-machine", _refuse_to_make_machine))

    @cached_property
    def operations(self) -> Mapping[str, Operation]:
        """The operations of --ops run on an ordinary machine of their own, so that they take no room in the heap."""
        if not self.settings.ops:
            return OPERATIONS
        context = self.context
        settings = replace(self.settings, memory=None, heap=None, trace=False, watch=())
        outside = Session(settings, Streams(context.stdin, context.stdout, context.stderr))
        outside.context.global_frame = context.global_frame
        outside.context.supply(Ports, context.state(Ports))

        def from_outside(operation: Operation) -> Operation:
            if operation in (OPERATIONS.get(operation.name), MAKE_PROCEDURE_IN_LISTS):
                return operation

            def call(*inputs: Value) -> Value:
                outside.machine.site = self.machine.site
                return operation.apply(outside.context, inputs)

            return Operation(operation.name, call, effect=Effect.CONTROLS, arity=(operation.fewest, operation.most))

        return {name: from_outside(operation) for name, operation in outside.operations.items()}

    def evaluate(self, datum: Value, span: Span) -> Run:
        run = super().evaluate(datum, span)
        if isinstance(run.stop, KeyboardInterrupt | LimitError):
            self.machine.distrust_free()
        return run

    def expression(self, datum: Value, span: Span) -> Value:
        """A constant gets into the heap through `text-of-quotation`, so one that may hold pairs is always quoted."""
        top = Syntax(super().expression(datum, span), NIL)
        pending: list[Value] = [top]
        while pending:
            pair = pending.pop()
            if isinstance(pair, Syntax):
                if isinstance(pair.car, Vector | View) and (pair is top or pair.site):
                    pair.car = Syntax(symbol("quote"), Syntax(pair.car, NIL))
                pending += pair.car, pair.cdr
        return top.car

    def _stack_contents(self, *, caught: bool = False) -> Capture:
        """A copy of the stack, or only of its top if the error is `caught`. Sharing it would keep its pairs alive."""
        heap, rest = self.machine.heap, self.machine.registers[THE_STACK]
        entries: list[Value] = []
        while type(rest) is PairPointer and len(entries) < (_KEPT_FOR_A_HANDLER if caught else heap.size):
            entries.append(heap.cars[rest.place])
            rest = heap.cdrs[rest.place]
        return Capture(tuple(reversed(entries)))

    def gc_statistics(self) -> Mapping[str, int]:
        return self.machine.statistics()
