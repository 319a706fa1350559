"""Calls of the numeric primitives, drawn at random from the places where arithmetic goes wrong.

Each generator takes a `Random` and gives one call: the name of a primitive, and then its arguments.
"""

import math
import struct
from fractions import Fraction

from runtime.data.complexes import rectangular
from runtime.data.rationals import exact
from runtime.data.values import String
from runtime.operations.primitives import arithmetic, complex_parts, integers, powers, rounding, transcendental

NUMERIC_PRIMITIVES = [
    primitive
    for module in (arithmetic, complex_parts, integers, powers, rounding, transcendental)
    for primitive in module.GROUP.primitives
]

EDGE_INTEGERS = [0, 0, 0, 1, 1, 2, 3, 4, 8, 10, 27, 10**400]
EDGE_INTEGERS += [2**bits + offset for bits in (30, 53, 60, 63, 64, 128, 1024) for offset in (-1, 0, 1)]
EDGE_FLOATS = [
    0.0,
    0.0,
    0.5,
    1.0,
    1.0,
    1.5,
    2.0,
    2.5,
    3.0,
    709.5,
    710.0,
    1e3,
    1e22,
    1e23,
    2.0**53,
    2.0**60,
    1e-200,
    1e200,
]
EDGE_FLOATS += [5e-324, 2.2250738585072014e-308, 1.7976931348623157e308, math.inf, math.inf, math.nan]
EDGE_LIMBS = [0, 1, 2**63 - 1, 2**63, 2**64 - 2, 2**64 - 1]
NUMERAL_PIECES = ["+", "-", "+", "-", ".", "/", "@", "i", "i", "e", "E", "d", "f", "x", "inf.0", "NaN.0", "λ", " "]
NUMERAL_PIECES += ["0", "1", "1", "7", "25", "1.5", "400", "12345678901234567890123"] * 3


def signed(random, number):
    return -number if random.random() < 0.4 else number


def integer_of_limbs(random, count):
    """Runs of ones and of zeros make long carries, and make division correct its guesses."""
    edginess = random.choice([0, 0.5, 1])
    limbs = []
    while len(limbs) < count:
        is_edge = random.random() < edginess
        limbs += (
            [random.choice(EDGE_LIMBS)] * random.randint(1, 1 + count // 3) if is_edge else [random.getrandbits(64)]
        )
    return signed(random, int.from_bytes(struct.pack(f"<{count}Q", *limbs[:count]), "little") or 1)


def long_integer(random):
    return integer_of_limbs(random, random.randint(1, random.choice([2, 4, 70, 300])))


def integer(random):
    if random.random() < 0.5:
        return signed(random, random.choice(EDGE_INTEGERS))
    return signed(random, random.getrandbits(random.choice([3, 3, 8, 31, 60, 64, 200, 1200])))


def flonum(random):
    drawn = [
        random.choice(EDGE_FLOATS),
        random.choice(EDGE_FLOATS),
        random.uniform(0, 3),
        float(f"{random.randrange(10 ** random.randint(1, 17))}e{random.randint(-25, 25)}"),
        math.nextafter(power := 2.0 ** random.randint(-1074, 1023), random.choice([0, power, math.inf])),
        struct.unpack("d", random.randbytes(8))[0],
    ]
    number = signed(random, random.choice(drawn))
    return math.nan if math.isnan(number) else number


def rational(random):
    return exact(Fraction(integer(random), integer(random) or 2))


def real(random):
    return random.choice([integer, rational, flonum, flonum])(random)


def number(random):
    return real(random) if random.random() < 0.65 else rectangular(real(random), real(random))


def any_primitive_call(random):
    primitive = random.choice(NUMERIC_PRIMITIVES)
    count = random.randint(primitive.fewest, primitive.most or 3)
    if primitive.name == "expt":
        return power_call(random)
    if primitive.name == "arithmetic-shift":
        return primitive.name, integer(random), signed(random, random.choice([random.randrange(200), 2**28, 2**70]))
    return primitive.name, *[random.choice([number, number, integer])(random) for _ in range(count)]


def power_call(random):
    """An exact power is small, or else so large that it is refused."""
    small = signed(random, exact(Fraction(random.randrange(9), random.randint(1, 4))))
    power = random.choice([small, small, signed(random, 2**70 + random.randrange(4)), flonum(random)])
    base = number(random) if random.random() < 0.8 else exact(Fraction(rational(random)) ** random.randint(2, 4))
    return "expt", base, rectangular(power, real(random) if random.random() < 0.15 else 0)


def complex_call(random):
    name = random.choice(["*", "/", "sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "magnitude"])
    parts = [random.choice([flonum, flonum, flonum, real])(random) for _ in range(4 if name in "*/" else 2)]
    return name, *map(rectangular, parts[::2], parts[1::2])


def long_integer_call(random):
    a, b, c = (long_integer(random) for _ in range(3))
    return random.choice(
        [
            (random.choice(["+", "-", "*", "<", "bitwise-and", "bitwise-or", "bitwise-xor"]), a, b),
            ("*", a, b),
            (random.choice(["floor/", "truncate/"]), a * b + random.choice([-1, 0, c]), b),
            (random.choice(["gcd", "lcm", "/"]), a * c, b * c),
            ("exact-integer-sqrt", random.choice([abs(a), a * a, a * a - 1])),
            ("cbrt", a**3 + random.randint(-1, 1)),
            ("arithmetic-shift", a, random.randint(-300, 300)),
            ("number->string", a, random.randint(2, 36)),
            ("string->number", String(format(a, "x").replace("f", "0")), random.randint(15, 36)),
        ]
    )


def rounding_call(random):
    """A rational that is half way between two floats, or very nearly."""
    low = flonum(random)
    low = low if abs(low) < 1e308 else 1.0
    step = Fraction(math.nextafter(low, math.inf)) - Fraction(low)
    return "inexact", exact(Fraction(low) + step * (Fraction(1, 2) + Fraction(random.randint(-1, 1), 2**80)))


def writing_call(random):
    if random.random() < 0.9:
        return "number->string", flonum(random)
    return "number->string", number(random), random.choice([10, random.randint(2, 36)])


def reading_call(random):
    prefixes = random.choices(["#e", "#i", "#x", "#b", "#D", "#"], k=random.choice([0, 0, 0, 1, 1, 2, 3]))
    pieces = random.choices(NUMERAL_PIECES, k=random.randint(0, 6))
    return "string->number", String("".join(prefixes + pieces)), random.choice([10, 10, 10, 2, 16, 36])


GENERATORS = [
    any_primitive_call,
    power_call,
    complex_call,
    long_integer_call,
    rounding_call,
    writing_call,
    reading_call,
]
