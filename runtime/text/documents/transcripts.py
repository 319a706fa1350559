"""Taking the input out of a pasted session with a REPL, which may have parts of an ordinary program around it.

The text is read from the top as a program. At a prompt, the input runs until its brackets close. What follows is
output, until the next prompt or until the program goes on.
"""

import re

from runtime.text.documents.extracts import Extract, Omissions
from runtime.text.documents.layout import end_of_forms, next_line
from runtime.text.documents.vocabulary import Vocabulary, head_at, is_declaration, is_name

PROMPT = re.compile(
    r"""[ \t]*+(?:
        (?P<heading> ;++[ ]*+[\w/-]+?-Eval[ ]input:?[ \t]*+(?:\n\s*+)? )       # the book's driver loops
      | (?: (?P<mit> (?:\d++[ ])?\]=> | \d++[ ]error> )
          | (?P<word> interpreted> | compiled> | mixed>                        # schemec
                    | racket@[^\s>]*+> | "?[\w./-]+\.rkt"?> | scheme@\(\S+\)(?:[ ]\[\d+\])?> | guile> | gosh> )
          | >                                                                  # Racket
        ) (?: [ \t\xa0]++ | (?=[(\n]) | \Z )
    )""",
    re.VERBOSE,
)
_ANSWER = re.compile(
    r"[ \t]*+(?:(?P<heading>;++ *+(?:[\w/-]+?-Eval value:?|There are no more values of)[ \t]*+)"
    r"|;(?:Value|No value|Unspecified return value|Quit!)|; pushes \d)"
)
_BANNER = re.compile(r"Welcome to (?:Dr)?Racket|Language: |MIT/GNU Scheme |GNU Guile \d|\$ \w")
_REPL_COMMAND = re.compile(r",\w|try-again\s|\(restart \d+\)")
_TRACE = re.compile(r">\(.*+\n(?:(?:>[>( ]|< ).*+\n)*+<\S.*+\n?")  # what racket/trace prints for one call
_LATE_PROMPT = re.compile(r"[^\n>]*+> (?=\()")  # Racket's, after output that did not end its line
_STATISTICS = "total-pushes"


def inputs_of(extract: Extract, vocabulary: Vocabulary, omissions: Omissions) -> Extract | None:
    """The code of a transcript, or None if the text is not one."""
    transcript = _Transcript(extract.text, vocabulary)
    if not transcript.has_input:
        return None
    for message, offset in transcript.passed_over:
        omissions.add_from(extract, message, offset)
    return Extract.of_lines(extract.part(*each) for each in transcript.code)


