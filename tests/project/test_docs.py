"""Runs the docs' snippets. A `sh` or `python` block runs as written; a `text` block after a command is its output."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import twt_bnb as twt

from helpers.paths import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def blocks(page):
    return re.findall(r"^```(\S+)[^\n]*\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@each_page
@pytest.mark.posix
def test_snippets_run_and_print_what_is_shown(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return " ".join((done.stdout + done.stderr).split())

    output = None
    for language, text in blocks(page):
        if language == "text" and output:
            for line in text.splitlines():
                assert re.search(".*".join(re.escape(" ".join(part.split())) for part in line.split("...")), output)
        output = run("bash", "-eo", "pipefail", "-c", text) if language == "sh" else None
    run(sys.executable, "-c", "\n".join(text for language, text in blocks(page) if language == "python"))


@each_page
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_sheets_that_are_shown_are_the_examples():
    examples = [path.read_text("utf-8") for path in ROOT.glob("examples/*.csv")]
    for page in (ROOT / "README.md", ROOT / "docs/tutorials/order-book.md", ROOT / "docs/tutorials/workshop.md"):
        sheets = [text for language, text in blocks(page) if language == "csv"]
        assert sheets
        assert all(sheet in examples for sheet in sheets)


def test_the_reference_has_every_public_name():
    listed = re.findall(r":: twt_bnb\.(\w+)", (ROOT / "docs/api.md").read_text("utf-8"))
    assert set(listed) == set(twt.__all__)


def test_the_files_that_contributors_are_sent_to_exist():
    paths = re.findall(r"`((?:src|tests|twt_bnb|benchmarks)/[\w/.]*)`", (ROOT / "CONTRIBUTING.md").read_text("utf-8"))
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
