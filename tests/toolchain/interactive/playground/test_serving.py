"""`schemec play` as a command and as a server, and the file that it follows."""

import json
import signal
import subprocess
import sys
from http.client import HTTPConnection
from urllib.request import ProxyHandler, build_opener

import pytest
from click.testing import CliRunner

from schemec.cli import schemec
from toolchain.interactive.playground.followed_file import FollowedFile
from toolchain.interactive.playground.server import Server

TWO_MACHINES = "".join(
    f"(define {name} (make-machine '(a) '() '((assign a (const 1)))))" for name in ("first", "second")
)
SLOW_LOOP = "(define big (expt 7 9000)) (let loop () (number->string big) (loop))"


def send(server, name, body=None, path=None, **headers):
    connection = HTTPConnection(server.host, timeout=120)
    data = body if body is None or isinstance(body, bytes) else json.dumps(body)
    connection.request("GET" if body is None else "POST", path or f"/{server.token}/{name}", data, headers)
    return connection.getresponse()


def run(server, text, page, number=1):
    return send(server, "run", {"page": page, "number": number, "request": {"text": text}})


def parts(response):
    return [json.loads(line)["part"] for line in response]


def test_the_command_prints_its_address_first_and_ends_at_an_interrupt(tmp_path):
    (tmp_path / "json.py").write_text("raise SystemExit('a module of the user was imported')")
    command = [sys.executable, "-P", "-m", "schemec", "play", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        try:
            address, opener = child.stdout.readline().strip(), build_opener(ProxyHandler({}))
            assert address.startswith("http://127.0.0.1:")
            assert b"<title>schemec playground" in opener.open(address).read()
            body = json.dumps({"page": "", "number": 1, "request": {"text": "1"}}).encode()
            assert "results" in parts(opener.open(address + "run", body))
        finally:
            child.send_signal(signal.SIGINT)
        output, errors = child.communicate(timeout=120)  # the worker has the same stderr, so it has ended too
    assert (child.returncode, output, len(errors.splitlines())) == (0, "", 1)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("missing.scm", 1, "cannot read missing.scm: no such file"),
        (".", 1, "it is a directory"),
        ("-", 2, "cannot take standard input"),
        ("--port 65536", 2, "65536 is not in the range"),
        ("--port {port}", 1, "cannot listen on port"),
        ("-O2", 2, "-O does not apply to play: its page has"),
    ],
)
def test_the_command_explains_what_it_cannot_do(server, arguments, status, message):
    done = CliRunner().invoke(schemec, ["play", *arguments.format(port=server.server_address[1]).split()])
    assert (done.exit_code, done.stdout) == (status, "")
    assert message in done.stderr


@pytest.mark.parametrize(
    ("text", "name", "chosen", "warning"),
    [
        (TWO_MACHINES, "second", "second", ""),
        (TWO_MACHINES, "2", "second", ""),
        (TWO_MACHINES, "third", "third", "two.scm has no machine called third"),
        (TWO_MACHINES + "(", "second", "second", "warning"),
    ],
)
def test_a_machine_is_named_as_for_any_command(tmp_path, monkeypatch, text, name, chosen, warning):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "two.scm").write_text(text)
    served = []
    monkeypatch.setattr(Server, "serve_forever", lambda server: served.append(server.file.description()["machine"]))
    done = CliRunner().invoke(schemec, ["play", f"two.scm::{name}", "--port", "0", "--no-browser"])
    assert (done.exit_code, served) == (0, [chosen])
    assert warning in done.stderr if warning else "warning" not in done.stderr


def test_a_file_called_play_is_still_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "play").write_text("(* 6 7)")
    assert "=> 42" in CliRunner().invoke(schemec, ["play"]).stdout


@pytest.mark.parametrize("body", [None, {"page": "", "number": 1, "request": {}}])
def test_only_its_own_page_is_served(server, body):
    name, port = "run" if body else "main.js", server.server_address[1]
    assert server.socket.getsockname()[0] == "127.0.0.1"
    with send(server, name, body, Origin=f"http://{server.host}") as response:
        assert response.status == 200
    for path in ("/", f"/{name}", f"/{server.token[:-1]}/{name}", f"/{server.token}x/{name}", f"/%C3%A9/{name}"):
        assert send(server, name, body, path=path).status == 403
    for host in (f"other.test:{port}", "127.0.0.1", ""):
        assert send(server, name, body, Host=host).status == 403
    for origin in ("http://other.test", "null", f"http://127.0.0.1:{port + 1}"):
        assert send(server, name, body, Origin=origin).status == 403


def test_nothing_but_the_front_end_is_served_and_wrong_requests_are_refused(server):
    assert [send(server, name).status for name in ("../server.py", "server.py", "run")] == [404] * 3
    for body in (b"{", b"\xff", b"[" * 100_000, [], {"page": 1}, {"version": "", "text": ""}):
        assert [send(server, name, body).status for name in ("run", "save", "other")] == [400] * 3


def test_a_new_request_cancels_the_old_one_of_the_same_page(server):
    old = run(server, SLOW_LOOP, "one")
    assert json.loads(old.readline())["part"] == "findings"
    new = run(server, "1", "one", 2)
    assert (parts(old), parts(new)) == ([], ["findings", "results", "views", "views"])
    assert parts(run(server, "1", "one", 1)) == []  # it was overtaken on its way
    assert "results" in parts(run(server, "1", "another", 1))


def test_a_worker_that_dies_is_replaced(server):
    doomed = run(server, SLOW_LOOP, "doomed")
    doomed.readline()
    server.worker._process.kill()
    assert parts(doomed) == ["lost"]
    assert "results" in parts(run(server, "1", "doomed", 2))


@pytest.mark.parametrize(("old", "new"), [(b"1\n", b"2\n"), (b"\xef\xbb\xbf1\r\n", b"\xef\xbb\xbf2\r\n")])
def test_saving_keeps_the_files_form(tmp_path, old, new):
    (path := tmp_path / "a.scm").write_bytes(old)
    file = FollowedFile(str(path))
    news = file.news("")
    assert (news["text"], file.news(news["version"])) == ("1\n", {"version": news["version"]})
    assert file.save("2\n", news["version"])["version"] == file.news("")["version"]
    assert path.read_bytes() == new


def test_saving_loses_nothing(tmp_path):
    (path := tmp_path / "a.scm").write_bytes(b"1 ; caf\xe9")
    file = FollowedFile(str(path))
    version = file.news("")["version"]
    assert "not in UTF-8" in file.save("2", version)["problem"]
    path.write_text("3")
    assert "has changed on disk" in file.save("2", version)["problem"]
    assert path.read_text() == "3"
    path.unlink()
    assert "no such file" in file.news(version)["problem"]
    file.save("2", version)
    assert path.read_text() == "2"
