"""Dependencies run one way, in the core and in the package."""

import ast
import graphlib
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
FOLDERS = ["runtime", "kernels", "model", "ascent", "heuristics", "search", "capacity", "network", "setups"]


def test_each_folder_of_the_core_uses_only_those_above_it():
    assert {path.parent.name for path in ROOT.glob("src/*/*.pxd")} == set(FOLDERS)
    for position, folder in enumerate(FOLDERS):
        for path in (ROOT / "src" / folder).glob("*.p[xy][dx]"):
            used = re.findall(r"^\s*from \.+(\w+)", path.read_text(), re.MULTILINE)
            assert set(used) <= set(FOLDERS[:position]), path


def test_the_checker_uses_nothing_of_the_core():
    sources = [*ROOT.glob("twt_bnb/proofs/*.pyx")]
    assert all(
        not re.search(r"^\s*(from (?!libc)\S+ c?import|include)", path.read_text(), re.MULTILINE) for path in sources
    )
    assert sources


def imports_of(path):
    """Those inside functions count too."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for name in node.names:
                options = base / f"{name.name}.py", base.with_suffix(".py"), base / "__init__.py"
                yield next((option for option in options if option.exists()), base)


def test_the_package_has_no_import_circle():
    top = ROOT / "twt_bnb" / "__init__.py"  # it names everything, and loads each on first use
    graph = {path: set(imports_of(path)) for path in ROOT.glob("twt_bnb/**/*.py") if path != top}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index(top.parent / "reading" / "table.py") < order.index(top.parent / "instance.py")
