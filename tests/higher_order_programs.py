"""A Hypothesis strategy aimed at -O3: small procedures that call each other, take procedures, and fail at any depth.

A procedure calls only those that were written before it, or counts down, so the programs end.
"""

from hypothesis import strategies as st

NAMES = ["a", "b", "c", "x", "y", "val", "proc", "argl", "arg1", "continue", "flag"]
PREAMBLE = """
(define total 0) (define turns 3) (define saved #f) (define setting (make-parameter 1))
(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))
(define-record-type cell (make-cell second first) cell? (first cell-first) (second cell-second) (spare cell-spare))
(define (show x) (display x) (display " ") x)
(define (again) (if (and saved (> turns 0)) (begin (set! turns (- turns 1)) (saved turns)) 0))
(define (compose f g) (lambda (x) (f (g x))))
(define (sum term a b) (if (> a b) 0 (+ (term a) (sum term (+ a 1) b))))
(define (repeat f n x) (if (= n 0) x (repeat f (- n 1) (f x))))
(define (accumulate op start items) (if (null? items) start (op (car items) (accumulate op start (cdr items)))))
"""

# In a template, a field is an expression: N a number, L a list of numbers, T a test, V any value, X a variable, and F
# and G procedures of one and two numbers. A lower-case field is a number that also sees the variables u and v.
NUMBERS = [
    "(+ {N} {N})",
    "(- {N} {N} {N})",
    "(* 1.5 {N})",
    "(max {N} {N})",
    "(if {T} {N} {N})",
    "(or (and {T} {N}) {N})",
    "(cond ({T} {N}) ((memv {N} '(1 2)) => car) (else {N}))",
    "(case {N} ((0 1) {N}) ((2) {N}) (else {N}))",
    "(begin (if {T} (begin {N} 1) {N}) {N})",
    "(let ((u {N}) (v {N})) {n})",
    "(let* ((u {N}) (v u)) (set! u {n}) (+ u v))",
    "(begin (set! {X} {N}) {N})",
    "(+ {X} (begin (set! {X} {N}) 1) {X})",
    "(show {N})",
    "({F} {N})",
    "({G} {N} {N})",
    "(let ((f {F})) (f (f {N})))",
    "(sum {F} 1 2)",
    "(repeat {F} 2 {N})",
    "(accumulate {G} {N} {L})",
]
LOCAL_PROCEDURES = [
    "(let loop ((u 2) (v {N})) (if (< u 1) {n} (loop (- u 1) {n})))",
    "(let down ((count 2) (u {N}) (v 1)) (if (< count 1) {n} (+ (down (- count 1) v u) {n})))",
    "(do ((count 0 (+ count 1)) (u {N} v) (v 1 u)) ((= count 2) {n}) {n})",
    "(let () (define (join u v) {n}) (if {T} (join {N} 1) (join 2 {N})))",
    "(let () (define (twice u v) {n}) (+ (twice {N} 1) (twice 2 {N})))",
    "(let () (define (once u #!optional w . more) (define v (length more)) {n}) (once {N} 1 {N}))",
    "(letrec ((ping (lambda (k u v) (if (< k 1) {n} (pong (- k 1) v u))))"
    " (pong (lambda (k u v) (if (< k 1) {n} (+ 1 (ping (- k 1) u v)))))) (ping 3 {N} 1))",
    "(letrec ((ping (lambda (k u v) (if (< k 1) {n} (pong (- k 1) v))))"
    " (pong (lambda (k u) (ping k u {N})))) ((if {T} ping (lambda all 0)) 2 {N} 1))",
    "(let ((u {N}) (v 0)) (define (bump!) (set! v (+ v 1)) v) (+ (bump!) {n} (bump!) v))",
    "(let loop ((u 0) (made '())) (if (< u 2) (loop (+ u 1) (cons (lambda (v) (set! u (+ u 1)) {n}) made))"
    " (apply + (map (lambda (f) (+ (f 1) (f 2))) made))))",
    "(let () (define (get) later) (define u {N}) (define later {N}) (define v (get)) {n})",
]
LIBRARY = [
    "(length {L})",
    "(apply + {N} {L})",
    "(apply {G} (list {N} {N}))",
    "(apply {G} {N} (list {N}))",
    "(fold-left {G} {N} {L})",
    "(fold-right {G} {N} {L})",
    "(reduce {G} 0 {L})",
    "(begin (for-each {F} {L}) {N})",
    "(begin (vector-for-each {F} (list->vector {L})) {N})",
    "(or (any {F} {L}) 0)",
    "(or (find (lambda (u) (let ((v 1)) (< 0 {n}))) {L}) 0)",
    "(length (or (assoc {N} (map list {L}) (lambda (u v) (< 0 {n}))) '()))",
    "(let ((table (make-equal-hash-table))) (hash-table-update! table 1 {F} (lambda () {N})) (hash-table-ref table 1))",
    "(point-y (make-point {N} {N}))",
    "(cell-first (make-cell {N} {N}))",
    "(let ((p (make-point {N} 1))) (set-point-x! p {N}) (if (cell? p) 0 (point-x p)))",
    "(call-with-values (lambda () (values {N} {N})) {G})",
    "(call-with-values (lambda () {N}) {F})",
    "(let-values (((u v) (if {T} (values {N} {N}) (values 1 2)))) {n})",
    "(receive (u . rest) (values {N} {N}) (let ((v (car rest))) {n}))",
    "(let ((promise (delay {N}))) (+ (force promise) (force promise)))",
    "(stream-ref (stream-map {F} (cons-stream {N} (cons-stream {N} '()))) 1)",
    "(stream-car (stream-cdr (cons-stream {N} (cons-stream {N} {N}))))",
    "(parameterize ((setting {N})) (+ (setting) {N}))",
    "(fluid-let (({X} {N})) {N})",
]
DATA = [
    "(let* ((p (cons {N} {N})) (q (if {T} p (cons 1 2))) (u (car p))) (set-car! q {N}) (+ u (car p) (cdr q)))",
    "(let* ((p (list {N} {N})) (u (cadr p))) ({G} (begin (set-cdr! p {L}) u) (length p)))",
    "(let* ((w (vector {N} {N})) (u (vector-ref w 0))) (vector-set! w (if {T} 0 1) {N}) (+ u (vector-ref w 0)))",
    "(let* ((p (make-point {N} 1)) (q (if {T} p (make-point 1 2)))) (set-point-x! q {N}) (+ (point-x p) (point-x q)))",
    "(let ((w {V})) (cond ((pair? w) (if (null? w) 0 1)) ((not w) {N}) ((point? w) (point-y w)) (else 3)))",
    "(let ((w {V})) (if (or (null? w) (symbol? w) (eq? w #t)) (if (list? w) {N} 2) (if w {N} 4)))",
    "(let loop ((w {V}) (count 0)) (if (and (pair? w) (< count 3)) (loop (cdr w) (+ count 1)) (if (null? w) 0 {N})))",
    "(let ((w {V})) (if (vector? w) (set! w {V})) {N} (if (vector? w) (vector-length w) (if (string? w) 1 2)))",
    "(let ((u {N}) (v 4611686018427387903)) (if (exact-integer? u) (- (+ v (remainder u 3) 4) v) {n}))",
]
VALUES = ["{N}", "{L}", "{T}", "{F}", "'word", '"text"', "(cons {N} 1)", "(vector {N})", "(make-point 1 {N})"]
CONTROL = [
    "(call/cc (lambda (k) (+ 1 (if {T} (k {N}) {N}))))",
    "(call/cc (lambda (k) (for-each (lambda (u) (if (> u 1) (k ({F} u)))) {L}) {N}))",
    "(call/cc (lambda (k) ({G} {N} ((compose k {F}) {N}))))",
    "(call/cc (lambda (k) (dynamic-wind (lambda () (show {N})) (lambda () (k {N})) (lambda () (show {N})))))",
    "(dynamic-wind (lambda () (show 'in)) (lambda () {N}) (lambda () {N} (show 'out)))",
    "(call/cc (lambda (k) (set! saved k) {N}))",
    "(let ((u {N}) (v (call/cc (lambda (k) (set! saved k) 0)))) (set! u (+ u 1)) (show u) (again) {n})",
    "(+ (again) {N})",
    "(guard (e ((error? e) (show (condition/report-string e)) {N})) {N})",
    "(guard (e ((string? e) 0)) {N})",
    "(call/cc (lambda (k) (with-exception-handler (lambda (e) (k {N})) (lambda () {N}))))",
    "(with-exception-handler (lambda (e) {N}) (lambda () (+ {N} (raise-continuable 1))))",
]
MISTAKES = [
    "(car {N})",
    "(let ((w {V})) (car w) (if (pair? w) (length w) 0))",
    "(let ((w {V})) (+ (if (vector? w) (vector-ref w {N}) 0) (point-x w)))",
    "(let ((w (list 1 2))) (length w) (set-cdr! w {V}) (map {F} w))",
    "(+ {N} 'word)",
    "(/ {N} 0)",
    '(error "failed:" {N})',
    "(raise {N})",
    "(assert (< {N} -99))",
    "nowhere",
    "(nowhere {N})",
    "(last-one {N})",
    "({N} {N})",
    "({F} {N} {N} {N})",
    "({G})",
    "(map {F} {N})",
    "(map {G} {L})",
    "(map car {L})",
    "(for-each {N} {L})",
    "(fold-left {G} 0 (cons 1 {N}))",
    "(sum {G} 1 2)",
    "(sum {N} 1 2)",
    "(apply {F} {N})",
    "(apply {N} {L})",
    "(apply car {L})",
    "(point-x {N})",
    "(set-point-x! (make-cell 1 {N}) {N})",
    "(make-point {N})",
    "(call-with-values (lambda () (values {N} 1 2)) {G})",
    "(let-values (((u v) {N})) {n})",
    "(stream-cdr {N})",
    "(call/cc {G})",
    "(let () (define (get) later) (define early (+ 1 (get))) (define later {N}) early)",
    "(letrec ((u (+ 1 (f))) (f (lambda () 1))) u)",
]
LISTS = [
    "(map {F} {L})",
    "(map {G} {L} {L})",
    "(let ((items {L})) (set-cdr! (cons 1 items) 2) (if (pair? items) (set-cdr! items {L})) (reverse items))",
    "(filter (lambda (u) (let ((v 2)) (< 0 {n}))) {L})",
    "(append-map (lambda (u) (list u ({F} u))) (list {N}))",
    "(sort {L} (lambda (u v) (< {n} v)))",
    "(vector->list (vector-map {F} (vector {N} 1)))",
    "((lambda all all) {N} {N})",
    "`(,{N} ,@{L} 1)",
    "(cons {N} {L})",
]
TESTS = ["(< {N} {N})", "(not {T})", "(and {T} {T})", "(or {T} {T})", "(null? {L})", "(eqv? {N} 1)", "(procedure? {F})"]


