"""The programs in programs/benchmarks, as one would write the same algorithms in Python. Pairs are tuples."""

import sys


def with_deep_recursion(function):
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(100_000)
    try:
        return function()
    finally:
        sys.setrecursionlimit(limit)


def fib(n=25):
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def loops():
    def collatz_steps(n):
        steps = 0
        while n != 1:
            n, steps = n // 2 if n % 2 == 0 else 3 * n + 1, steps + 1
        return steps

    return max(collatz_steps(n) for n in range(1, 3000))


def lists():
    def merge(a, b):
        if a is None or b is None:
            return a or b
        return (b[0], merge(a, b[1])) if b[0] < a[0] else (a[0], merge(a[1], b))

    def merge_sort(items):
        if items is None or items[1] is None:
            return items
        left = right = None
        while items:
            left, right, items = right, (items[0], left), items[1]
        return merge(merge_sort(left), merge_sort(right))

    seed, items = 1, None
    for _ in range(8000):
        seed, items = (seed * 75 + 74) % 65537, (seed, items)
    items = merge_sort(items)
    for _ in range(4000):
        items = items[1]
    return items[0]


def closures():
    def make_adder(n):
        return lambda x: x + n

    def compose(f, g):
        return lambda x: f(g(x))

    def add_all(n):
        return (lambda x: x) if n == 0 else compose(make_adder(n), add_all(n - 1))

    return sum(add_all(40)(rounds) for rounds in range(1501))


def floats():
    def is_inside(cx, cy):
        x = y = 0.0
        for _ in range(100):
            if x * x + y * y > 4.0:
                return False
            x, y = x * x - y * y + cx, 2.0 * x * y + cy
        return True

    return sum(is_inside(column / 32, row / 32) for row in range(-32, 33) for column in range(-64, 33))


def streams():
    def rest(stream):
        if callable(stream[1]):
            stream[1] = stream[1]()
        return stream[1]

    def counting_from(n):
        return [n, lambda: counting_from(n + 1)]

    def without_multiples(k, stream):
        while stream[0] % k == 0:
            stream = rest(stream)
        return [stream[0], lambda: without_multiples(k, rest(stream))]

    candidates = counting_from(2)
    for _ in range(299):
        candidates = without_multiples(candidates[0], rest(candidates))
    return candidates[0]


def symbols():
    def derive(e):
        if not isinstance(e, tuple):
            return 1 if e == "x" else 0
        operator, u, v = e
        return ("+", derive(u), derive(v)) if operator == "+" else ("+", ("*", derive(u), v), ("*", u, derive(v)))

    def size(e):
        return 1 + size(e[1]) + size(e[2]) if isinstance(e, tuple) else 1

    e = ("*", "x", ("*", "x", ("+", "x", "y")))
    for _ in range(9):
        e = derive(e)
    return size(e)


def metacircular():
    def bind(names, arguments, env):
        for binding in reversed(list(zip(names, arguments, strict=True))):
            env = binding, env
        return env

    def evaluate(exp, env):
        if isinstance(exp, str):
            while env[0][0] != exp:
                env = env[1]
            return env[0][1]
        if not isinstance(exp, tuple):
            return exp
        if exp[0] == "if":
            return evaluate(exp[2] if evaluate(exp[1], env) else exp[3], env)
        if exp[0] == "lambda":
            return exp[1], exp[2], env
        procedure, arguments = evaluate(exp[0], env), [evaluate(each, env) for each in exp[1:]]
        if isinstance(procedure, tuple):
            return evaluate(procedure[1], bind(procedure[0], arguments, procedure[2]))
        return procedure(*arguments)

    body = ("if", ("<", "n", 2), "n", ("+", ("self", "self", ("-", "n", 1)), ("self", "self", ("-", "n", 2))))
    program = (("lambda", ("fib",), ("fib", "fib", 17)), ("lambda", ("self", "n"), body))
    return evaluate(program, bind("+-<", (int.__add__, int.__sub__, int.__lt__), None))


ALGORITHMS = {each.__name__: each for each in (fib, loops, lists, closures, floats, streams, symbols, metacircular)}
