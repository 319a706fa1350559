from pathlib import Path

import pytest

import schemec


@pytest.fixture
def mark(tmp_path, monkeypatch):
    """Marks one submission, which is a file's text or a folder's files, against the text of a cases file."""
    monkeypatch.chdir(tmp_path)

    def grade(cases, submission, name="work.scm", **limits):
        Path("cases.toml").write_text(cases, encoding="utf-8")
        path = Path("class", "work" if isinstance(submission, dict) else name)
        for file, text in submission.items() if isinstance(submission, dict) else [("", submission)]:
            (path / file).parent.mkdir(parents=True, exist_ok=True)
            (path / file).write_text(text, encoding="utf-8")
        (marks,) = schemec.grade("cases.toml", path, **limits)
        return {**marks, **{key: [case[key] for case in marks["cases"]] for key in ("status", "reason")}}

    return grade
