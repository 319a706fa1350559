"""What `sexpdata.loads` makes of Scheme text has the text's meaning, and `sexpdata.dumps` writes our values back."""

import math
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
import sexpdata
from hypothesis import given
from hypothesis import strategies as st
from sexpdata import Symbol, dumps, loads

import schemec
from runtime.data.rationals import exact
from runtime.data.source import Source
from runtime.data.values import DEFAULT, EOF, UNSPECIFIC, String, Vector, char, make_list, symbol
from runtime.text.interchange import from_python, to_python
from runtime.text.printer import write
from runtime.text.reader import read_all

AS_SCHEME = {"true_as": "#t", "false_as": "#f", "none_as": "#!unspecific"}


def read(text):
    [(datum, _)] = read_all(Source("test.scm", text))
    return datum


@pytest.mark.parametrize(
    "text",
    [
        "(if #f 1 (list #t #true #false))",
        "(list (+ 1/2 1) #xff #b-101 #e1.5 #i1/4 +inf.0 -inf.0 1e3 1. .5)",
        r"""(list #\a #\space #\x41 #\( #\) #\[ #\; #\" #\' #\` #\, #\# #\\ #\? #\| #\. #\  #\t #\1)""",
        "(list #(1 #(2) (3)) '#(a) #() '(a . #(b)))",
        "(let ([b 1] [c '(2 3)]) `(a ,b ,@c ,(car c) ,@(cdr c) ',b ',(+ b 1) ,'d `(e ,,b) #(,b) ,#t . ,(list b)))",
        "(list `a `#(1 ,(+ 1 1)) '`(a ,b) ''#t (car'(1 2)))",
        "((lambda (a #!optional b . c) (list a (default-object? b) c '(1 . 1/2))) 1)",
        "(list '|a b| '|| '|#t| 'a|B|c)",
        "(list 1 #| a (b) don't |# 2)",
        "(let ((ring '#0=(a . #0#))) (eq? ring (cdr ring)))",
        "(begin (define (null?* x) (null? x)) (null?* '()))",
        "#t",
        "1/2",
        r"#\a",
        "`a",
        "(cons 1 nil)",
        "(let () (list nil '() ((lambda () nil))))",
        "(begin (define nil '()) (list nil))",
        "((lambda (t) (if #t (list t 't `(,t)))) 2)",
        "(let ([t 2]) t)",
        "(let loop ((t 2)) t)",
        "(do ((t 0 (+ t 1))) ((= t 3) t))",
        "(begin (define (f a . t) t) (f 1 2))",
        "((case-lambda ((t) t)) 2)",
        "(guard (t (#t t)) (raise 2))",
    ],
)
def test_a_loaded_program_means_what_its_text_does(text):
    expected, result = schemec.run(text), schemec.run(loads(text))
    assert (result.text, result.error, expected.error) == (expected.text, None, None)


def test_t_may_be_defined_in_another_part_of_the_program():
    assert schemec.run(*sexpdata.parse("(define t 5) (+ t 1)")).value == 6


def test_t_may_be_a_register():
    machine = schemec.Machine(loads("(controller (assign t (op /) (reg a) (const 1/2)) (assign val (reg t)))"))
    assert machine.run(a=loads("#x10")).value == 32


def test_quoted_t_and_nil_survive_if_sexpdata_is_told_to_leave_them():
    assert schemec.run(loads("'(t nil)")).text == "(#t ())"
    assert schemec.run(loads("'(t nil)", true=None, nil=None)).text == "(t nil)"


def test_true_is_still_true_and_only_sexpdata_may_leave_the_empty_list_unquoted():
    assert schemec.run([Symbol("let"), [[Symbol("x"), True]], [Symbol("cond"), [True, Symbol("x")]]]).value is True
    assert schemec.run([Symbol("list")], "(cons 1 ())").error.kind == "syntax"


@pytest.mark.parametrize("name", ["a b", "", "1", "(", "#foo", "1/0", "|", ",", "#"])
def test_a_symbol_that_is_no_notation_is_a_symbol(name):
    assert schemec.run([Symbol("symbol->string"), sexpdata.Quoted(Symbol(name))]).value == name


