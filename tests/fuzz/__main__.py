"""Coverage-guided fuzzing of the reader, the expander and the assembler. pytest does not run it.

    pip install atheris
    python -m tests.fuzz reader|expander|assembler FOLDER [-max_total_time=180] [other options of libFuzzer]

FOLDER keeps the corpus from one run to the next, and the shortest input that was found for each kind of failure.
"""

import re
import sys
import traceback
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(include=["runtime", "toolchain"]):
    from tests.fuzz.targets import TARGETS

TOKEN = re.compile(rb"\s+|[()]|[^\s()]+")

name, folder, options = sys.argv[1], Path(sys.argv[2]), sys.argv[3:]
target, corpus = TARGETS[name], folder / name
seeds = target.seeds()
words = sorted({word for seed in seeds for word in TOKEN.findall(re.sub(rb";.*", b"", seed))} - {b"(", b")"})


def attempt(data):
    """Note a failure and go on, so that one fault does not hide the others."""
    try:
        target(data)
    except Exception as failure:
        place = traceback.extract_tb(failure.__traceback__)[-1]
        kept = folder / f"{name}-{type(failure).__name__}-{Path(place.filename).stem}-{place.lineno}"
        if not kept.exists():
            traceback.print_exception(failure, limit=-4)
        if not kept.exists() or len(data) < kept.stat().st_size:
            kept.write_bytes(data)


def any_datum(tokens, random):
    """The slice of one atom or one whole list."""
    start = end = random.choice([at for at, token in enumerate(tokens) if token.strip(b") \t\n")] or [0])
    depth = 0
    while end < len(tokens) and (depth or end == start):
        depth += (tokens[end] == b"(") - (tokens[end] == b")")
        end += 1
    return slice(start, end)


def mutate(data, most, seed):
    """Most changes to bytes unbalance the parentheses and get no further than the reader, so change whole data too."""
    random = Random(seed)
    if random.random() < (0.9 if name == "reader" else 0.2):
        return atheris.Mutate(data, most)
    tokens = TOKEN.findall(data)
    for _ in range(random.randint(1, 3)):
        place = any_datum(tokens, random)
        old, other, word = tokens[place], tokens[any_datum(tokens, random)], random.choice(words)
        circular = [b"#0=", b"(", *old, b" . #0#", b")"]
        changes = [[], [word], other, [*old, b" ", *other], [b"(", *old, b")"], old[1:-1], [b" . ", *old], circular]
        tokens[place] = random.choices(changes, weights=[8, 12, 8, 6, 4, 4, 2, 1])[0]
    return b"".join(tokens)[:most]


corpus.mkdir(parents=True, exist_ok=True)
for number, seed in enumerate(seeds):
    (corpus / f"seed-{number}").write_bytes(seed)
defaults = ["-max_len=1500", "-max_total_time=180", "-timeout=120", f"-artifact_prefix={folder}/"]
atheris.Setup([sys.argv[0], str(corpus), *defaults, *options], attempt, custom_mutator=mutate)
atheris.Fuzz()
