"""A user's evaluator together with the operations that its file defines.

The book keeps an evaluator in Scheme: some definitions, a list of operations and a call of `make-machine`. Such a file
is rehearsed, which makes the machine but does not start it. Its procedures stay in the rehearsal's session, so they add
nothing to the program's counts.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TextIO

from runtime.data.errors import Error, warn
from runtime.data.source import Span
from runtime.data.values import Value, symbol
from runtime.evaluator.controllers import EVALUATORS, complete_forms, read_controller_file
from runtime.evaluator.derived import KEYWORDS
from runtime.machine.assembler import raise_together
from runtime.machine.context import Context
from runtime.machine.instructions import Label, Op, Statement, Test, expression_of
from runtime.machine.notation import head_of
from runtime.machine.operations import Effect, Operation
from runtime.table import OPERATIONS
from toolchain.linker.evaluators import ENTRY, evaluator_statements
from toolchain.linker.ignored_redefinitions import warn_of_ignored_redefinitions
from toolchain.linker.operations.book_support import definitions_for
from toolchain.linker.operations.user_operations import GLOBAL_ENVIRONMENT, NestedCall, operations_defined_in
from toolchain.linker.rehearsal import Rehearsal
from toolchain.linker.rehearsal_warnings import warn_of_unused_parts
from toolchain.linker.session import Session
from toolchain.linker.settings import Settings
from toolchain.notations.controllers import read_controller
from toolchain.syntax.mentions import symbols_in
from toolchain.syntax.programs import read_forms

_REACH_THE_EVALUATOR = ("quote", "set!", "define", "if", "lambda", "begin", *KEYWORDS)


class EvaluatorFile(NamedTuple):
    statements: Sequence[Statement]
    operations: Mapping[str, Operation]  # those that the file adds or replaces


def read_evaluator(settings: Settings, warnings: TextIO, program: Context | None = None) -> EvaluatorFile:
    """The evaluator that the settings ask for. `program` is the context that it will run in, if it will run."""
    if settings.evaluator in EVALUATORS:
        return EvaluatorFile(evaluator_statements(settings, warnings), {})
    source = settings.controller or read_controller_file(settings.evaluator)
    settings = replace(settings, controller=source)
    forms = complete_forms(read_forms(source, settings.fold_case, warnings))
    is_register_code = any(datum is symbol(ENTRY) for datum, _ in forms)
    controller = read_controller(forms)
    scheme = controller.definitions if is_register_code or Label(ENTRY) in controller.statements else forms
    if not scheme:
        return EvaluatorFile(evaluator_statements(settings, warnings), {})
    rehearsal = Rehearsal([*_support_for(scheme), *scheme], settings)
    rehearsal.run()
    machines = (each.machine for each in reversed(rehearsal.machines))
    machine = next((each for each in machines if Label(ENTRY) in each.controller.statements), None)
    warn_of_unused_parts(rehearsal, machine, rehearsal.own_simulator, warnings)
    warn_of_ignored_redefinitions(scheme, settings.fold_case, warnings)
    if machine:
        raise_together(machine.controller.mistakes)
    statements = machine.controller.statements if machine else evaluator_statements(settings, warnings)
    if program:
        rehearsal.session.context.global_frame = program.global_frame
    operations = operations_defined_in(rehearsal.session, machine.procedures if machine else None)
    if program:
        rehearsal.go_live(program)
    if (test := operations.get("self-evaluating?")) and test is not OPERATIONS["self-evaluating?"]:
        operations["self-evaluating?"] = _with_expanders_constants(rehearsal.session, test)
    return EvaluatorFile(statements, operations)


def install_evaluator(session: Session) -> None:
    """Make a session use the evaluator of its settings, which is in a file. The operations of --ops come first."""
    settings, warnings = session.settings, session.context.stderr
    statements, own = read_evaluator(settings, warnings, session.context)
    if GLOBAL_ENVIRONMENT in own and settings.memory:
        message = f"{settings.evaluator} keeps a global environment of its own, which cannot be in vector memory"
        raise Error(message, hints=["leave out --memory"])
    session.controller = statements
    if own:
        given = session.operations
        session.operations = {**given, **{name: own[name] for name in own if given.get(name) is OPERATIONS.get(name)}}
    _warn_of_expanded_forms(statements, session)


def _support_for(forms: Sequence[tuple[Value, Span]]) -> list[tuple[Value, Span]]:
    """The definitions from the book's support files that some forms mention, unless they load those files.

    The global environment is not among them, since it must be made after the file's own definitions.
    """
    if any(head_of(datum) == "load" and "ch5-eceval-support" in span.text for datum, span in forms):
        return []
    return definitions_for(set().union(*(symbols_in(datum) for datum, _ in forms)), [symbol("the-global-environment")])


def _with_expanders_constants(host: Session, test: Operation) -> Operation:
    """A `self-evaluating?` that also accepts the constants into which `and`, `when` and other macros expand.

    The book's accepts only numbers and strings.
    """
    call = test.function if isinstance(test.function, NestedCall) else NestedCall(host, test.name, test)
    function = replace(call, accepts_constants=True)
    return Operation(test.name, function, effect=Effect.CONTROLS, arity=(1, 1), uses_context=True)


def _warn_of_expanded_forms(statements: Sequence[Statement], session: Session) -> None:
    """Warn of each test for a form such as `unless`, which the expander rewrites before the evaluator can see it."""
    for statement in statements:
        test = expression_of(statement)
        if isinstance(statement, Test) and isinstance(test, Op) and test.name not in OPERATIONS:
            keyword = test.name.removesuffix("?")
            if keyword not in _REACH_THE_EVALUATOR and keyword in session.expander.keywords():
                message = f"{keyword} is a macro, which is expanded before the evaluator runs, so this test never holds"
                hint = f"give your form another keyword, or run {session.settings.evaluator} as a program"
                warn(session.context.stderr, message, statement.span, [hint])
