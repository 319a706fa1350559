"""The commands of the prompt. Each starts with a comma, and its name may be shortened to any prefix."""

from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import NamedTuple

from runtime.data.errors import Error, Exit, suggestions
from runtime.data.values import Symbol, Value, elements
from runtime.machine.instructions import Goto, Label, LabelRef, Statement
from toolchain.compiler.generators import NEXT, VAL
from toolchain.interactive.repl.state import Form, State
from toolchain.linker.session import load_compiler, new_expander
from toolchain.linker.settings import MODES
from toolchain.reports.listing import listing, statement_line
from toolchain.syntax.languages import is_import
from toolchain.syntax.loading import name_defined_by

_KEYS = """
Enter evaluates a finished form, and indents the next line of an unfinished one. Alt-Enter always starts a line.
Tab completes a name. Up and Ctrl-R find earlier entries. Ctrl-C stops a computation, and Ctrl-D leaves."""


class Command(NamedTuple):
    act: Callable[[State, Form | None], None]
    summary: str
    argument: str = ""
    choices: Sequence[str] = ()


def execute_command(state: State, forms: Sequence[Form]) -> None:
    """Execute a command. The first form is its name, which the reader has read as `(unquote name)`."""
    (datum, span), *arguments = forms
    name = _choice((list(elements(datum))[-1], span), list(COMMANDS), "command", prefix=",")
    command = COMMANDS[name]
    if extra := arguments[1 if command.argument else 0 :]:
        raise Error(f"this is too much for ,{name}", extra[0][1], hints=[f"the form is {_usage(name)}"])
    command.act(state, arguments[0] if arguments else None)


def command_hint(datum: Value) -> str | None:
    """A hint for an unbound variable that is the name of a command without its comma, or else None."""
    if isinstance(datum, Symbol) and datum.name in COMMANDS:
        return f"a command starts with a comma: ,{datum.name}"
    return None


def _choice(form: Form, choices: Sequence[str], what: str, prefix: str = "") -> str:
    """The one choice that starts with the word in `form`. It is an error if there is not exactly one."""
    word, span = form
    matches = [each for each in choices if isinstance(word, Symbol) and each.startswith(word.name)]
    if len(matches) == 1:
        return matches[0]
    written = [prefix + each for each in choices]
    hints = suggestions(span.text, written) or [f"choose from {' '.join(written)}"]
    raise Error(f"there is no {what} {span.excerpt()}", span, hints=hints)


def _usage(name: str) -> str:
    return f",{name} {COMMANDS[name].argument}".rstrip()


def _help(state: State, argument: Form | None) -> None:
    state.say("\n".join([*(f"{_usage(name):22}{command.summary}" for name, command in COMMANDS.items()), _KEYS]))


def _mode(state: State, argument: Form | None) -> None:
    if argument:
        state.session.mode = _choice(argument, MODES, "mode")
    state.say(f"; mode {state.session.mode}")


def _listing(state: State, argument: Form | None) -> None:
    form = argument or state.last_form
    if form is None:
        raise Error("nothing has been evaluated yet", hints=["give a form, as in ,listing (f x)"])
    if argument and isinstance(argument[0], Symbol):
        if argument[0] not in state.definitions and (own := _procedure_in(state.loaded_code, argument[0].name)):
            state.say("\n".join(map(statement_line, own)))
            return
        form = state.definitions.get(argument[0], form)
    expander = state.session.expander
    name = name_defined_by(form[0], in_any_way=True)
    if is_import(form[0]) or (
        name and (name.name in expander.keywords() or form[0].car.name.startswith("define-syntax"))
    ):
        expander = new_expander()  # a scratch one, so that a listing imports nothing, and defines or shadows no macro
    compiler = load_compiler(state.session.settings)  # a new one, so that its labels are numbered from the start
    code = compiler.compile_top_level(expander.expand(*form, keep=compiler.native_forms), VAL, NEXT)
    state.say(listing(code).rstrip("\n"))


def _procedure_in(statements: Sequence[Statement], name: str) -> Sequence[Statement]:
    """The code of a procedure in a listing: from its entry up to the label to which the code before it jumps."""
    entries = [index for index, each in enumerate(statements) if isinstance(each, Label) and each.procedure == name]
    if not entries:
        return []
    match statements[entries[-1] - 1]:
        case Goto(LabelRef(after)):
            return list(takewhile(lambda each: each != Label(after), statements[entries[-1] :]))
    return statements[entries[-1] :]


def _statistics(state: State, argument: Form | None) -> None:
    wanted = _choice(argument, ("on", "off"), "setting") == "on" if argument else not state.shows_statistics
    state.shows_statistics = wanted
    state.say(f"; statistics {'on' if wanted else 'off'}")


def _quit(state: State, argument: Form | None) -> None:
    raise Exit(0)


COMMANDS = {
    "help": Command(_help, "Show this."),
    "mode": Command(_mode, "Run what follows interpreted, mixed or compiled.", "[MODE]", MODES),
    "listing": Command(_listing, "Show the code of a form, of a name's definition, or of the last form.", "[FORM]"),
    "stats": Command(_statistics, "Show or hide the statistics after each value.", "[on|off]", ("on", "off")),
    "quit": Command(_quit, "Leave."),
}