def higher_order_programs(*, evals=True):
    """Program text. Without `evals`, it can be made native."""
    return st.composite(lambda draw: Writer(lambda choices: draw(st.sampled_from(choices)), evals).program())()


class Writer:
    """`pick` chooses one item of a list. A scope is the list of the variables that hold numbers."""

    def __init__(self, pick, evals=True):
        self.pick = pick
        self.evals = evals
        self.templates = [NUMBERS, LOCAL_PROCEDURES, LIBRARY, DATA, *[CONTROL] * pick([0, 1, 2])]
        self.mistakes = pick([1, 0, 1, 3])
        self.procedures = {1: ["-", "abs", "show"], 2: ["+", "-", "max"]}  # the globals, by the arguments they accept
        self.takers = []  # the globals that take a procedure and a number

    def program(self):
        forms = [PREAMBLE, *(self.definition(f"p{number}") for number in range(self.pick([2, 3, 5])))]
        for _ in range(self.pick([1, 2, 3])):
            forms.append(self.pick(["(show {})", "{}", "(set! total {})"]).format(self.call(["total"], 2)))
            forms.append(self.pick(["", "", "", "", "", self.disturbance()]))
        return "\n".join([*forms, "(define (last-one x) x)", f"(list total {self.call(['total'], 1)})"])

    def disturbance(self):
        name = self.pick(self.procedures[1][:0:-1])  # any but -, with which the recursions count down
        changes = [f"(set! {name} (lambda (x . rest) 7))", f"(define ({name} . rest) (length rest))", "(again)"]
        return self.pick([*changes, *[f"(eval '(define ({name} . rest) 8) system-global-environment)"] * self.evals])

    def definition(self, name):
        first = self.pick(NAMES)
        second = self.pick([each for each in NAMES if each != first])
        one, two, depth = [first, "total"], [first, second, "total"], self.pick([1, 1, 2])
        match self.pick(["one", "two", "taker", "optional", "rest", "recursive", "mutual", "made"]):
            case "one":
                text, counts = f"({name} {first}) {self.number(one, depth)}", [1]
            case "two":
                text, counts = f"({name} {first} {second}) {self.number(two, depth)}", [2]
            case "taker":
                shape = self.pick(["(given {N})", "(+ (given {N}) {N})", "(if {T} (given 1) (sum given 1 2))"])
                text, counts = f"({name} given {first}) {self.filled(shape, one, depth - 1)}", []
                self.takers.append(name)
            case "optional":
                body = f"(if (default-object? {second}) {self.number(one, depth)} {self.number(two, depth)})"
                text, counts = f"({name} {first} #!optional {second}) {body}", [1, 2]
            case "rest":
                body = f"(let (({second} (apply + more))) {self.number(two, depth)})"
                text, counts = f"({name} {first} . more) {body}", [1, 2]
            case "recursive" | "mutual" as kind:
                other = name if kind == "recursive" else f"{name}-too"
                onward = self.pick(["{0}", "(+ {1} {0})", "(- {0} {1})"]).format(
                    f"({other} (- count 1) {second})", self.number([second], 1)
                )
                text = f"({name} count {second}) (if (< 0 count 4) {onward} {self.number([second], depth)})"
                text += f")\n(define ({other} count x) ({name} (- count 1) x)" * (kind == "mutual")
                counts = [2]
            case _:
                text, counts = f"{name} (let (({first} 1)) {self.procedure(1, one, depth)})", [1]
        for count in counts:
            self.procedures[count].append(name)
        return f"(define {text})"

    def filled(self, template, scope, depth):
        parts = template.split("{")
        return parts[0] + "".join(self.field(part[0], scope, depth) + part[2:] for part in parts[1:])

    def field(self, kind, scope, depth):
        depth = self.pick([0, depth])
        match kind:
            case "N":
                return self.number(scope, depth)
            case "n":
                return self.number(["u", "v", *scope], depth)
            case "V":
                shape = f"(if {{T}} {self.pick(VALUES)} {self.pick(VALUES)})"
                return self.filled(shape, scope, max(depth - 1, 0))
            case "X":
                return self.pick(scope)
            case "F" | "G":
                return self.procedure(1 if kind == "F" else 2, scope, depth)
            case "L" if depth:
                return self.filled(self.pick(LISTS), scope, depth - 1)
            case "L":
                return self.filled(self.pick(["(list {N} {N})", "'(3 1 2)", "(list {N})", "'()"]), scope, 0)
        return self.filled(self.pick(TESTS if depth else TESTS[:1]), scope, max(depth - 1, 0))

    def number(self, scope, depth):
        if depth == 0:
            leaf = self.pick([*scope, "1", "2"])
            choices = [leaf] * 12 + [f"({self.procedures[1][-1]} {leaf})"] * 2 + [None] * min(self.mistakes, 1)
            return self.pick(choices) or f"(if (< {leaf} 2) 0 (car {leaf}))"
        templates = self.pick([None, None, *self.templates, *[MISTAKES] * self.mistakes])
        if templates is None:
            return self.call(scope, depth)
        template = self.pick(templates)
        if templates is MISTAKES:
            template = self.pick([template, f"(if {{T}} {template} {{N}})"])
        return self.filled(template, scope, depth - 1)

    def call(self, scope, depth):
        calls = [f"({name} {{F}} {{N}})" for name in self.takers]
        calls += [f"({name}{' {N}' * count})" for count, names in self.procedures.items() for name in names[3:]]
        return self.filled(self.pick(calls[::-1] or ["(show {N})"]), scope, depth - 1)

    def procedure(self, count, scope, depth):
        names = [self.pick(NAMES), "z"][:count]
        kind = self.pick(["global", "lambda", "lambda", *["rest", "composed", "chosen"] * min(depth, 1)])
        match kind:
            case "lambda":
                return f"(lambda ({' '.join(names)}) {self.number([*names, *scope], depth)})"
            case "rest":
                return f"(lambda ({names[0]} . more) {self.number([names[0], *scope], depth)})"
            case "composed" if count == 1:
                return self.filled("(compose {F} {F})", scope, depth - 1)
            case "chosen":
                return self.filled("(if {T} {F} {F})" if count == 1 else "(if {T} {G} {G})", scope, depth - 1)
        return self.pick(self.procedures[count][::-1])
