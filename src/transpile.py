"""Turns the core into C: one extension module for each folder, and one for each entry.

Every module costs about a second to translate and compile before it holds any code, so a folder's files share
one. Only modules whose sources have changed are translated again.

Usage: transpile.py BUILD_FOLDER CHECKED
"""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize

FOLDERS = ("runtime", "kernels", "model", "ascent", "heuristics", "search", "capacity", "network", "setups")
CHECKER = ("prices", "search", "tree", "network", "penalties")  # in twt_bnb/proofs, apart from the core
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
    stage(package / "__init__.py", [])
    stage(core / "__init__.py", [])
    stage(package / "embed.pxd", [SOURCE.parent / "twt_bnb" / "embed.pxd"])
    for folder in FOLDERS:
        stage(core / f"{folder}.pxd", [SOURCE / folder / "contents.pxd"])
        stage(core / f"{folder}.pyx", implementations(SOURCE / folder))
    for entry in SOURCE.glob("*.pyx"):
        stage((package if entry.stem == "embed" else core) / entry.name, [entry])
    stage(package / "proofs" / "__init__.py", [])
    stage(package / "proofs" / "_compiled.pyx", [SOURCE.parent / f"twt_bnb/proofs/{name}.pyx" for name in CHECKER])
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
