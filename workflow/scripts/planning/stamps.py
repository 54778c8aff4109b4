"""Files whose content changes exactly when a rule's code or settings do.

Snakemake reruns a job whose input has changed. It does not follow imports, and without
.snakemake/ it forgets parameters. A stamp, rewritten only when its content differs, turns both
into inputs.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import ffsd
from ffsd._io.atomic import atomic

ROOTS = (Path(__file__).parents[1], Path(ffsd.__file__).parents[1])
OURS = {"ffsd", *(path.parent.name for path in ROOTS[0].glob("*/__init__.py"))}
PACKAGES = "numpy numba scipy pandas pyarrow matplotlib papermill nbconvert pydsm"
IMPORT = re.compile(r"^ *(?:from ([\w.]+) import (\([^)]*|.*)|import ([\w.]+))", re.MULTILINE)


@cache
def _source(module: str) -> str | None:
    if module.partition(".")[0] in OURS:
        for root in ROOTS:
            base = root.joinpath(*module.split("."))
            for path in base / "__init__.py", base.with_suffix(".py"):
                # Compare the exact name, since some file systems ignore case.
                if path.is_file() and base.name in (p.stem for p in base.parent.iterdir()):
                    return path.read_text(encoding="utf-8")
    return None


def _imports(source: str) -> Iterator[tuple[str, str]]:
    """Each imported module, with each name taken from it."""
    for package, members, plain in IMPORT.findall(source):
        for member in re.findall(r"\w+", members) or [""]:
            yield package or plain, member


def modules(script: str) -> dict[str, str]:
    """The source of a script and of every module of ours that it imports, directly or not."""
    found: dict[str, str] = {}
    waiting = [script]
    public = {f"ffsd.{member}": module for module, member in _imports(_source("ffsd") or "")}
    while waiting:
        name = waiting.pop()
        if name not in found and (source := _source(name)) is not None:
            found[name] = source
            waiting.append(name.rpartition(".")[0])
            if name != "ffsd":  # its public names load only when they are imported
                for module, member in _imports(source):
                    path = f"{module}.{member}"
                    waiting += [module, public.get(path, path)]
    return dict(sorted(found.items()))


@cache
def _version(package: str) -> str | None:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(package)
    return None


class Stamps:
    """Only the main process writes; cluster jobs read the Snakefile again and must not.

    Stamp while the Snakefile is read, never in an input function: by then Snakemake
    has cached which files exist.
    """

    def __init__(self, write: bool) -> None:
        self._write = write

    def settings(self, name: str, content: object) -> str:
        path = Path("results", "stamps", f"{name}.json")
        text = json.dumps(content, indent=1, sort_keys=True) + "\n"
        if self._write and not (path.is_file() and path.read_text() == text):
            path.parent.mkdir(parents=True, exist_ok=True)
            with atomic(path) as partial:
                partial.write_text(text)
        return str(path)

    def code(self, script: str, *files: Path) -> str:
        """A stamp of a script, its imports, the versions of its packages, and other `files`."""
        sources = modules(script)
        words = set(re.findall(r'(?:import |from |")(\w+)', "".join(sources.values())))
        sources |= {file.name: file.read_text(encoding="utf-8") for file in files}
        content = {
            name: hashlib.sha256(text.encode()).hexdigest() for name, text in sources.items()
        }
        versions = {package: _version(package) for package in PACKAGES.split() if package in words}
        name = "-".join([script, *(file.stem for file in files)])
        return self.settings(f"code/{name}", {"sources": content, "packages": versions})
