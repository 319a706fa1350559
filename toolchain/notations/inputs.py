"""Reading the values that --set gives to a machine's registers."""

from collections.abc import Iterable

from runtime.data.errors import Error
from runtime.data.values import Value
from runtime.text.files import source_from_text
from runtime.text.printer import brief
from runtime.text.reader import plain, read_all


def parse_inputs(assignments: Iterable[str], *, fold_case: bool = False) -> dict[str, Value]:
    """What options like `--set a=206` say. A datum is not evaluated, so a quote before it is dropped."""
    inputs = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        name = name.strip().lower() if fold_case else name.strip()
        if not (name and equals):
            raise Error(f"--set needs REG=DATUM, but has {assignment}", hints=["for example: --set n=10"])
        data = read_all(source_from_text(f"--set {name}", text.strip().removeprefix("'")), fold_case=fold_case)
        if not data:
            raise Error(f"--set {name}= has no value", hints=[f"for example: --set {name}=10"])
        if len(data) > 1:
            hint = f"a list needs parentheses, and the shell needs quotes: --set '{name}=(1 2 3)'"
            if "=" in text:
                hint = "each register needs a --set of its own, as in --set a=206 --set b=40"
            raise Error(f"--set {name} takes one datum, but {brief(data[1][0])} is a second", data[1][1], hints=[hint])
        inputs[name] = plain(data[0][0])
    return inputs
