"""The former name of `from_source`."""

from toolchain.analysis.from_source import reported_in

__all__ = ["reported_in"]
