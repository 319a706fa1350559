"""Shared set-up. Property tests are seeded and quick: HYPOTHESIS_PROFILE=long makes them long and random."""

import gc
import os
import signal

import pytest
from hypothesis import HealthCheck, settings

from runtime.fast.engine import FastEngine

# A shell starts a background job with Ctrl-C ignored, and the commands that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# C is compiled several times as quickly without optimisation. `make test-native` tries other flags.
os.environ.setdefault("SCHEMEC_CFLAGS", "-O0")

# A run starts no C compiler unless its test is about that.
os.environ["SCHEMEC_NATIVE_AFTER"] = "never"

settings.register_profile(
    "quick", max_examples=50, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=3000, derandomize=False)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


def pytest_collection_finish():
    """The thousands of collected tests stay alive, so Python's collector need not search them again and again."""
    gc.collect()
    gc.freeze()


@pytest.fixture(params=["step", "fast", "eager"])
def engine(request, monkeypatch):
    """The name of each engine. `eager` is the fast engine with no warm-up, so that even a short run is translated."""
    if request.param == "eager":
        monkeypatch.setattr(FastEngine, "warm_up", 0)
        return "fast"
    return request.param
