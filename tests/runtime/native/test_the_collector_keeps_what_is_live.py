"""The heap, the collector and the stack, driven from C by storage_exerciser.c, with the sanitizers on."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

import runtime

NATIVE = Path(runtime.__file__).parent / "native"
PARTS = ["heap.c", "collector.c", "identity.c", "system_memory.c", "stack.c"]


@pytest.fixture(scope="module")
def exercise(tmp_path_factory):
    if not shutil.which("gcc"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("gcc is not installed")
    program = tmp_path_factory.mktemp("storage") / "exerciser"
    sources = [Path(__file__).with_name("storage_exerciser.c"), *(NATIVE / part for part in PARTS)]
    checks = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    subprocess.run(["gcc", "-O1", *checks, f"-I{NATIVE}", *sources, "-o", program], check=True)

    def run(arguments):
        result = subprocess.run([program, *arguments.split()], capture_output=True, text=True, check=False)
        return (result.stdout + result.stderr).strip()

    return run


@pytest.mark.parametrize("options", ["", "stress", "checked stress", "16MB"])
def test_random_changes_to_objects_and_the_stack_agree_with_a_model(exercise, options):
    assert exercise(f"random {options}") == "passed"


def test_a_list_a_million_deep_is_collected(exercise):
    assert exercise("deep") == "passed"


def test_captures_share_the_stack(exercise):
    assert exercise("captures 200MB") == "passed"


def test_a_minor_collection_leaves_the_old_part_of_the_stack_alone(exercise):
    assert exercise("watermark") == "passed"


def test_a_dead_old_cell_does_not_keep_a_whole_queue(exercise):
    assert exercise("queue") == "passed"


def test_shared_tails_and_rings_keep_their_shape(exercise):
    assert exercise("tails") == "passed"


def test_garbage_does_not_count_against_the_limit(exercise):
    assert exercise("garbage 16MB") == "passed"


def test_live_data_does(exercise):
    assert exercise("hoard 20MB") == "out of memory: more than 20 MB, the limit set by --max-memory"
