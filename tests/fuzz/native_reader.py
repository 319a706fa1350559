"""Fuzzing of the C reader and printers, under AddressSanitizer and UBSan. It needs clang, and pytest does not run it.

    python -m tests.fuzz.native_reader FOLDER [-max_total_time=120] [other options of libFuzzer]

FOLDER keeps the objects and the corpus from one run to the next, and any input that fails.
"""

import subprocess
import sys
from pathlib import Path

from schemec.api.settings import settings_of
from schemec.api.sources import scheme_of
from toolchain.native.launch import linked_as_run, standalone_c
from toolchain.native.runtime_sources import FOLDER, Unit, key_of, runtime_units

HERE = Path(__file__).parent
TOKENS = HERE.parent / "runtime" / "native" / "text" / "tokens.txt"
SANITIZERS = ["-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
WATCHED = ["-O1", *SANITIZERS, "-fsanitize=fuzzer-no-link"]
CHECKED_SCRATCH = ["-Dscratch=checked_scratch", "-Dgrow_scratch=checked_grow_scratch"]


def flags_for(name):
    """Only the code that handles the input is instrumented. libFuzzer has a `main` of its own."""
    if name.startswith("text/"):
        return [*WATCHED, *CHECKED_SCRATCH]
    return WATCHED if "numeral" in name or "unicode.c" in name else ["-Dmain=unused_main"]


def compiled(unit, folder):
    target = folder / f"{unit.key}.o"
    if not target.exists():
        source = unit.generate() if unit.generate else (FOLDER / unit.name).read_text("utf-8")
        command = ["clang", *flags_for(unit.name), f"-I{FOLDER}", "-xc", "-c", "-", "-o", target]
        subprocess.run(command, input=source.encode(), check=True)
    return target


def built_fuzzer(folder):
    settings = settings_of(None)
    linked = linked_as_run(scheme_of("0", fold_case=False), None, settings, sys.stderr)
    program = standalone_c(linked, settings, statistics=False)
    objects = [
        compiled(unit, folder) for unit in [Unit("program.c", key_of(program), lambda: program), *runtime_units()]
    ]
    fuzzer = folder / "native-reader"
    command = ["clang", *SANITIZERS, "-fsanitize=fuzzer", f"-I{FOLDER}", HERE / "native_reader.c", *objects, "-lm"]
    subprocess.run([*command, "-o", fuzzer], check=True)
    return fuzzer


def main(name, *options):
    folder = Path(name)
    corpus, dictionary = folder / "corpus", folder / "dictionary"
    corpus.mkdir(parents=True, exist_ok=True)
    escaped = ("".join(f"\\x{byte:02x}" for byte in token) for token in TOKENS.read_bytes().split())
    dictionary.write_text("".join(f'"{token}"\n' for token in escaped))
    defaults = [f"-dict={dictionary}", f"-artifact_prefix={folder}/", "-max_len=200", "-max_total_time=120"]
    return subprocess.run([built_fuzzer(folder), corpus, *defaults, *options], check=False).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