def data(atoms):
    def compound(inner):
        items = st.lists(inner, max_size=4)
        return (
            items.map(make_list)
            | items.map(Vector)
            | st.builds(make_list, items, inner)
            | st.builds(lambda datum: make_list([symbol("quote"), datum]), inner)
        )

    return st.recursive(atoms, compound, max_leaves=12)


CHARACTERS = st.sampled_from("\\'`\"()[] ,?;#|.@/\n") | st.characters(exclude_categories=["Cs"])
NUMBERS = st.integers() | st.floats() | st.fractions().map(exact)
SIMPLE = NUMBERS | st.booleans() | CHARACTERS.map(char) | st.sampled_from([EOF, DEFAULT, UNSPECIFIC])
NAMES = st.text(CHARACTERS, max_size=4) | st.sampled_from(["#t", "1/2", "1", "t", "nil", "inf", "null?", ",a", "."])
ANY_DATA = data(SIMPLE | NAMES.map(symbol) | st.text(CHARACTERS, max_size=4).map(String))
LOADABLE_NAMES = st.sampled_from(["a", "null?", "+", "...", "1+", "set!", "->x", "a b"])
LOADABLE_DATA = data(SIMPLE | LOADABLE_NAMES.map(symbol) | st.text('ab "\\\n;#(', max_size=4).map(String))
TEXTS = st.recursive(
    LOADABLE_DATA.map(write),
    lambda inner: (
        st.builds(str.__add__, st.sampled_from(["'", "`", ",", ",@"]), inner)
        | st.builds(str.format, st.sampled_from(["({})", "[{}]", "#({})"]), st.lists(inner, max_size=3).map(" ".join))
        | st.builds("({} . {})".format, inner, inner)
    ),
    max_leaves=6,
)


@given(TEXTS)
def test_loads_gives_the_datum_that_the_reader_gives(text):
    assert write(from_python(loads(f"({text})"))) == write(read(f"({text})"))


@given(ANY_DATA)
def test_dumps_writes_text_that_reads_back(datum):
    assert write(read(dumps(to_python(datum), **AS_SCHEME))) == write(datum)


@given(ANY_DATA)
def test_a_value_that_we_return_goes_back_unchanged(datum):
    assert write(from_python(to_python(datum))) == write(datum)


def test_dumps_writes_an_integer_of_any_length():
    assert dumps(schemec.run("(list (expt 10 5000))").value) == f"(1{'0' * 5000})"


@pytest.mark.parametrize(
    "text",
    ["car", "(lambda () 1)", "(delay 1)", "(values 1 2)", "(make-equal-hash-table)", "(current-output-port)",
     "(gensym)", "(guard (e (#t e)) (car 1))", "(begin (define-record-type p (make x) p? (x x)) (make 1))"],
)  # fmt: skip
def test_dumps_writes_an_opaque_value_as_write_does(text):
    result = schemec.run(text)
    assert dumps([result.value]) == f"({result.text})"


def test_values_still_equal_and_print_as_the_plain_ones():
    value = schemec.run("'(null? 1/2 #(1) +inf.0)").value
    plain = [Symbol("null?"), Fraction(1, 2), (1,), math.inf]
    assert (value, repr(value), pickle.loads(pickle.dumps(value))) == (plain, repr(plain), plain)
    assert (type(value[0]), type(value[1])) == (Symbol, Fraction)
    assert dumps(value, tuple_as="array") == "(null? 1/2 [1] +inf.0)"


def test_the_hosts_own_values_print_as_they_did():
    assert dumps([Symbol("null?"), (1, 2), math.inf, True]) == r"(null\? (1 2) inf t)"
    with pytest.raises(TypeError):
        dumps(object())


def test_the_reader_does_not_import_sexpdata():
    check = "import sys, toolchain.linker.running; assert 'sexpdata' not in sys.modules"
    subprocess.run([sys.executable, "-c", check], check=True)
