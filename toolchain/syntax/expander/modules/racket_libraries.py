"""Racket's libraries and languages, each with those of its names that are built in here.

A word of the form `name|other` provides the built-in `other` under Racket's `name`.
"""

from functools import cache

from runtime.data.dialects import RACKET_PREFIX
from runtime.data.values import Symbol, symbol
from toolchain.syntax.expander.modules.r7rs_libraries import R5RS
from toolchain.syntax.expander.namespace import has_racket_meaning

_NOT_IN_BASE = "delay force interaction-environment null-environment scheme-report-environment set-car! set-cdr!"

_BASE = " ".join(name for name in R5RS.split() if name not in _NOT_IN_BASE.split())
_BASE += """ add1 andmap arithmetic-shift assf begin0 bitwise-and bitwise-ior bitwise-not bitwise-xor box box?
    build-list build-vector call-with-escape-continuation call/cc case-lambda char-foldcase compose compose1
    current-inexact-milliseconds current-milliseconds current-namespace current-seconds define-namespace-anchor
    define-struct define-syntax-rule define-values delete-file displayln eof eprintf error exact-integer?
    exact-nonnegative-integer? exact-positive-integer? exit exn-message exn:fail:contract:divide-by-zero?
    exn:fail:contract? exn:fail? exn? file-exists? filter findf foldl foldr for for* for*/list for/fold for/list
    for/sum format fprintf gensym get-output-string hash hash->list hash-clear! hash-copy hash-count hash-empty?
    hash-for-each hash-has-key? hash-keys hash-map hash-ref hash-ref! hash-remove hash-remove! hash-set hash-set!
    hash-update hash-update! hash-values hash? in-list in-naturals in-range in-string in-vector integer-sqrt
    let*-values let-values let/cc let/ec list* load-relative make-base-namespace make-hash make-hasheq make-hasheqv
    make-immutable-hash make-parameter make-weak-hash make-weak-hasheq mcar mcdr mcons memf module+ mpair?
    namespace-anchor->namespace null open-input-string open-output-string ormap parameterize port? print printf
    println provide quotient/remainder raise raise-user-error random read-line read-string remove remove* remq require
    set-box! set-mcar! set-mcdr! sort string->uninterned-symbol string-copy! string-downcase string-foldcase
    string-upcase struct sub1 symbol<? time unbox unless vector-copy! void void? when with-handlers write-string
    writeln λ for/and for/or for/product for/vector integer-length"""

_PARTS_OF_RACKET = {
    "racket/base": _BASE,
    "racket/bool": "boolean=? false false? symbol=? true xor",
    "racket/format": "~a ~s ~v",
    "racket/function": "const identity negate thunk",
    "racket/include": "include",
    "racket/list": """append-map count drop drop-right eighth empty empty? fifth filter-map first fourth last last-pair
        make-list ninth partition second seventh sixth take take-right tenth third add-between append* argmax argmin
        cons? dropf filter-not flatten index-of list-set range remove-duplicates rest shuffle split-at takef
        cartesian-product""",
    "racket/local": "local",
    "racket/math": "exact-ceiling exact-floor exact-round exact-truncate infinite? nan? natural? pi sgn sqr",
    "racket/port": "call-with-input-string call-with-output-string with-input-from-string with-output-to-string",
    "racket/pretty": "pretty-display pretty-print pretty-write",
    "racket/promise": "delay force promise-forced? promise?",
    "racket/stream": """stream stream->list stream-append stream-filter stream-first stream-for-each stream-length
        stream-map stream-ref stream-rest empty-stream in-stream stream-cons stream-empty? stream-fold stream-tail
        stream-take stream?""",
    "racket/string": """string-contains? string-join string-prefix? string-replace string-split string-suffix?
        string-trim""",
    "racket/vector": "vector-append vector-copy vector-count vector-map",
}

RACKETS_OWN = {
    **_PARTS_OF_RACKET,
    "racket": " ".join(_PARTS_OF_RACKET.values()),
    "compatibility/mlist": """list->mlist mappend mappend!|append! massoc|assoc massq|assq massv|assv mfor-each|for-each
        mlength|length mlist mlist->list mlist-ref|list-ref mlist-tail|list-tail mlist?|list? mmap mmember|member
        mmemq|memq mmemv|memv mreverse mreverse!|reverse!""",
    "racket/trace": "trace trace-define untrace",
    "rackunit": """check check-= check-eq? check-equal? check-eqv? check-exn check-false check-not-eq? check-not-equal?
        check-not-eqv? check-not-exn check-not-false check-pred check-true check-within define-test-suite fail test-=
        test-begin test-case test-eq? test-equal? test-eqv? test-exn test-false test-not-exn test-not-false test-pred
        test-suite test-suite? test-true""",
    "rackunit/text-ui": "run-tests",
}
"""The libraries in which a name stands for the built-in one with `RACKET_PREFIX`, where there is such a one."""

LIBRARIES = {
    **RACKETS_OWN,
    "r5rs": R5RS,
    "sicp": f"""{R5RS} amb cons-stream dec error false identity inc nil random runtime stream-null? the-empty-stream
        true""",
    "srfi/27": "",
}
"""The SRFIs that `import` knows can be required too, as `srfi/1` and so on."""

SYNONYMS = {
    "mzscheme": "racket/base",
    "planet neil/sicp": "sicp",
    "scheme": "racket",
    "racket/mpair": "compatibility/mlist",
    "scheme/mpair": "compatibility/mlist",
    **{name.replace("racket/", "scheme/"): name for name in _PARTS_OF_RACKET},
}

REPLACEMENTS = {
    "rackunit/gui": "there are no graphics: rackunit/text-ui has run-tests",
    "sicp-pict": "there are no graphics: painters that are procedures of your own can print their lines",
}
"""What to do without a library that is not available."""


def with_racket_meanings(names: str) -> str:
    """An entry of `RACKETS_OWN`, with the built-in name that each word stands for."""
    return " ".join(f"{name}|{RACKET_PREFIX}{name}" if has_racket_meaning(name) else name for name in names.split())


@cache
def names_only_in_racket() -> frozenset[Symbol]:
    """The names of `#lang racket` that have another meaning in the other dialects, or none."""
    return frozenset(map(symbol, filter(has_racket_meaning, RACKETS_OWN["racket"].split())))
