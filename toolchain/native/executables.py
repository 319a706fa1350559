"""From a program's C to an executable. Whatever has been compiled before comes from the cache."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TextIO

from runtime.data.errors import FileError
from runtime.data.limits import LIMITS
from toolchain.native.c_compiler import CCompiler, Job, find_compiler
from toolchain.native.cache import Cache, digest, open_cache
from toolchain.native.runtime_sources import FOLDER, Unit, key_of, runtime_units, stopgap_units

_MANY_UNITS = 20


def executable_for(program: str, warnings: TextIO, *, is_hurried: bool = False) -> Path:
    """The path of the executable in the cache. A user's limits do not cover the C compiler.

    If the build `is_hurried` and the run-time system has yet to be compiled, it makes do with the `stopgap_units`.
    """
    compiler = find_compiler()
    try:
        with LIMITS.get().paused():
            cache = open_cache(warnings)
            objects = _objects_of(runtime_units(), compiler)
            if is_hurried and sum(not cache.has(name) for name in objects) > _MANY_UNITS:
                objects = _objects_of(stopgap_units(), compiler)
            name = digest(key_of(program), *objects)
            if not cache.has(name):
                _compile_runtime(objects, compiler, cache, warnings)
                with cache.drafts() as drafts:
                    source = drafts / "program.c"
                    source.write_text(program, "utf-8")
                    compiler.run([Job(compiler.compiling(source, drafts / "program.o", FOLDER))])
                    _compile_runtime(objects, compiler, cache, warnings)  # another build may have trimmed the cache
                    inputs = [drafts / "program.o", *(cache.folder / each for each in objects)]
                    compiler.run([Job(compiler.linking(inputs, drafts / name))])
                    cache.keep(drafts / name)
                cache.trim()
            return cache.folder / name
    except OSError as problem:
        raise FileError(f"cannot build in the cache folder: {problem.strerror}") from None


def complete_runtime(warnings: TextIO) -> None:
    """Compile what a hurried build has put off. Each object is kept once it is made, so this may be stopped."""
    compiler = find_compiler()
    _compile_runtime(_objects_of(runtime_units(), compiler), compiler, open_cache(warnings), warnings)


def _objects_of(units: Iterable[Unit], compiler: CCompiler) -> dict[str, Unit]:
    return {f"{digest(compiler.identity, unit.key)}.o": unit for unit in units}


def _compile_runtime(objects: dict[str, Unit], compiler: CCompiler, cache: Cache, warnings: TextIO) -> None:
    missing = [name for name in objects if not cache.has(name)]
    if not missing:
        return
    if len(missing) > _MANY_UNITS and warnings.isatty():
        print("schemec: compiling the run-time system, which is done only once", file=warnings, flush=True)
    with cache.turn(compiler.identity), cache.drafts() as drafts:
        jobs = []
        for name in missing:
            if not cache.has(name):  # another build may have had its turn meanwhile
                unit = objects[name]
                source = (drafts if unit.generate else FOLDER) / unit.name
                if unit.generate:
                    source.write_text(unit.generate(), "utf-8")
                arguments = compiler.compiling(source, drafts / name, FOLDER, optimises=unit.is_optimised)
                jobs.append(Job(arguments, partial(cache.keep, drafts / name)))
        compiler.run(jobs)
