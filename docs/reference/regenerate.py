"""Writes the reference pages in this folder from `math/`. Run it after changing a formulation:

python docs/reference/regenerate.py
"""

from pathlib import Path
from typing import NamedTuple

from calliope_like.language.typeset import markdown
from calliope_like.language.typeset.document import Document
from calliope_like.math_docs.selection import formulation_document
from calliope_like.readers.registry import shipped_formulations

HERE = Path(__file__).parent
INDEX = """\
# Math reference

Every equation of each formulation, typeset from its YAML by [`calliope-like math`](../typesetting.md). Do not edit
these pages: `python docs/reference/regenerate.py` writes them. GitHub draws only so many formulas on a page, so the
longer ones have a page for each topic.

| Math | The same as one page, to search or print |
| --- | --- |
"""


class Part(NamedTuple):
    """The math of one formulation, or what one of its optional files changes in it."""

    document: Document
    pages: dict[str, str]  # the text of each page by its path in this folder, the first page first
    arguments: str  # what `calliope-like math` takes to typeset it


def reference_parts() -> list[Part]:
    """Typeset every math file that the shipped formulations offer."""
    parts = []
    chosen = [(item.name, [] if name == "base" else [name]) for item in shipped_formulations() for name in item.math]
    for formulation, extras in sorted(chosen):
        document = formulation_document(formulation, extras, changes=bool(extras))
        name = "-".join([formulation, *extras]).replace("_", "-")
        if markdown.fits_github(document.entries):
            pages = {f"{name}.md": markdown.page(document)}
        else:
            pages = {f"{name}/{file}": text for file, text in markdown.pages(document).items()}
        flags = "".join(f" --math {extra} --changes" for extra in extras)
        parts.append(Part(document, pages, formulation + flags))
    return parts


def reference_pages(parts: list[Part] | None = None) -> dict[str, str]:
    """Return the text of every page, the index included, by its path in this folder."""
    files, index = {}, INDEX
    for document, pages, arguments in parts or reference_parts():
        files |= pages
        index += f"| [{document.title}]({next(iter(pages))}) | `calliope-like math {arguments} -o math.html` |\n"
    return {"README.md": index, **files}


if __name__ == "__main__":
    pages = {HERE / name: text for name, text in reference_pages().items()}
    for stale in set(HERE.rglob("*.md")) - set(pages):
        stale.unlink()
    for path, text in pages.items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8", newline="\n")
