"""The commands that move a run."""

from toolchain.interactive.debugger.commands.arguments import number_in
from toolchain.interactive.debugger.commands.table import command
from toolchain.interactive.debugger.console import Console

_MOVING = "Moving"


@command(_MOVING, "step [N]", "s", "step", "step 20", repeats=True)
def _step(console: Console, text: str) -> None:
    """Carry out one instruction, or N."""
    steps = number_in(text, 1)
    console.move_on(lambda: console.debugger.step(steps))


@command(_MOVING, "next [N]", "n over", "next", "next 5", repeats=True)
def _next(console: Console, text: str) -> None:
    """Step, but over a call rather than into it.

    A call is a jump just after a label has been put in a register such as continue. A tail call is only a jump. Over
    vector memory, a collection is passed over too. So are a machine that the program starts, and its operations.
    """
    console.move_on(console.debugger.step_over, number_in(text, 1))


@command(_MOVING, "line [N]", "", "line", repeats=True)
def _line(console: Console, text: str) -> None:
    """Run until the line of the source changes."""
    console.move_on(console.debugger.step_line, number_in(text, 1))


@command(_MOVING, "finish [N]", "f out", "finish", "finish 3", repeats=True)
def _finish(console: Console, text: str) -> None:
    """Run until the current call has returned.

    To the evaluator each subexpression is a call. Outside any call, this runs to the end of the machine that the
    program has started, of the top-level form, or of the collection.
    """
    console.move_on(console.debugger.finish, number_in(text, 1))


@command(_MOVING, "continue [N]", "c run proceed", "continue", "continue 3", repeats=True)
def _continue(console: Console, text: str) -> None:
    """Run to the next stop, or the Nth, or until Ctrl-C."""
    console.move_on(console.debugger.proceed, number_in(text, 1), past_points=True)


@command(_MOVING, "back [N]", "u undo reverse-step", "back", "back 1000", repeats=True)
def _back(console: Console, text: str) -> None:
    """Undo one instruction, or N.

    Registers, stack, counts and data are all as they were, as far back as the start. Going forward again prints
    nothing twice, and gets the same input, random numbers and times.
    """
    steps = number_in(text, 1)
    console.move_back(lambda: console.debugger.back(steps))


@command(_MOVING, "reverse", "rc reverse-continue", "reverse", repeats=True)
def _reverse(console: Console, text: str) -> None:
    """Continue backwards, to the last stop or the start."""
    console.move_back(console.debugger.proceed_backwards)


@command(_MOVING, "goto STEP", "", "goto 120")
def _goto(console: Console, text: str) -> None:
    """Go to a step by its number, past any breakpoints."""
    time = number_in(text, least=0)
    console.move(lambda: console.debugger.go_to(time))


@command(_MOVING, "restart", "", "restart")
def _restart(console: Console, text: str) -> None:
    """Go back to step 0."""
    _goto(console, "0")
