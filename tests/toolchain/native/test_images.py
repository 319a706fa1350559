"""What an image holds and refuses, and what its C looks like. None of this needs a C compiler."""

import re
import sys

import pytest

from runtime.data.source import Source
from runtime.table import OPERATIONS
from tests.folders import ROOT
from toolchain.linker.settings import Settings
from toolchain.native.c_names import c_comment, c_string, primitive_name
from toolchain.native.inlining.code import MOST_WORDS
from toolchain.native.inlining.rules import RULES
from toolchain.native.linking import program_image
from toolchain.native.planning.routines import LARGEST_ROUTINE
from toolchain.native.refusals import Refusal
from toolchain.native.translation import translate
from toolchain.syntax.programs import read_program

FACTORIAL = (ROOT / "programs/factorial.scm").read_text()


def image_of(text, **settings):
    return program_image(read_program([Source("a.scm", text)], warnings=sys.stderr), Settings(**settings), sys.stderr)


@pytest.mark.parametrize("mode", ["compiled", "interpreted"])
@pytest.mark.parametrize(
    ("text", "name", "column"),
    [
        ("(define (f x) (eval x))", "eval", 16),
        ("(map compile '())", "compile", 6),
        ("(make-machine '() '() '())", "make-machine", 2),
        ("(compile-and-go 1)", "compile-and-go", 2),
        ("(load (read))", "load", 2),
        ("(for-each load '())", "load", 11),
        ("(eval 1) (define (eval x) x)", "eval", 2),
    ],
)
def test_what_needs_the_toolchain_is_refused_at_its_place(text, name, column, mode):
    with pytest.raises(Refusal, match=f"error: {name} needs") as refusal:
        image_of(text, mode=mode)
    assert (refusal.value.line, refusal.value.column) == (1, column)


@pytest.mark.parametrize("mode", ["compiled", "interpreted"])
@pytest.mark.parametrize("text", ["(define (f) (eval 1)) (define (eval x) x)", "(lambda (load) (load 1))", "'eval"])
def test_a_programs_own_names_are_not_refused(text, mode):
    assert image_of(text, mode=mode).forms


def test_only_the_library_that_is_reached_is_included():
    names = {name.name for _, name in image_of("(fold-left + 0 '(1))").variables}
    assert "fold-left" in names and "sort" not in names


def test_every_instruction_and_label_is_shown():
    image = image_of(FACTORIAL)
    code = translate(image, counts=False)
    for address in image.forms[0].start.segment.addresses[:-1]:
        assert f"// {address.instruction}" in code and all(name in code for name in address.labels)


def test_counting_is_there_only_if_it_is_asked_for():
    image = image_of(FACTORIAL)
    assert "COUNT(" in translate(image, counts=True) and "COUNT(" not in translate(image, counts=False)


def test_one_long_form_is_divided_among_functions():
    code = translate(image_of(f"(lambda (x) (list {'(car x) ' * 300}))"), counts=False)
    sizes = [body.count("\n    // (") for body in re.findall(r"^ROUTINE.*?^}", code, re.S | re.M)]
    assert len(sizes) > 2 and max(sizes) < 2 * LARGEST_ROUTINE  # which allows for the comments on unreached code


def test_a_routine_stays_within_the_margins_of_the_run_time_system():
    headers = "".join((ROOT / "runtime/native" / name).read_text() for name in ("heap.h", "stepping.h"))
    assert int(re.search(r"LONGEST_PATH = (\d+)", headers)[1]) > LARGEST_ROUTINE
    assert 1 << int(re.search(r"UNCHECKED_WORDS = 1 << (\d+)", headers)[1]) > LARGEST_ROUTINE * MOST_WORDS


def test_every_rule_and_name_belongs_to_one_operation():
    assert all(OPERATIONS[name].takes(count) for name, count in RULES)
    assert len(set(map(primitive_name, OPERATIONS))) == len(OPERATIONS)


def test_text_stays_data():
    assert c_string('"??/\\\n\x001λ') == r'"\"\?\?/\\\n\0001\316\273"'
    assert c_comment("*/ ??/ a\nb \\") == "// * / ? ?/ a\\xa;b \\."


def test_a_use_of_an_unbound_variable_has_its_hint_after_many_others():
    text = (
        "".join(f"(define (f{number}) (put (g{number})))\n(f0)\n" for number in range(60))
        + "(lenght (h))\n(define (h) 1)"
    )
    code = translate(image_of(text), counts=False)
    assert "did you mean length" in code and "h is defined on line 122" in code
