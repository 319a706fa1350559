"""The analysis of a test's program, which may be a text or a path."""

from schemec.api.sources import program_of
from toolchain.analysis.from_source import analyse
from toolchain.linker.settings import Settings


def analysed_from(code, level=0, **options):
    return analyse(program_of(code).forms, Settings(level=level, **options))
