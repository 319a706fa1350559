"""A Hypothesis strategy for Scheme programs that loop, recurse and make closures, and that always end."""

from hypothesis import strategies as st

# Some of these shadow a primitive or a keyword that the generated code does not otherwise use.
NAMES = ["a", "b", "c", "x", "y", "square", "unless", "val"]
ARITHMETIC = ["+", "-", "*", "max", "min"]
COMPARISONS = ["<", ">", "=", "<=", ">=", "eqv?", "equal?"]
ODD_NUMBERS = ["1/2", "-7/3", "2.5", "0.", "100000000000000000000"]
NOT_NUMBERS = ["#t", "#f", "'()", "'word", '"text"', "car", "'(1)"]


def programs(*, effects=True):
    """Program text. Without `effects`, neither the order of operands nor the mode can change what it does."""
    return st.composite(lambda draw: _Writer(draw, effects).program())()


class _Writer:
    """Each method writes one kind of expression, given the numeric variables in scope and how deep it may nest."""

    def __init__(self, draw, effects):
        self.draw = draw
        self.effects = effects
        self.procedures = []

    def pick(self, choices):
        return self.draw(st.sampled_from(choices))

    def up_to(self, most):
        return self.draw(st.integers(0, most))

    def program(self):
        forms = ["(define total 1)", "(define saved #f)", "(define resumed 0)"]
        forms += [self.definition(f"f{number}") for number in range(1 + self.up_to(2))]
        for _ in range(1 + self.up_to(2)):
            forms.append(self.loop(["total"], 2, rounds=self.pick([3, 12, 30])))
            if self.effects and self.up_to(3) == 3:
                forms.append(self.disturbance())
        return "\n".join([*forms, f"(list total {self.call(['total'], 1)})"])

    def definition(self, name):
        names = self.draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=3, unique=True))
        scope = [*names, "total"]
        body = self.number(scope, 3)
        if self.up_to(1):
            again = f"({name} (- n 1) {' '.join(self.number(scope, 1) for _ in names)})"
            onward = self.pick([again, f"(+ {self.number(scope, 1)} {again})", f"(- {again} {self.number(scope, 1)})"])
            body = f"(if (< n 1) {body} {onward})"
        self.procedures.append((name, len(names)))
        return f"(define ({name} n {' '.join(names)})\n  {body})"

    def disturbance(self):
        name, arity = self.pick(self.procedures)
        return self.pick(
            [
                f"(define ({name} . rest) (length rest))",
                f"(set! {name} (lambda (n {' '.join(NAMES[:arity])}) (* n 2)))",
                "(define max min)",
                "(set! * +)",
                "(eval '(define (* a b) (- a b)) user-initial-environment)",
                "(if (and saved (< resumed 2)) (begin (set! resumed (+ resumed 1)) (saved resumed)))",
            ]
        )

    def number(self, scope, depth):
        if depth == 0:
            return self.pick([*scope, *scope, "0", "1", "2", "-3", self.pick(ODD_NUMBERS)])
        kinds = [self.leaf, self.arithmetic, self.arithmetic, self.choice, self.call, self.binding, self.closure]
        kinds += [self.of_list, self.inner_definitions, self.loop]
        if self.effects:
            kinds += [self.assignment, self.output, self.control, self.mistake]
        return self.pick(kinds)(scope, depth - 1)

    def numbers(self, count, scope, depth):
        return " ".join(self.number(scope, depth) for _ in range(count))

    def leaf(self, scope, depth):
        return self.number(scope, 0)

    def arithmetic(self, scope, depth):
        operator = self.pick(ARITHMETIC)
        if operator == "*":  # one factor is small, or numbers would grow without bound
            return f"(* {self.number(scope, depth)} {self.pick(['0', '2', '-1', '1/2', '1.5'])})"
        return f"({operator} {self.numbers(self.pick([2, 2, 2, 1, 3]), scope, depth)})"

    def condition(self, scope, depth):
        test = f"({self.pick(COMPARISONS)} {self.numbers(2, scope, depth)})"
        shape = self.pick(["{0}", "{0}", "(not {0})", "(and {0} {1})", "(or {0} {1})", "(pair? {2})", "(null? {2})"])
        return shape.format(test, f"(zero? {self.number(scope, 0)})", self.list(scope, 0))

    def choice(self, scope, depth):
        test, yes, no = self.condition(scope, depth), self.number(scope, depth), self.number(scope, depth)
        return self.pick([f"(if {test} {yes} {no})", f"(cond ({test} 0 {yes}) (else {no}))"])

    def call(self, scope, depth):
        if not self.procedures:
            return self.leaf(scope, depth)
        name, arity = self.pick(self.procedures)
        arguments = f"{self.up_to(3)} {self.numbers(arity, scope, depth)}"
        return self.pick([f"({name} {arguments})"] * 3 + [f"(apply {name} (list {arguments}))"])

    def binding(self, scope, depth):
        names = self.draw(st.lists(st.sampled_from(NAMES), max_size=2, unique=True))
        bindings = " ".join(f"({name} {self.number(scope, depth)})" for name in names)
        return f"({self.pick(['let', 'let*'])} ({bindings}) {self.number([*names, *scope], depth)})"

    def procedure(self, scope, depth):
        name = self.pick(NAMES)
        made = f"(lambda ({name}) {self.number([name, *scope], depth)})"
        rest = f"(lambda rest (+ (car rest) {self.number(scope, 0)}))"
        return self.pick([made, made, rest, "-", f"(if {self.condition(scope, 0)} {made} {self.pick(['abs', rest])})"])

    def closure(self, scope, depth):
        procedure, argument = self.procedure(scope, depth), self.number(scope, depth)
        return self.pick([f"({procedure} {argument})", f"(let ((g {procedure})) (g (g {argument})))"])

    def list(self, scope, depth):
        items = f"(list {self.numbers(self.up_to(3), scope, depth)})"
        if depth and self.up_to(1):
            return f"(map {self.procedure(scope, depth - 1)} {items})"
        return self.pick([items, f"(cons {self.number(scope, 0)} {items})"])

    def of_list(self, scope, depth):
        shapes = ["(length {0})", "(apply + {0})", "(car (cons {1} {0}))", "(fold-left - {1} {0})"]
        if self.effects:
            shapes += ["(let* ((p (cons 1 {0})) (q p)) (set-car! p {1}) (car q))"]
        return self.pick(shapes).format(self.list(scope, depth), self.number(scope, 0))

    def inner_definitions(self, scope, depth):
        first, body = self.number([name for name in scope if name != "d"], depth), self.number(["d", *scope], depth)
        return f"(let () (define (h) {body}) (define d {first}) (+ (h) d))"

    def loop(self, scope, depth, rounds=3):
        step = self.number(["i", "sum", *scope], depth)
        if rounds > 3:
            step = f"(+ {self.call(['i', *scope], 1)} {step})"
        return f"(let loop ((count 0) (sum 0)) (if (< count {rounds}) (loop (+ count 1) (let ((i count)) {step})) sum))"

    def assignment(self, scope, depth):
        name = self.pick(scope)
        return f"(begin (set! {name} {self.number(scope, depth)}) {self.number([name, *scope], depth)})"

    def output(self, scope, depth):
        return f"(begin (display {self.number(scope, 0)}) {self.number(scope, depth)})"

    def control(self, scope, depth):
        value, other, test = self.number(scope, depth), self.number(scope, 0), self.condition(scope, 0)
        return self.pick(
            [
                f"(call/cc (lambda (k) (+ 1 (if {test} (k {value}) {other}))))",
                f"(call/cc (lambda (k) (set! saved k) {value}))",
                f"(guard (e (#t {other})) {self.mistake(scope, depth)})",
                f"(dynamic-wind (lambda () (display '<)) (lambda () {value}) (lambda () (display '>)))",
            ]
        )

    def mistake(self, scope, depth):
        """Usually the mistake waits for a large value, so that it falls in code that has become hot."""
        value, wrong = self.number(scope, depth), self.pick(NOT_NUMBERS)
        late = f"(> {self.pick(scope)} {self.pick([-1, 9, 25])})"
        return self.pick(
            [
                f"({self.pick([*ARITHMETIC, '/'])} {value} (if {late} {wrong} 2))",
                f"(if ({self.pick(COMPARISONS)} (if {late} {wrong} 1) {value}) 1 2)",
                f"(/ {value} (if {late} 0 1))",
                f"(if {late} misspelt {value})",
                f'(if {late} (error "too large:" {value}) 0)',
                f"((if {late} {self.pick([wrong, '(lambda () 0)', '(lambda (p q) p)'])} abs) {value})",
                f"(let () (define early (if {late} later 0)) (define later {value}) early)",
                f"(car (if {late} {wrong} (list {value})))",
            ]
        )
