"""What the expander makes of forms, and what it says about malformed ones."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from runtime import prelude
from runtime.data.errors import Error, FileError, LimitError, SchemeError
from runtime.data.source import Source, Span
from runtime.data.values import NIL, OPTIONAL, Pair, String, Vector, make_list, symbol
from runtime.text.files import read_source
from runtime.text.printer import write
from runtime.text.reader import plain, read_all
from toolchain.linker.expressions import to_expression
from toolchain.syntax.expander import Expander
from toolchain.syntax.forms import Derived

CASES = Path(__file__).parent / "expansion"
MISTAKES = [case.splitlines() for case in (CASES / "mistakes.txt").read_text(encoding="utf-8").split("\n\n")[1:]]
SOMEWHERE = Span(Source("eval.scm", "(eval x)"), 0, 8)


def expand(text, expander=None, **options):
    """The last form of a program, expanded."""
    expander = expander or Expander()
    return [expander.expand(datum, span, **options) for datum, span in read_all(Source("test.scm", text))][-1]


def shown(form):
    return write(to_expression(form))


def failure(text):
    with pytest.raises(SchemeError) as caught:
        expand(text)
    return caught.value


def test_forms_expand_into_their_shapes():
    data = read_all(read_source(str(CASES / "shapes.scm")))
    expander = Expander()
    assert [shown(expander.expand(*form)) for form in data[::2]] == [write(datum) for datum, _ in data[1::2]]


@pytest.mark.parametrize(("program", "underlined", "message"), MISTAKES, ids=[case[0] for case in MISTAKES])
def test_a_mistake_is_pointed_at_and_explained(program, underlined, message):
    error = failure(program)
    assert (error.message, error.span.text, error.file) == (message, underlined, "test.scm")
    assert error.hints or "syntax-error" in program


@pytest.mark.parametrize(
    ("program", "hint"),
    [
        ("(let (x 1) x)", "each binding has its own parentheses: ((x 1))"),
        ("(define f (x y) x)", "a procedure's name goes inside the parentheses: (define (f x y) ...)"),
        (
            "(define-syntax a (syntax-rules () ((_ n) (define-syntax n (syntax-rules () ((_ x ...) 1))))))",
            "the outer macro takes this ... for its own: for the inner macro, write (... ...)",
        ),
        ("(parameterize x 1)", "the form is (parameterize ((parameter value) ...) body more ...)"),
        ("(define-syntax m (syntax-rules () ((_) 0) ((_ a b) 2))) (m 1)", "the form is (m), or (m a b)"),
        (
            "(define-syntax m (syntax-rules () ((_) (if))))\n(lambda () (m))",
            "this comes from the use of m at test.scm:2:12",
        ),
    ],
)
def test_hints_show_the_way(program, hint):
    assert hint in failure(program).hints


def test_a_lambda_lists_what_its_body_defines():
    form = expand("(lambda (p) (define a 1) (f) (begin (define b 2)) (when p (define c 3)) (define p 4) (define a 5))")
    assert [(each.name.name, each.assigned) for each in form.variables] == [
        ("p", True),
        ("a", True),
        ("b", False),
        ("c", False),
    ]


def test_a_definition_in_a_branch_is_seen_by_an_earlier_procedure():
    form = expand("(lambda () (define (get) late) (cond (ready (define late 1))))")
    assert form.body[0].value.body[0].variable is form.defined[1]


@pytest.mark.parametrize("text", ["(define (f) 1)", "(define f (lambda () 1))", "(define g (named-lambda (f) 1))"])
def test_a_defined_procedure_has_its_name(text):
    assert expand(text).value.name == "f"


def test_a_library_macro_takes_the_place_of_its_use():
    form = expand("(cons-stream a (f b))")
    promise = form.operands[1]
    assert {form.span.text, form.operator.span.text, promise.span.text} == {"(cons-stream a (f b))"}
    assert [form.operands[0].span.text, promise.operands[0].body[0].span.text] == ["a", "(f b)"]


def test_a_user_macro_keeps_the_places_of_its_template():
    form = expand("(define-syntax m (syntax-rules () ((_ x) (car x)))) (m five)")
    assert [form.span.text, form.operands[0].span.text] == ["(car x)", "five"]


def test_the_library_expands_into_plain_names():
    assert shown(expand("(cons-stream 1 2)", Expander(library=True))) == "(cons 1 (%make-delay (lambda () 2)))"


def test_every_definition_of_the_prelude_expands():
    expander = Expander(library=True)
    for name in prelude.variable_names():
        assert expander.expand(*prelude.variable(name)).variable.name.name == name


def test_constants_are_copies_of_the_program_text():
    [(datum, span)] = read_all(Source("test.scm", '\'("text" #(1) . #0=(a . #0#))'))
    first, second = (Expander().expand(datum, span).value for _ in range(2))
    assert type(first) is Pair
    assert write(first) == write(second) == write(datum.cdr.car)
    assert first.car is not second.car
    assert first.cdr.car is not second.cdr.car


def test_eval_keeps_the_objects_that_it_is_given():
    items, procedure = make_list([1, 2]), object()
    form = Expander().expand(make_list([procedure, make_list([symbol("quote"), items])]), SOMEWHERE)
    assert form.operator.value is procedure
    assert form.operands[0].value is items
    assert form.operands[0].span is SOMEWHERE


def test_keywords_follow_the_definitions():
    expander = Expander()
    expand("(define (unless a b c) a) (define-syntax mine (syntax-rules ()))", expander)
    keywords = expander.keywords()
    assert {"mine", "if", "cons-stream"} <= set(keywords)
    assert not [name for name in keywords if name == "unless" or name.startswith("%")]
    assert "mine" not in Expander().keywords()


def test_a_form_that_fails_defines_nothing():
    expander = Expander()
    with pytest.raises(SchemeError):
        expand("(define (and x) ())", expander)
    assert shown(expand("(and a b)", expander)) == "(if a b #f)"


KEEP = frozenset(["cond", "let", "let*", "and", "or"])


@pytest.mark.parametrize(
    "text", ["(cond (a b c) (else d))", "(let ((a 1)) a a)", "(let* ((a 1) (a a)) a)", "(and a (or b c))", "(or)"]
)
def test_forms_that_the_evaluator_handles_are_kept(text):
    form = expand(text, Expander(keep=KEEP), keep_derived=True)
    assert isinstance(form, Derived)
    assert shown(form) == text
    assert not isinstance(expand(text, Expander(keep=KEEP)), Derived)


@pytest.mark.parametrize("text", ["(cond (a => b))", "(cond (a))", "(let loop () 1)"])
def test_extensions_of_kept_forms_are_expanded(text):
    assert shown(expand(text, Expander(keep=KEEP), keep_derived=True)) == shown(expand(text))


def test_kept_forms_are_hygienic():
    program = "(define-syntax m (syntax-rules () ((_ e) (let ((t 1)) (or t e))))) (lambda (t or) (m (or t)))"
    form = expand(program, Expander(keep=KEEP), keep_derived=True)
    assert shown(form) == "(lambda (t or.1) (let ((t.1 1)) (or t.1 (or.1 t))))"


def expand_file(path):
    return Expander().expand(*read_all(read_source(str(path)))[0])


def test_include_reads_beside_the_including_file(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "main.scm").write_text('(lambda () (include "parts/a.scm") x)')
    (tmp_path / "parts" / "a.scm").write_text('(include-ci "b")')
    (tmp_path / "parts" / "b.scm").write_text("(DEFINE X 1)")
    assert shown(expand_file(tmp_path / "main.scm")) == "(lambda () (begin (begin (define x 1))) x)"


def test_a_file_is_required_once_with_or_without_its_ending(tmp_path):
    (tmp_path / "main.scm").write_text('(#%require "part" "part.scm")')
    (tmp_path / "part.scm").touch()
    assert shown(expand_file(tmp_path / "main.scm")) == '(begin (load "part") (quote ok))'


def test_include_refuses_a_missing_file_and_a_circle(tmp_path):
    (tmp_path / "main.scm").write_text('(include "other.scm")')
    with pytest.raises(FileError) as caught:
        expand_file(tmp_path / "main.scm")
    assert caught.value.span.text == '"other.scm"'
    (tmp_path / "other.scm").write_text('(include "main.scm")')
    with pytest.raises(LimitError, match="includes itself"):
        expand_file(tmp_path / "main.scm")


KEYWORDS = st.sampled_from([name for name in Expander().keywords() if not name.startswith("include")]).map(symbol)
ATOMS = st.sampled_from(
    [*map(symbol, ["x", "y", "...", "_", "else", "=>"]), 1, True, False, NIL, OPTIONAL, String("s")]
)
DATA = st.recursive(
    ATOMS | KEYWORDS,
    lambda parts: st.one_of(
        st.lists(parts, max_size=3).map(make_list),
        st.builds(Pair, KEYWORDS, st.lists(parts, max_size=4).map(make_list)),
        st.builds(Pair, parts, parts),
        st.lists(parts, max_size=2).map(Vector),
    ),
    max_leaves=15,
)


@given(KEYWORDS, st.lists(DATA, max_size=4))
def test_any_datum_expands_or_gets_a_located_error_and_is_left_alone(keyword, operands):
    datum = make_list([keyword, *operands])
    before = write(plain(datum))
    try:
        assert Expander().expand(datum, SOMEWHERE).span is SOMEWHERE
    except Error as error:
        assert error.span is SOMEWHERE
    assert write(datum) == before
