"""The names in each library of R7RS-small (its appendix A), and in the SRFIs that can be imported.

The lists are the standards' own. `cond-expand` says that a library is present only if all of its names are built in.
"""

from itertools import product

SYNTACTIC_WORDS = ("...", "_")
"""The names that mean something only to `syntax-rules`, which knows them by their spelling."""

_SHORT_CXR = "caar cadr cdar cddr"
_LONG_CXR = " ".join(f"c{''.join(path)}r" for length in (3, 4) for path in product("ad", repeat=length))

R5RS = f"""* + - ... / < <= = => > >= _ abs acos and angle append apply asin assoc assq assv atan begin boolean?
    {_SHORT_CXR} {_LONG_CXR} call-with-current-continuation call-with-input-file call-with-output-file call-with-values
    car case cdr ceiling char->integer char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>?
    char-downcase char-lower-case? char-numeric? char-ready? char-upcase char-upper-case? char-whitespace? char<=?
    char<? char=? char>=? char>? char? close-input-port close-output-port complex? cond cons cos current-input-port
    current-output-port define define-syntax delay denominator display do dynamic-wind else eof-object? eq? equal? eqv?
    eval even? exact->inexact exact? exp expt floor for-each force gcd if imag-part inexact->exact inexact? input-port?
    integer->char integer? interaction-environment lambda lcm length let let* let-syntax letrec letrec-syntax list
    list->string list->vector list-ref list-tail list? load log magnitude make-polar make-rectangular make-string
    make-vector map max member memq memv min modulo negative? newline not null-environment null? number->string number?
    numerator odd? open-input-file open-output-file or output-port? pair? peek-char positive? procedure? quasiquote
    quote quotient rational? rationalize read read-char real-part real? remainder reverse round
    scheme-report-environment set! set-car! set-cdr! sin sqrt string string->list string->number string->symbol
    string-append string-ci<=? string-ci<? string-ci=? string-ci>=? string-ci>? string-copy string-fill! string-length
    string-ref string-set! string<=? string<? string=? string>=? string>? string? substring symbol->string symbol?
    syntax-rules tan truncate unquote unquote-splicing values vector vector->list vector-fill! vector-length vector-ref
    vector-set! vector? with-input-from-file with-output-to-file write write-char zero?"""

