"""A Hypothesis strategy aimed at the optimiser: local procedures, assignment, early uses, re-entry and redefinition.

Every procedure spends some fuel and every continuation a turn, so the programs end.
"""

from hypothesis import strategies as st

# Among them are names that the generated register code uses for itself.
VARIABLES = ["a", "b", "c", "env", "val", "arg1", "tmp1", "continue", "free", "max"]
PROCEDURES = ["f", "g", "h", "loop"]
PREAMBLE = """
(define fuel 60) (define turns 4) (define total 0) (define first-k #f) (define second-k #f)
(define (spent?) (set! fuel (- fuel 1)) (< fuel 0))
(define (show x) (display x) (display " ") x)
(define (twice x) (+ x x))
(define (pick x y) (if (< x y) y (twice x)))
(define (call p x) (p x))
(define (again k) (if (and k (> turns 0)) (begin (set! turns (- turns 1)) (k turns)) 0))
"""


def scoped_programs():
    return st.composite(lambda draw: Writer(lambda choices: draw(st.sampled_from(choices))).program())()


class Writer:
    """A scope maps each name to the number of arguments that it takes, or to None if it is a number."""

    def __init__(self, pick):
        self.pick = pick
        self.reenters = pick([False, True])
        self.evals = pick([False, False, True])
        self.redefines = pick([False, False, True])
        self.fails = pick([False, False, True])

    def program(self):
        scope = {"total": None, "twice": 1, "pick": 2} | {name: self.pick([0, 1, 2, 3]) for name in ("p", "q")}
        forms = [PREAMBLE, self.definition("p", scope, 3), self.definition("q", scope, 2)]
        for _ in range(self.pick([1, 2, 3])):
            forms.append(f"(set! fuel 60) (show {self.guarded(self.pick([self.call, self.number])(scope, 3))})")
            if self.redefines and self.pick([False, True]):
                forms.append(self.definition(self.pick(["p", "q"]), scope, 1))
        return "\n".join(forms)

    def guarded(self, form):
        return f"(guard (e (#t (condition/report-string e))) {form})" if self.pick([False, True]) else form

    def names(self, choices, count):
        names = []
        for _ in range(count):
            names.append(self.pick([name for name in choices if name not in names]))
        return names

    def parameters_and_body(self, count, scope, depth):
        names = self.names(VARIABLES, count)
        inner = scope | dict.fromkeys(names)
        return names, f"(if (spent?) {self.number(inner, 0)} (let () {self.body(inner, depth)}))"

    def definition(self, name, scope, depth):
        names, body = self.parameters_and_body(scope[name], scope, depth)
        return f"(define ({' '.join([name, *names])}) {body})"

    def body(self, scope, depth):
        if depth == 0 or self.pick([False, True]):
            return self.number(scope, depth)
        procedures = {name: self.pick([0, 1, 2]) for name in self.names(PROCEDURES, self.pick([1, 0, 2, 3]))}
        variables = self.names(VARIABLES, self.pick([0, 1, 2]))
        whole = scope | procedures | dict.fromkeys(variables)
        waiting, forms = [*procedures, *variables], []
        while waiting:
            name = self.pick([waiting[0], *waiting])
            seen = whole if self.fails else {key: kind for key, kind in whole.items() if key not in waiting}
            waiting.remove(name)
            if name in procedures:
                forms.append(self.definition(name, seen | self.pick([procedures, {name: procedures[name]}]), depth - 1))
            else:
                forms.append(f"(define {name} {self.number(seen, depth - 1)})")
        return " ".join([*forms, self.pick([self.call, self.number])(whole, depth - 1)])

    def number(self, scope, depth):
        if depth <= 0:
            return self.pick([*(name for name, kind in scope.items() if kind is None), "1", "2"])
        kinds = [self.leaf, self.arithmetic, self.call, self.call, self.choice, self.binding, self.loop, self.effect]
        kinds += [self.closure, *[self.continuation] * self.reenters, *[self.mistake] * self.fails]
        kinds += [self.redefinition] * (self.evals or self.redefines)
        return self.pick(kinds)(scope, depth - 1)

    def numbers(self, count, scope, depth):
        return " ".join(self.number(scope, self.pick([0, depth])) for _ in range(count))

    def variable(self, scope):
        return self.pick([name for name, kind in scope.items() if kind is None])

    def leaf(self, scope, depth):
        return self.number(scope, 0)

    def arithmetic(self, scope, depth):
        return f"({self.pick(['+', '-', 'min'])} {self.numbers(self.pick([2, 1, 3, 5]), scope, depth)})"

    def call(self, scope, depth):
        name = self.pick([name for name, kind in reversed(scope.items()) if kind is not None])
        return f"({name} {self.numbers(scope[name], scope, depth)})"

    def test(self, scope, depth):
        if depth <= 0:
            return self.pick([f"(< {self.numbers(2, scope, 0)})", f"(odd? {self.number(scope, 0)})", "true", "#f"])
        first, second = self.test(scope, depth - 1), self.test(scope, depth - 1)
        shapes = [f"(and {first} {second})", f"(or {first} {second})", f"(not {first})"]
        return self.pick([f"(< {self.numbers(2, scope, depth)})", *shapes])

    def choice(self, scope, depth):
        test, yes, no = self.test(scope, min(depth, 2)), self.number(scope, depth), self.number(scope, depth)
        return self.pick([f"(if {test} {yes} {no})", f"(or (and {test} {yes}) {no})"])

    def binding(self, scope, depth):
        names = self.names(VARIABLES, self.pick([1, 2, 3]))
        bindings = " ".join(f"({name} {self.number(scope, depth)})" for name in names)
        return f"(let ({bindings}) {self.body(scope | dict.fromkeys(names), depth)})"

    def loop(self, scope, depth):
        name, (first, second) = self.pick(PROCEDURES), self.names(VARIABLES, 2)
        inner = scope | {name: 2, first: None, second: None}
        turn = self.pick([f"({name} {second} {first})", f"({name} {self.numbers(2, inner, depth)})"])
        step = self.pick([turn, f"(begin {self.number(inner, depth)} {turn})", f"(let () {self.body(inner, depth)})"])
        bindings = f"({first} {self.number(scope, depth)}) ({second} {self.number(scope, 0)})"
        return f"(let {name} ({bindings}) (if (or (spent?) (= 0 (modulo fuel 4))) (- {first} {second}) {step}))"

    def effect(self, scope, depth):
        name, value = self.variable(scope), self.number(scope, depth)
        onward = self.pick([name, self.number(scope, depth)])
        return self.pick([f"(begin (set! {name} (+ {name} {value})) {onward})", f"(show {value})"])

    def closure(self, scope, depth):
        [name], body = self.parameters_and_body(1, scope, depth)
        made = self.pick([f"(lambda ({name}) {body})", "-", *(name for name, kind in scope.items() if kind == 1)])
        argument = self.number(scope, depth)
        return self.pick([f"(call {made} {argument})", f"(let ((z {made})) (z (z {argument})))"])

    def continuation(self, scope, depth):
        held, value = self.pick(["first-k", "second-k"]), self.number(scope, depth)
        return self.pick([f"(call/cc (lambda (k) (set! {held} k) {value}))", f"(+ (again {held}) (show {value}))"])

    def redefinition(self, scope, depth):
        change = self.pick(["(set! + -)", "(set! min +)", "(set! twice -)", "(set! q (lambda rest 7))", "(set! < >)"])
        change = f"(eval '{change.replace('set!', self.pick(['set!', 'define']))})" if self.evals else change
        return f"(begin {change} {self.number(scope, depth)})"

    def mistake(self, scope, depth):
        value, name = self.number(scope, depth), self.pick(list(scope))
        wrong = self.pick([f"(car {value})", f"({name} {value})", "tmp2", "(/ 1 0)", "(let ((u)) u)", "(twice 'x)"])
        return f"(if {self.test(scope, 0)} {wrong} {value})"
