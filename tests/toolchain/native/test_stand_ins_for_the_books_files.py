"""A procedure from one of the book's files is refused only if the program uses it, and then at that place."""

import pytest

from tests.toolchain.native.test_images import image_of
from toolchain.native.refusals import Refusal


def test_one_that_is_not_used_does_no_harm():
    assert image_of('(load "ch5-syntax") (if? 1)').forms


@pytest.mark.parametrize(("file", "name"), [("ch5-syntax", "macro-use?"), ("ch5-eceval-support", "make-machine")])
def test_the_refusal_names_what_the_program_wrote(file, name):
    with pytest.raises(Refusal) as refusal:
        image_of(f'(load "{file}")\n({name} 1)')
    assert refusal.value.message.startswith(name) and (refusal.value.file, refusal.value.line) == ("a.scm", 2)
