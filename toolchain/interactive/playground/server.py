"""The server of `schemec play`: the front end's files, and a way for it to reach the worker and the followed file.

It listens on loopback only. Every address starts with a secret token, which keeps out the machine's other users. The
Host must be its own, which keeps out a site whose name has been pointed at loopback, and so must any Origin.
"""

import json
import os
import secrets
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import Any

from toolchain.interactive.playground.assets import front_end
from toolchain.interactive.playground.followed_file import FollowedFile
from toolchain.interactive.playground.worker import Worker

_LARGEST_BODY = 16 * 1024 * 1024
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "json": "application/json"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'self'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Server(ThreadingTCPServer):
    daemon_threads = True
    allow_reuse_address = os.name == "posix"  # on Windows, it would let two servers have one port
    request_queue_size = 32

    def __init__(self, port: int, file: FollowedFile | None) -> None:
        self.worker: Worker | None = None
        super().__init__(("127.0.0.1", port), _Handler)
        self.worker = Worker()
        self.file = file
        self.host = f"127.0.0.1:{self.server_address[1]}"
        self.token = secrets.token_urlsafe(18)
        self.files = front_end("server", file.description() if file else None)
        self.latest: dict[str, int] = {}  # the number of the latest request from each open page

    @property
    def address(self) -> str:
        return f"http://{self.host}/{self.token}/"

    def server_close(self) -> None:
        super().server_close()
        if self.worker:
            self.worker.close()


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 30  # seconds, for each read or write
    disable_nagle_algorithm = True

    def handle(self) -> None:
        with suppress(OSError):  # the page has gone
            super().handle()

    def log_message(self, format: str, *args: Any) -> None:
        """Nothing is logged: there is a request for each keystroke, and each has the token in it."""

    def do_GET(self) -> None:
        if (name := self._admitted_name()) is None:
            return
        name = name or "index.html"
        if name in self.server.files:
            self._reply(HTTPStatus.OK, self.server.files[name], _TYPES[name.rpartition(".")[2]])
        else:
            self._reply(HTTPStatus.NOT_FOUND, "There is no such page.")

    def do_POST(self) -> None:
        if (name := self._admitted_name()) is None:
            return
        file = self.server.file
        match name, self._body():
            case "run", {"page": str(page), "number": int(number), "request": request}:
                self._run(page, number, request)
            case "file", {"version": str(version)} if file:
                self._reply(HTTPStatus.OK, json.dumps(file.news(version)), _TYPES["json"])
            case "save", {"version": str(version), "text": str(text)} if file:
                self._reply(HTTPStatus.OK, json.dumps(file.save(text, version)), _TYPES["json"])
            case _:
                self._reply(HTTPStatus.BAD_REQUEST, "This is not a request that the playground makes.")

    def _admitted_name(self) -> str | None:
        """The part of the path after the token. If the request is refused, that is the reply, and this is None."""
        host, origin = self.server.host, f"http://{self.server.host}"
        token, slash, name = self.path.partition("?")[0].removeprefix("/").partition("/")
        is_ours = self.headers.get_all("Host") == [host] and self.headers.get_all("Origin", [origin]) == [origin]
        if is_ours and slash and secrets.compare_digest(token.encode(), self.server.token.encode()):
            return name
        self._reply(HTTPStatus.FORBIDDEN, "Open the address that schemec play printed. It is new each time.")
        return None

    def _body(self) -> object:
        """The request's JSON, or None if it has none that can be read."""
        with suppress(ValueError, RecursionError):
            if 0 <= (length := int(self.headers.get("Content-Length", ""))) <= _LARGEST_BODY:
                return json.loads(self.rfile.read(length))
        return None

    def _run(self, page: str, number: int, request: object) -> None:
        """Send the parts of the answer as they come. A later request from the same page cancels this one."""
        latest, worker, has_gone = self.server.latest, self.server.worker, False
        latest[page] = max(number, latest.get(page, number))

        def send(line: bytes) -> None:
            nonlocal has_gone
            try:
                self.wfile.write(line)
            except OSError:
                has_gone = True

        assert worker
        self._start_reply(HTTPStatus.OK, "application/x-ndjson")
        worker.answer(request, lambda: has_gone or latest[page] > number, send)

    def _reply(self, status: HTTPStatus, text: str, kind: str = "text/plain") -> None:
        self._start_reply(status, kind)
        self.wfile.write(text.encode())

    def _start_reply(self, status: HTTPStatus, kind: str) -> None:
        self.send_response(status)
        for name, value in {"Content-Type": f"{kind}; charset=utf-8", **_HEADERS}.items():
            self.send_header(name, value)
        self.end_headers()
