import os

import pytest

from runtime.data.errors import FileError, LimitError, ReadError
from runtime.text.files import LARGEST_SOURCE, decode_source, read_source, source_from_text
from runtime.text.printer import write
from runtime.text.reader import read_all
from runtime.text.writing import replace_file


def forms(content):
    return [(write(datum), span.line) for datum, span in read_all(decode_source("test.scm", content))]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(mark, encoding) for mark in ("", "\ufeff") for encoding in ("utf-8", "utf-16-le", "utf-16-be")]
    + [("\ufeff", "utf-32-le")],
)
def test_unicode_in_any_form_is_the_same_text(mark, encoding, line_end):
    text = '; 階乗\n(display "é")\n'
    assert decode_source("test.scm", (mark + text.replace("\n", line_end)).encode(encoding)).text == text


@pytest.mark.parametrize(
    ("comment", "encoding"), [("déjà vu", "latin-1"), ("表示ソ", "shift_jis"), ("联通阶乘", "gbk"), ("功能", "big5")]
)
def test_a_code_page_does_no_harm_in_comments(comment, encoding):
    content = f"; {comment}\n(a #| {comment} |# b) ;{comment}\nc".encode(encoding)
    assert forms(content) == [("(a b)", 2), ("c", 3)]
    assert "\ufffd" in decode_source("test.scm", content).text


@pytest.mark.parametrize("code", [b'"caf\xe9"', b"cafe\xe9", b"  #\\\xe9", b'"abc\xa0"'])
def test_a_code_page_elsewhere_is_never_guessed(code):
    with pytest.raises(ReadError, match="not UTF-8") as caught:
        forms(b"; \xe9\n" + code)
    assert (caught.value.line, caught.value.column) == (2, 5)


def test_a_code_page_that_looks_like_utf8_in_places_is_not_taken_for_it():
    with pytest.raises(ReadError, match="not UTF-8"):
        forms('; 阶乘\n"模"'.encode("gbk"))


def test_a_declared_code_page_is_used():
    assert forms(b'; -*- coding: latin-1 -*-\n"caf\xe9"') == [('"café"', 2)]


def test_utf8_with_a_stray_byte_in_a_comment_is_still_utf8():
    assert forms(b"; \xe9\n" + '"λλλ"'.encode()) == [('"λλλ"', 2)]


def test_windows_spaces_are_spaces_and_its_quotes_are_named():
    assert forms(b"(a\xa0b)\r\n\x1a") == [("(a b)", 1)]
    with pytest.raises(ReadError, match="curly double quote"):
        forms(b"(display \x93a\x94)")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\x7fELF\x02\x01\x01" + bytes(100), "binary"),
        (b"\xff\xfe(\0a", "damaged UTF-16"),
        (b'#reader(lib"read.ss""wxme")WXME0109 ## ', "Save Definitions As Text"),
        (b"{\\rtf1\\ansi (a)}", "rich text"),
        (b"%PDF-1.7", "PDF"),
    ],
)
def test_what_is_not_plain_text_is_named(content, words):
    with pytest.raises(FileError, match=words):
        forms(content)


def test_size_has_a_limit(tmp_path):
    path = tmp_path / "large.scm"
    path.write_bytes(b" " * LARGEST_SOURCE)
    assert read_all(read_source(str(path))) == []
    os.truncate(path, 4 * LARGEST_SOURCE)
    with pytest.raises(LimitError, match="16 MB"):
        read_source(str(path))
    with pytest.raises(LimitError, match="16 MB"):
        source_from_text("text", " " * (LARGEST_SOURCE + 1))


@pytest.mark.parametrize("typed", ["fbi.scm", "fib", "FIB.SCM"])
def test_a_missing_file_gets_a_near_name(tmp_path, typed):
    (tmp_path / "fib.scm").touch()
    if (tmp_path / typed).exists():
        pytest.skip("this file system ignores case")
    with pytest.raises(FileError, match="no such file") as caught:
        read_source(str(tmp_path / typed))
    assert caught.value.hints == [f"did you mean {tmp_path / 'fib.scm'}?"]


def test_a_directory_or_an_impossible_name_is_refused(tmp_path):
    with pytest.raises(FileError, match="is a directory"):
        read_source(str(tmp_path))
    with pytest.raises(FileError, match="cannot read"):
        read_source("a\0b")
    for path in (tmp_path, tmp_path / "missing" / "out"):
        with pytest.raises(FileError, match="cannot write"):
            replace_file(str(path), "text")


def test_replacing_a_file_keeps_its_mode_and_its_links(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    replace_file(str(target), "old")
    target.chmod(0o640)
    link.symlink_to(target)
    replace_file(str(link), "λ\n")
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == ("λ\n".encode(), 0o640)
    assert sorted(os.listdir(tmp_path)) == ["link", "target"]


def test_a_failed_write_loses_nothing(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    target = tmp_path / "target"
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(FileError, match="no space left"):
        replace_file(str(target), "new")
    assert (target.read_text(), os.listdir(tmp_path)) == ("old", ["target"])
