"""Dependencies run one way, in the core and in the package."""

import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path

from helpers.paths import ROOT

FOLDERS = ["runtime", "kernels", "model", "ascent", "heuristics", "search", "capacity", "paths"]
FOLDERS += ["graphs/clock", "graphs/pairs", "graphs/lattice", "graphs/families", "graphs"]
FOLDERS += ["shop_capacity", "shop_graphs", "operations", "embedding", "entries"]


def test_each_folder_of_the_core_uses_only_those_above_it():
    assert {path.parent for path in ROOT.glob("src/**/*.pxd")} == {ROOT / "src" / folder for folder in FOLDERS}
    for position, folder in enumerate(FOLDERS):
        for path in (ROOT / "src" / folder).glob("*.p[xy][dx]"):
            used = re.findall(r"^\s*from \.+(\w+)", path.read_text("utf-8"), re.MULTILINE)
            assert set(used) <= {Path(above).name for above in FOLDERS[:position]}, path


def test_the_engines_loop_asks_about_no_feature():
    for name in "loop", "tightening", "exploration":
        assert set(re.findall(r"problem\.(\w+)", (ROOT / f"src/paths/{name}.pyx").read_text("utf-8"))) <= {"n"}


def test_the_checker_imports_nothing_of_the_solver():
    package = ROOT / "twt_bnb"
    used = {home for path in package.glob("checker/**/*.py") for home in imports_of(path)}
    assert {home.relative_to(package).parts[0] for home in used} == {"checker", "model", "errors.py"}
    sources = [*package.glob("checker/**/*.pyx")]
    assert all(
        not re.search(r"^\s*(from (?!libc|\.data )\S+ c?import|include)", path.read_text("utf-8"), re.MULTILINE)
        for path in sources
    )
    assert sources


def imports_of(path):
    """Those inside functions count too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for name in node.names:
                options = base / f"{name.name}.py", base.with_suffix(".py"), base / "__init__.py"
                yield next((option for option in options if option.exists()), base)


def test_the_package_has_no_import_circle():
    top = ROOT / "twt_bnb" / "__init__.py"  # it names everything, and loads each on first use
    graph = {path: set(imports_of(path)) for path in ROOT.glob("twt_bnb/**/*.py") if path != top}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index(top.parent / "reading/tables/table.py") < order.index(top.parent / "model" / "instance.py")


def test_solving_and_bounding_need_nothing_of_output():
    code = "import sys, twt_bnb as t; j = t.generate(9); t.solve(j, certify=True).table(); t.lower_bound(j)"
    code += "; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-Ic", code], capture_output=True, text=True, check=True).stdout.split()
    assert "twt_bnb.solving.solver" in loaded
    assert not [name for name in loaded if name.startswith("twt_bnb.output")]


def test_no_test_file_imports_another():
    sources = [path.read_text("utf-8") for path in ROOT.glob("tests/**/*.py")]
    assert sources
    assert not any(re.search(r"^(from|import) test_", text, re.MULTILINE) for text in sources)
