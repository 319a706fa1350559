"""A command of schemec's that has a prompt, on a pseudo-terminal."""

import os
import sys

import pexpect

UP, ENTER, TAB = "\x1b[A", "\r", "\t"


class Terminal(pexpect.spawn):
    def __init__(self, prompt, arguments, variables):
        environment = {**os.environ, "TERM": "xterm", **variables}
        command = ["-m", "schemec", *map(str, arguments)]
        super().__init__(sys.executable, command, env=environment, encoding="utf-8", timeout=60)
        self.prompt = prompt

    def enter(self, keys, answer):
        self.send(keys + ENTER)
        self.expect_exact(answer)
        self.expect_exact(self.prompt)

    def leave(self):
        self.sendeof()
        self.expect(pexpect.EOF)
        self.close()
        assert self.exitstatus == 0
