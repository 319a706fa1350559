"""`python -m toolchain.interactive.playground.site FOLDER`, in a clone in which npm has installed package.json."""

import json
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from toolchain.interactive.playground.assets import front_end

_HERE = Path(__file__).parent
_ROOT = _HERE.parents[3]
_NPM = _ROOT / "node_modules"
_PYODIDE = ("pyodide.mjs", "pyodide.asm.js", "pyodide.asm.wasm", "pyodide-lock.json", "python_stdlib.zip")
_NOT_IN_A_BROWSER = ("click", "prompt_toolkit", "pygraphviz", "rich")  # for the terminal, or not pure Python


def build(site: Path) -> None:
    """Write the site. It is made elsewhere first, so that a build that fails leaves the last one as it was."""
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name, text in front_end("pyodide").items():
            (folder / name).write_text(text, encoding="utf-8")
        for name in ("python.js", "worker.js"):
            shutil.copy(_HERE / name, folder)
        _copy_from_npm(folder)
        wheels = _gather_wheels(folder)
        _precompile(folder, wheels)
        (folder / "archives.js").write_text(f"export default {json.dumps([*wheels, 'bytecode.zip'])};\n")
        site.mkdir(parents=True, exist_ok=True)
        for each in folder.iterdir():
            if each.is_dir():
                shutil.copytree(each, site / each.name, dirs_exist_ok=True)
            else:
                shutil.copy(each, site)


def _copy_from_npm(folder: Path) -> None:
    (folder / "pyodide").mkdir()
    for name in _PYODIDE:
        shutil.copy(_NPM / "pyodide" / name, folder / "pyodide")
    shutil.copy(_NPM / "@viz-js" / "viz" / "dist" / "viz.js", folder / "graphviz.js")


def _gather_wheels(folder: Path) -> list[str]:
    """Build schemec's wheel, and fetch those of its dependencies. The result is their paths in the site."""
    project = tomllib.loads((_ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = [each for each in project["dependencies"] if re.split(r"[^\w-]", each)[0] not in _NOT_IN_A_BROWSER]
    pip, wheels = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"], folder / "wheels"
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", wheels, _ROOT], check=True)
    subprocess.run([*pip, "download", "--only-binary=:all:", "--platform=any", "--dest", wheels, *wanted], check=True)
    return sorted(f"wheels/{wheel.name}" for wheel in wheels.iterdir())


def _precompile(folder: Path, wheels: list[str]) -> None:
    """Make bytecode.zip. This also proves that schemec runs under Pyodide with no more than these wheels."""
    script = Path(shutil.copy(_HERE / "precompile.js", folder))
    manifests = {folder / "package.json": "module", folder / "pyodide" / "package.json": "commonjs"}
    for manifest, kind in manifests.items():  # these tell Node what kind of script each folder has
        manifest.write_text(json.dumps({"type": kind}))
    subprocess.run(["node", script, *wheels], cwd=folder, check=True)
    for scaffold in (script, *manifests):
        scaffold.unlink()


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        build(Path(sys.argv[1]))
    except (OSError, subprocess.CalledProcessError) as problem:
        sys.exit(f"the site was not built: {problem}")
    print(f"The site is in {sys.argv[1]}. To try it: python3 -m http.server -b 127.0.0.1 -d {sys.argv[1]}")
