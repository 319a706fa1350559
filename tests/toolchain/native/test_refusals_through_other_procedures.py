"""A procedure that needs the toolchain only through others is refused by its own name, where the program uses it."""

import pytest

from tests.toolchain.native.test_images import image_of
from toolchain.native.refusals import Refusal


def test_one_in_the_books_files_that_is_not_used_does_no_harm():
    assert image_of('(load "ch5-syntax") (if? 1)').forms


@pytest.mark.parametrize(("file", "name"), [("ch5-syntax", "macro-use?"), ("ch5-eceval-support", "make-machine")])
def test_the_refusal_names_what_the_program_wrote(file, name):
    with pytest.raises(Refusal) as refusal:
        image_of(f'(load "{file}")\n({name} 1)')
    assert refusal.value.message.startswith(name) and (refusal.value.file, refusal.value.line) == ("a.scm", 2)


@pytest.mark.parametrize("name", ["eval", "load", "make-machine"])
def test_the_librarys_procedures_are_refused_at_o3_too(name):
    with pytest.raises(Refusal, match=f"error: {name} needs"):
        image_of(f"({name} (read))", level=3)
