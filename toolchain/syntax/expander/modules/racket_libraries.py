"""Racket's libraries and languages, each with those of its names that are built in here.

A word of the form `name|other` provides the built-in `other` under Racket's `name`.
"""

from toolchain.syntax.expander.modules.r7rs_libraries import R5RS

_NOT_IN_BASE = "delay force interaction-environment null-environment scheme-report-environment set-car! set-cdr!"

_BASE = " ".join(name for name in R5RS.split() if name not in _NOT_IN_BASE.split())
_BASE += """ add1 andmap arithmetic-shift bitwise-and bitwise-ior bitwise-not bitwise-xor build-list
    call-with-escape-continuation call/cc case-lambda char-foldcase current-inexact-milliseconds current-milliseconds
    define-struct define-syntax-rule define-values delete-file displayln error exact-integer? exact-nonnegative-integer?
    exact-positive-integer? exit file-exists? filter foldl foldr format gensym get-output-string let*-values let-values
    make-parameter module+ null open-input-string open-output-string ormap parameterize port? printf provide raise
    random read-line read-string remove require sort string->uninterned-symbol string-copy! string-downcase
    string-foldcase string-upcase struct sub1 symbol<? unless vector-copy! void when write-string λ"""

_PARTS_OF_RACKET = {
    "racket/base": _BASE,
    "racket/bool": "boolean=? false false? symbol=? true",
    "racket/format": "",
    "racket/function": "identity",
    "racket/include": "include",
    "racket/list": """append-map count drop drop-right eighth empty empty? fifth filter-map first fourth last last-pair
        make-list ninth partition second seventh sixth take take-right tenth third""",
    "racket/math": "infinite? nan? sqr",
    "racket/port": "call-with-input-string call-with-output-string with-input-from-string with-output-to-string",
    "racket/pretty": "",
    "racket/promise": "delay force promise-forced? promise?",
    "racket/stream": """stream stream->list stream-append stream-filter stream-first stream-for-each stream-length
        stream-map stream-ref stream-rest""",
    "racket/string": "string-join string-prefix? string-suffix? string-trim",
    "racket/vector": "vector-append vector-copy vector-count vector-map",
}

LIBRARIES = {
    **_PARTS_OF_RACKET,
    "racket": " ".join(_PARTS_OF_RACKET.values()),
    "racket/mpair": "",
    "racket/trace": "",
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
    "scheme/mpair": "racket/mpair",
    **{name.replace("racket/", "scheme/"): name for name in _PARTS_OF_RACKET},
}

REPLACEMENTS = {
    "rackunit": "remove it, and write (assert (equal? actual expected)) for each check",
    "sicp-pict": "there are no graphics: painters that are procedures of your own can print their lines",
}
"""What to do without a library that is not available."""
