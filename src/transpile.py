"""Turns the core into C: one extension module for each folder with a contents.pxd
and one for each entry.

Every module costs about a second to translate and compile before it holds any code, so a folder's files share
one. Only modules whose sources have changed are translated again.

Usage: transpile.py BUILD_FOLDER CHECKED
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize

# In twt_bnb/checker, apart from the core.
CHECKER = ["prices", "ordering", "search", "tree", "nodes", "arcs", "network", "penalties"]
CHECKER += ["machines/costs", "machines/arcs", "machines/ticks", "machines/sweep"]
CHECKER += ["operations/windows", "operations/orders"]
SOURCE = Path(__file__).resolve().parent


def stage(path: Path, sources: list[Path]) -> None:
    """Cython resolves cimports by package path, so files that include the sources stand in the package's shape."""
    text = "".join(f"include {source.as_posix()!r}\n" for source in sources)
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def implementations(folder: Path) -> list[Path]:
    """In the order of the folder's contents, so that a base class comes before those built on it."""
    contents = (folder / "contents.pxd").read_text(encoding="utf-8")
    return sorted(folder.glob("*.pyx"), key=lambda path: (contents + f'"{path.stem}.').index(f'"{path.stem}.'))


def main(build: Path, checked: bool) -> None:
    package = build / "twt_bnb"
    core = package / "_core"
    files = {folder / "__init__.py": [] for folder in (package, core, package / "checker")}
    files |= {build / "libc" / "__init__.py": [], build / "libc" / "stdint.pxd": [SOURCE / "runtime" / "stdint.pxd"]}
    files[package / "embed.pxd"] = [SOURCE.parent / "twt_bnb" / "embed.pxd"]
    files[package / "checker" / "_compiled.pyx"] = [SOURCE.parent / f"twt_bnb/checker/{name}.pyx" for name in CHECKER]
    for contents in SOURCE.rglob("contents.pxd"):
        files[core / f"{contents.parent.name}.pxd"] = [contents]
        files[core / f"{contents.parent.name}.pyx"] = implementations(contents.parent)
    for entry in SOURCE.glob("*.pyx"):
        files[(package if entry.stem == "embed" else core) / entry.name] = [entry]
    for path in package.rglob("*.*"):
        if path not in files and path.with_suffix(".pyx") not in files:
            path.unlink()  # of a module that an earlier checkout had
    for path, sources in files.items():
        stage(path, sources)
    os.chdir(build)
    cythonize(
        "twt_bnb/**/*.pyx",
        nthreads=min(os.cpu_count() or 1, 4),
        include_path=["."],
        quiet=True,
        compiler_directives={
            "language_level": 3,
            "boundscheck": checked,
            "initializedcheck": checked,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,
        },
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2] == "1")
