"""Builds the site from the Markdown where it lies: `sphinx-build -W -c docs . build/site`."""

import re
import shutil
from pathlib import Path

from pygments.lexers import TextLexer
from sphinx.application import Sphinx

import twt_bnb

project, release = "twt_bnb", twt_bnb.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs", "docs/**"]
exclude_patterns = ["build"]  # or Sphinx walks the whole disk, by a link that scripts/cross leaves there for Wine
myst_heading_anchors = 3
autodoc_default_options = {"members": True, "undoc-members": True, "member-order": "bysource"}
maximum_signature_line_length = 90
html_theme = "furo"
html_show_copyright = False


def add_contents(_app: Sphinx, page: str, source: list[str]) -> None:
    """The README's table of pages is the site's table of contents."""
    if page == root_doc:
        pages = re.findall(r"\]\((\S+)\.md\)", source[0].partition("## Documentation")[2])
        source[0] += "\n".join(["", "```{toctree}", ":hidden:", *pages, "```"])


def add_index(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.name == "html":
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", add_contents)
    app.connect("build-finished", add_index)