LIBRARIES = {
    "(scheme base)": f"""* + - ... / < <= = => > >= _ abs and append apply assoc assq assv begin binary-port? boolean=?
        boolean? bytevector bytevector-append bytevector-copy bytevector-copy! bytevector-length bytevector-u8-ref
        bytevector-u8-set! bytevector? {_SHORT_CXR} call-with-current-continuation call-with-port call-with-values
        call/cc car case cdr ceiling char->integer char-ready? char<=? char<? char=? char>=? char>? char?
        close-input-port close-output-port close-port complex? cond cond-expand cons current-error-port
        current-input-port current-output-port define define-record-type define-syntax define-values denominator do
        dynamic-wind else eof-object eof-object? eq? equal? eqv? error error-object-irritants error-object-message
        error-object? even? exact exact-integer-sqrt exact-integer? exact? expt features file-error? floor
        floor-quotient floor-remainder floor/ flush-output-port for-each gcd get-output-bytevector get-output-string
        guard if include include-ci inexact inexact? input-port-open? input-port? integer->char integer? lambda lcm
        length let let* let*-values let-syntax let-values letrec letrec* letrec-syntax list list->string list->vector
        list-copy list-ref list-set! list-tail list? make-bytevector make-list make-parameter make-string make-vector
        map max member memq memv min modulo negative? newline not null? number->string number? numerator odd?
        open-input-bytevector open-input-string open-output-bytevector open-output-string or output-port-open?
        output-port? pair? parameterize peek-char peek-u8 port? positive? procedure? quasiquote quote quotient raise
        raise-continuable rational? rationalize read-bytevector read-bytevector! read-char read-error? read-line
        read-string read-u8 real? remainder reverse round set! set-car! set-cdr! square string string->list
        string->number string->symbol string->utf8 string->vector string-append string-copy string-copy! string-fill!
        string-for-each string-length string-map string-ref string-set! string<=? string<? string=? string>=? string>?
        string? substring symbol->string symbol=? symbol? syntax-error syntax-rules textual-port? truncate
        truncate-quotient truncate-remainder truncate/ u8-ready? unless unquote unquote-splicing utf8->string values
        vector vector->list vector->string vector-append vector-copy vector-copy! vector-fill! vector-for-each
        vector-length vector-map vector-ref vector-set! vector? when with-exception-handler write-bytevector write-char
        write-string write-u8 zero?""",
    "(scheme case-lambda)": "case-lambda",
    "(scheme char)": """char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase char-foldcase
        char-lower-case? char-numeric? char-upcase char-upper-case? char-whitespace? digit-value string-ci<=?
        string-ci<? string-ci=? string-ci>=? string-ci>? string-downcase string-foldcase string-upcase""",
    "(scheme complex)": "angle imag-part magnitude make-polar make-rectangular real-part",
    "(scheme cxr)": _LONG_CXR,
    "(scheme eval)": "environment eval",
    "(scheme file)": """call-with-input-file call-with-output-file delete-file file-exists? open-binary-input-file
        open-binary-output-file open-input-file open-output-file with-input-from-file with-output-to-file""",
    "(scheme inexact)": "acos asin atan cos exp finite? infinite? log nan? sin sqrt tan",
    "(scheme lazy)": "delay delay-force force make-promise promise?",
    "(scheme load)": "load",
    "(scheme process-context)": "command-line emergency-exit exit get-environment-variable get-environment-variables",
    "(scheme r5rs)": R5RS,
    "(scheme read)": "read",
    "(scheme repl)": "interaction-environment",
    "(scheme time)": "current-jiffy current-second jiffies-per-second",
    "(scheme write)": "display write write-shared write-simple",
    "(srfi 0)": "cond-expand",
    "(srfi 1)": f"""alist-cons alist-copy alist-delete alist-delete! any append append! append-map append-map!
        append-reverse append-reverse! assoc assq assv break break! car car+cdr cdr {_SHORT_CXR} {_LONG_CXR}
        circular-list circular-list? concatenate concatenate! cons cons* count delete delete! delete-duplicates
        delete-duplicates! dotted-list? drop drop-right drop-right! drop-while eighth every fifth filter filter!
        filter-map find find-tail first fold fold-right for-each fourth iota last last-pair length length+ list
        list-copy list-index list-ref list-tabulate list= lset-adjoin lset-diff+intersection lset-diff+intersection!
        lset-difference lset-difference! lset-intersection lset-intersection! lset-union lset-union! lset-xor lset-xor!
        lset<= lset= make-list map map! map-in-order member memq memv ninth not-pair? null-list? null? pair-fold
        pair-fold-right pair-for-each pair? partition partition! proper-list? reduce reduce-right remove remove! reverse
        reverse! second set-car! set-cdr! seventh sixth span span! split-at split-at! take take! take-right take-while
        take-while! tenth third unfold unfold-right unzip1 unzip2 unzip3 unzip4 unzip5 xcons zip""",
    "(srfi 6)": "get-output-string open-input-string open-output-string",
    "(srfi 8)": "receive",
    "(srfi 9)": "define-record-type",
    "(srfi 11)": "let*-values let-values",
    "(srfi 16)": "case-lambda",
    "(srfi 23)": "error",
    "(srfi 30)": "",  # block comments, which are the reader's
    "(srfi 39)": "make-parameter parameterize",
    "(srfi 62)": "",  # datum comments
    "(srfi 69)": """alist->hash-table hash hash-by-identity hash-table->alist hash-table-copy hash-table-delete!
        hash-table-equivalence-function hash-table-exists? hash-table-fold hash-table-hash-function hash-table-keys
        hash-table-merge! hash-table-ref hash-table-ref/default hash-table-set! hash-table-size hash-table-update!
        hash-table-update!/default hash-table-values hash-table-walk hash-table? make-hash-table string-ci-hash
        string-hash""",
    "(srfi 87)": "=> case else",
}
