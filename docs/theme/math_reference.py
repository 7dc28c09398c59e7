"""A MkDocs hook that typesets the math reference from `math/`, with its formulas as MathML.

The pages in `docs/reference/` have their formulas as LaTeX, for GitHub. The package's typesetter can write each of them
as MathML too, which browsers draw without a script or a web font.
"""

import logging
import runpy
from html import escape
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

from calliope_like.language.typeset import mathml
from calliope_like.language.typeset.latex import to_latex

log = logging.getLogger("mkdocs.hooks.math_reference")

GENERATOR = runpy.run_path(str(Path(__file__).parents[1] / "reference" / "regenerate.py"))
PARTS = GENERATOR["reference_parts"]()
FORMULAS = {
    to_latex(entry.formula): entry.formula for part in PARTS for entry in part.document.entries if entry.formula
}
STYLESHEET = "theme/mathml.css"


def write_formula(latex: str, *_: Any, **__: Any) -> str:
    """Return the HTML for the text of a `math` block."""
    if latex not in FORMULAS:
        log.warning("The site can only draw formulas of the shipped math. Write this one as code: %s", latex)
        return f"<pre>{escape(latex)}</pre>"
    return f'<div class="equation" data-search-exclude>{mathml.write_mathml(FORMULAS[latex])}</div>'


def on_config(config: MkDocsConfig) -> None:
    """Have `math` blocks drawn, and list each formulation in the navigation."""
    fence = {"name": "math", "class": "equation", "format": write_formula}
    config.mdx_configs["pymdownx.superfences"] = {"custom_fences": [fence]}
    config.extra_css.append(STYLESHEET)
    section = next(item["Math reference"] for item in config.nav if "Math reference" in item)
    for part in PARTS:
        section.append({part.document.title.replace("`", ""): f"reference/{next(iter(part.pages))}"})


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Put freshly made pages in the place of the committed ones, so that each formula is one that this hook knows."""
    for file in list(files):
        if file.src_uri.startswith("reference/"):
            files.remove(file)
    for name, text in GENERATOR["reference_pages"](PARTS).items():
        files.append(File.generated(config, f"reference/{name}", content=text))
    files.append(File.generated(config, STYLESHEET, content=mathml.STYLE))
    return files


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    """Rank the reference below the manual in a search, and give its wide formulas the room of the table of contents."""
    if page.file.src_uri.startswith("reference/"):
        page.meta.update(search={"boost": 0.3}, hide=["toc"])
    return markdown
