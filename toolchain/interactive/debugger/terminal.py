"""The debugger's prompt on a terminal. The program's own input is edited as at the REPL."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TextIO, TypeAlias

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.shortcuts import CompleteStyle

from toolchain.interactive.repl.entries import Screen
from toolchain.interactive.repl.terminal import Editor, History, history_path

Choices: TypeAlias = Callable[[list[str]], Iterable[str]]


class CommandEditor(Editor):
    def __init__(self, stream: TextIO, screen: Screen, prompt: str, choices: Choices) -> None:
        super().__init__(stream, screen)
        self._commands: PromptSession[str] = PromptSession(
            prompt,
            output=self._lines.output,
            history=History(history_path("debugger-history")),
            completer=_Words(choices),
            complete_style=CompleteStyle.READLINE_LIKE,
            complete_while_typing=False,
        )

    def read_command(self) -> str:
        """The next command line, or the empty string at the end of input."""
        with suppress(EOFError):
            return self._commands.prompt() + "\n"
        return ""

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        """A line of input for the program. If the program has printed no prompt, `input>` shows that it is waiting."""
        self._screen.last_line = self._screen.last_line or "input> "
        return super().readline(size)


class _Words(Completer):
    def __init__(self, choices: Choices) -> None:
        self._choices = choices

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterable[Completion]:
        before, _, word = document.text_before_cursor.rpartition(" ")
        choices = sorted(set(self._choices(before.split())))
        return [Completion(choice, -len(word)) for choice in choices if choice.startswith(word)]
