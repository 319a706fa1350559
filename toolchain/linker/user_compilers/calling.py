"""Compiling a form by calling a procedure `compile` that is written in Scheme."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from runtime.data.environments import bindings
from runtime.data.errors import Error, Exit, SchemeError
from runtime.data.source import Span
from runtime.data.values import NIL, UNSPECIFIC, Symbol, Value, elements, is_list, symbol
from runtime.machine.addresses import Site
from runtime.machine.assembler import Mistake, find_mistakes
from runtime.machine.instructions import LabelRef
from runtime.machine.operations import Effect, Operation
from runtime.machine.procedures import is_procedure
from runtime.operations.environments import Unbound, lookup_variable_value, set_variable_value
from runtime.table import OPERATIONS
from runtime.text.files import built_in_source
from runtime.text.printer import brief
from runtime.text.reader import read_all
from toolchain.compiler.generators import Compiler, Linkage
from toolchain.compiler.sequences import Code
from toolchain.linker.nested_calls import Host, call_nested, signature_of_procedure
from toolchain.linker.user_compilers.expressions import Expression
from toolchain.linker.user_compilers.origins import Origins
from toolchain.syntax.forms import Form

COMPILE = symbol("compile")
SELECTORS = ("registers-needed", "registers-modified", "statements")


class SchemeCompiler(Compiler):
    """The compiler that the global environment of a `host` session defines. `name` is what messages call it."""

    is_built_in = False

    def __init__(
        self,
        host: Host,
        name: str,
    ) -> None:
        super().__init__()
        self.host = host
        self.name = name
        self._origins: Origins
        self._make_recording = host.library_procedure(*read_all(built_in_source(__file__, "recording.scm"))[0])
        self._enter = Operation("enter", self._note_call, effect=Effect.CONTROLS, arity=(1, 1))
        self._leave = Operation("leave", self._note_return, effect=Effect.CONTROLS, arity=(1, 1))
        self._expression_position = 0
        if is_list(registers := bindings(host.globals.frame).get(symbol("all-regs"))):
            self.all_registers = tuple(each.name for each in elements(registers) if isinstance(each, Symbol))

    def compile_top_level(self, form: Form, target: str, linkage: Linkage) -> Code:
        expression = Expression(form, self.host.expander)
        self._origins = Origins(expression)
        onward = linkage.name if isinstance(linkage, LabelRef) else linkage.value
        with self._inside_compiler():
            sequence = self._call_compile(expression.datum, symbol(target), symbol(onward), form.span)
            needs, modifies, statements = self._parts_of(sequence, form.span)
        try:
            code = self._origins.code_of(needs, modifies, elements(statements))
            for mistake in find_mistakes(code.statements(), {**OPERATIONS, **self.own_operations}, [onward]):
                raise mistake
        except Mistake as mistake:
            mistake.message += f" [{mistake.code}]"
            mistake.hints.append(f"this is in the code that {self.name} made for this expression")
            raise
        self.procedures += self._origins.procedures
        return code

    def _call_compile(self, datum: Value, target: Symbol, linkage: Symbol, span: Span) -> Value:
        """Call `compile`. For as long as that takes, the name means a procedure that also records each call."""
        frame = self.host.globals.frame
        own = lookup_variable_value(COMPILE, frame)
        if not is_procedure(own):
            raise Error(f"{self.name} must define compile as a procedure, but it is {brief(own)}")
        arguments = _arguments_for(own, datum, target, linkage)
        self._expression_position = next(position for position, each in enumerate(arguments) if each is datum)
        recording = self._call(self._make_recording, [own, self._enter, self._leave], span)
        set_variable_value(COMPILE, recording, frame)
        try:
            return self._call(recording, arguments, span)
        finally:
            set_variable_value(COMPILE, own, frame)

    def _note_call(self, arguments: Value) -> Value:
        self._origins.enter(next(iter(list(elements(arguments))[self._expression_position :]), NIL))
        return UNSPECIFIC

    def _note_return(self, sequence: Value) -> Value:
        return self._origins.leave(sequence)

    def _parts_of(self, sequence: Value, span: Span) -> list[Value]:
        """The three parts of an instruction sequence, as the compiler's own selectors give them."""
        selectors = [lookup_variable_value(symbol(name), self.host.globals.frame) for name in SELECTORS]
        try:
            parts = [self._call(selector, [sequence], span) for selector in selectors]
        except Error as error:
            if error.span and not error.span.source.built_in and error.span is not span:
                raise
            parts = []
        if not parts or not all(map(is_list, parts)):
            hint = "a code generator returns (make-instruction-sequence needs modifies statements), with three lists"
            raise Error(f"{self.name} gave {brief(sequence)}, which is not an instruction sequence", span, hints=[hint])
        return parts

    def _call(self, procedure: Value, arguments: Sequence[Value], span: Span) -> Value:
        return call_nested(self.host, procedure, arguments, Site(span))[0]

    @contextmanager
    def _inside_compiler(self) -> Iterator[None]:
        """Add what was being compiled to any error, whose own place is in the compiler's file."""
        try:
            yield
        except Exit:
            raise Error(f"{self.name} called exit while it was compiling this", self._origins.span) from None
        except Error as error:
            error = as_mistake_in_compiler(error, self.host)
            if error.span and error.span.source.built_in:
                error.hints.append("this line is in a built-in compiler, which schemec compiler prints")
                if self._origins.odd_result:
                    error.hints.append(f"{self._origins.odd_result}, which is not an instruction sequence")
            if error.span is not self._origins.span:
                error.hints.append(f"{self.name} was compiling {self._origins.describe_current()}")
            raise error from None


def as_mistake_in_compiler(error: Error, host: Host) -> Error:
    """An error of the compiler's own, in a form that keeps its hints, and that no handler of the program can catch."""
    if isinstance(error, Unbound):
        error.explain(host.expander.keywords())
    if not isinstance(error, SchemeError):
        return error
    return Error(error.message, error.span, hints=error.hints, kind=error.kind, arguments=error.arguments)


def _arguments_for(compile: Value, datum: Value, target: Symbol, linkage: Symbol) -> list[Value]:
    """The book's three arguments, and an empty compile-time environment for any further parameter (exercise 5.40).

    The environment goes last, unless the names of the parameters show that it comes earlier.
    """
    signature = signature_of_procedure(compile)
    names = [name.name for name in signature.names[: signature.required]] if signature else []
    if len(names) > 3 and "target" in names[1:] and "linkage" in names[1:]:
        return [datum, *({"target": target, "linkage": linkage}.get(name, NIL) for name in names[1:])]
    return [datum, target, linkage, *[NIL] * (len(names) - 3)]