class _Transcript:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self._text = text
        self._vocabulary = vocabulary
        self._has_headings = self._shows_a_value()
        self.has_input = False
        self.code: list[tuple[int, int]] = []
        self.passed_over: list[tuple[str, int]] = []
        position = 0
        while position < len(text):
            if prompt := self._prompt_at(position):
                position = self._exchange(prompt.end(), prompt["mit"] is not None)
            elif _BANNER.match(text, position):
                position = self._skip_output(position, has_answer=False)
            else:
                position = self._keep(position, end_of_forms(text, position))

    def _shows_a_value(self) -> bool:
        """Whether a driver loop's output is there as it was printed.

        Headings such as `;;; EC-Eval input:` are comments. If the values are comments too, the file is a program.
        """
        for heading in re.finditer(r"(?m)^[ \t]*+;.*-Eval value:?[ \t]*+\n(?=[ \t]*+[^\s;])", self._text):
            if not self._vocabulary.starts_code(head_at(self._text, heading.end())):
                return True
        return re.search(rf"(?m)^[ \t]*+\({_STATISTICS} = \d", self._text) is not None

    def _prompt_at(self, position: int) -> re.Match[str] | None:
        prompt = PROMPT.match(self._text, position)
        if prompt and ((prompt["heading"] and not self._has_headings) or prompt["word"] in self._vocabulary.defined):
            return None
        return prompt

    def _keep(self, start: int, end: int | None) -> int:
        """Add some code, and return where to go on from.

        Code that is never closed is kept as far as its lines are indented, and ends the transcript. The reader will
        report it.
        """
        resume = len(self._text) if end is None else end
        if end is None:
            end = next_line(self._text, start)
            while self._text[end : end + 1].isspace() and not self._prompt_at(end):
                end = next_line(self._text, end)
        if self.code and self.code[-1][1] == start:
            start = self.code.pop()[0]
        self.code.append((start, end))
        return resume

    def _exchange(self, start: int, is_mit: bool) -> int:
        """Take the input that follows a prompt, and skip its output."""
        text = self._text
        if _ANSWER.match(text, start):
            return self._skip_output(start)
        if text[start : start + 1] in ("", "\n", ";"):
            self.has_input |= is_mit
            return self._after_empty_prompt(start) if is_mit else next_line(text, start)
        self.has_input = True
        if _REPL_COMMAND.match(text, start):
            self.passed_over.append(("this is a command to a REPL, and is not run", start))
            return self._skip_output(next_line(text, start))
        end = self._keep(start, end_of_forms(text, start, output_may_follow=True))
        return self._skip_output(end, is_silent=is_declaration(head_at(text, start)))

    def _after_empty_prompt(self, position: int) -> int:
        """Input may start on the line below the prompt. So may the words with which MIT Scheme leaves."""
        text = self._text
        while position < len(text) and text[position].isspace():
            position += 1
        if self._prompt_at(position) or not head_at(text, position):
            return self._skip_output(position)
        return self._exchange(position, is_mit=True)

    def _skip_output(self, position: int, *, is_silent: bool = False, has_answer: bool = True) -> int:
        """The start of the next prompt or of the next part of the program.

        `is_silent` says that the input was a definition, which prints nothing, so that code may follow at once.
        `has_answer` is false for a banner, which no line with a value can belong to.
        """
        text = self._text
        answer = self._answer_after(position) if has_answer else None
        may_be_code, is_answered = is_silent, False
        while position < len(text):
            if (trace := _TRACE.match(text, position)) and not is_silent:
                position = trace.end()
                continue
            if self._prompt_at(position):
                break
            late = _LATE_PROMPT.match(text, position)
            if late and not re.search("[;(]", late[0]) and self._vocabulary.starts_code(head_at(text, late.end())):
                return late.end() - len("> ")
            if position == answer:
                position, is_answered = self._after_answer(position), True
                continue
            head, line = head_at(text, position), text[position : next_line(text, position)]
            is_code = self._vocabulary.starts_code(head)
            if is_name(head) and head != _STATISTICS:
                if is_answered or (is_code and may_be_code and (answer is None or is_silent)):
                    break
                if is_code or (may_be_code and answer is None):
                    self.passed_over.append(("this is taken for output, and is not run", position))
            elif (answer is None or is_answered) and line.lstrip().startswith(("#|", "#;", "#lang ")):
                break
            if not line.lstrip().startswith(";"):
                may_be_code = not is_code
                is_silent &= line.isspace()
            position = self._after_output(position)
        return position

    def _answer_after(self, position: int) -> int | None:
        """The line before the next prompt that announces the value, such as `;Value: 25`, if there is one."""
        while position < len(self._text) and not self._prompt_at(position):
            if _ANSWER.match(self._text, position):
                return position
            position = next_line(self._text, position)
        return None

    def _after_answer(self, position: int) -> int:
        """The position after such a line. A driver loop prints the value itself on the line below."""
        answer, below = _ANSWER.match(self._text, position), next_line(self._text, position)
        is_below = answer and answer["heading"] and answer.end() + 1 == below and not self._prompt_at(below)
        return self._after_output(below) if is_below else below

    def _after_output(self, position: int) -> int:
        """The position after a line of output, and after the indented lines that continue a list which it opens."""
        text = self._text
        end = next_line(text, position)
        depth = text.count("(", position, end) - text.count(")", position, end)
        while depth > 0 and text.startswith((" ", "\t"), end) and not self._prompt_at(end):
            position, end = end, next_line(text, end)
            depth += text.count("(", position, end) - text.count(")", position, end)
        return end
