"""The prompt on a terminal: editing, history, bracket matching and completion, by prompt_toolkit."""

import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TextIO

from prompt_toolkit import PromptSession
from prompt_toolkit.application import get_app
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import is_searching
from prompt_toolkit.history import FileHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.key_binding.bindings.completion import display_completions_like_readline
from prompt_toolkit.layout.processors import Processor, Transformation, TransformationInput
from prompt_toolkit.layout.utils import explode_text_fragments
from prompt_toolkit.output import create_output
from prompt_toolkit.shortcuts import CompleteStyle

from runtime.data.limits import LIMITS
from toolchain.interactive.repl.commands import COMMANDS
from toolchain.interactive.repl.entries import Keyboard, Screen
from toolchain.interactive.repl.nesting import Nesting

_LAST_WORD = re.compile(r"""[^\s()\[\]'`,";@]*\Z""")
_COMMAND = re.compile(r"\s*,(?:(\S+)\s+)?")


class Editor(Keyboard):
    """A keyboard with line editing. It reads the program's input too, so that no text that is typed ahead is lost."""

    def __init__(self, stream: TextIO, screen: Screen) -> None:
        super().__init__(stream)
        self._screen = screen
        output = create_output(screen.stream)
        # Do not ask the terminal where its cursor is. Not every terminal answers, and only menus need to know.
        output.enable_cpr = False  # type: ignore[attr-defined]
        self._lines: PromptSession[str] = PromptSession(output=output)
        self._forms: PromptSession[str] = PromptSession(
            output=output,
            multiline=True,
            history=History(history_path()),
            key_bindings=_key_bindings(),
            input_processors=[MatchingBracket()],
            complete_style=CompleteStyle.READLINE_LIKE,
            complete_while_typing=False,
        )

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        prompt = self._screen.last_line
        if not prompt.isprintable() or len(prompt) >= self._lines.output.get_size().columns:
            prompt = ""
            self._screen.write("\n")
        self._screen.stream.write("\r")
        self._screen.flush()
        self._screen.last_line = ""
        if self.console:
            self.console.at_line_start = True  # as it will be when the user has pressed Enter
        with suppress(EOFError), LIMITS.get().paused():
            return self.counted(self._lines.prompt(prompt) + "\n")
        return ""

    def read_entry(self, begun: str, prompt: str, names: Callable[[], list[str]]) -> str:
        if begun and Nesting(begun).is_complete:
            return begun
        with suppress(EOFError):
            return self.counted(self._forms.prompt(prompt, default=begun, completer=Names(names)) + "\n")
        return ""


def history_path(name: str = "history") -> str:
    state = os.environ.get("XDG_STATE_HOME") or os.path.expanduser(os.path.join("~", ".local", "state"))
    return os.path.join(state, "schemec", name)


class History(FileHistory):
    """The history of entries, kept in a file. If the file cannot be used, it is kept only until the prompt is left."""

    def load_history_strings(self) -> Iterable[str]:
        with suppress(OSError):
            return super().load_history_strings()
        return ()

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            os.makedirs(os.path.dirname(os.fspath(self.filename)), mode=0o700, exist_ok=True)
            super().store_string(string)


class Names(Completer):
    """Completes the name of a variable, a keyword, a command or a command's argument."""

    def __init__(self, names: Callable[[], list[str]]) -> None:
        self._names = names

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterable[Completion]:
        text = document.text_before_cursor
        last = _LAST_WORD.search(text)
        word = last[0] if last else ""
        candidates: Iterable[str] = self._names() if word else ()
        if command := _COMMAND.fullmatch(text[: len(text) - len(word)]):
            choices = [each.choices for name, each in COMMANDS.items() if name.startswith(command[1] or "")]
            candidates = COMMANDS if not command[1] else (choices and choices[0]) or candidates
        return [Completion(name, -len(word)) for name in candidates if name.startswith(word)]


class MatchingBracket(Processor):
    """Highlights the match of the bracket just closed, or of the one under the cursor. Strings are skipped."""

    def __init__(self) -> None:
        self._nesting = Nesting()

    def apply_transformation(self, transformation_input: TransformationInput) -> Transformation:
        document, fragments = transformation_input.document, transformation_input.fragments
        if self._nesting.text != document.text:
            self._nesting = Nesting(document.text)
        partners, cursor = self._nesting.partners, document.cursor_position
        partner = partners[cursor - 1] if partners.get(cursor - 1, cursor) < cursor else partners.get(cursor)
        if partner is not None and not get_app().is_done:
            row, column = document.translate_index_to_position(partner)
            if row == transformation_input.lineno:
                fragments = explode_text_fragments(fragments)
                column = transformation_input.source_to_display(column)
                fragments[column] = (f"{fragments[column][0]} reverse", fragments[column][1])
        return Transformation(fragments)


def _key_bindings() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("escape", "enter")
    def start_line(event: KeyPressEvent) -> None:
        nesting = Nesting(event.current_buffer.document.text_before_cursor)
        event.current_buffer.insert_text("\n" + " " * nesting.indentation())

    @keys.add("enter", filter=~is_searching)
    def enter(event: KeyPressEvent) -> None:
        if Nesting(event.current_buffer.text).is_complete:
            event.current_buffer.validate_and_handle()
        else:
            start_line(event)

    @keys.add("tab", filter=~is_searching)
    def indent_or_complete(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        margin = buffer.document.current_line_before_cursor
        if margin.strip():
            display_completions_like_readline(event)
        else:
            buffer.delete(len(buffer.document.leading_whitespace_in_current_line) - len(margin))
            buffer.delete_before_cursor(len(margin))
            buffer.insert_text(" " * Nesting(buffer.document.text_before_cursor).indentation())

    return keys
