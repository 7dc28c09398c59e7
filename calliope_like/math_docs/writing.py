"""Writes typeset math as text, a file or a folder. Used by `MathDocumentation` and `calliope-like math`."""

from pathlib import Path

from calliope_like.errors import ModelError
from calliope_like.files.writing import PathLike, written_whole
from calliope_like.language.typeset import html, latex, markdown, rst
from calliope_like.language.typeset.document import Document

WRITERS = {"md": markdown.page, "tex": latex.article, "html": html.page, "rst": rst.page}


class FormatError(ModelError, ValueError):
    """A format of math documentation that is not known. It is a `ValueError` too, as in Calliope."""


def choose_format(path: PathLike | None, stated: str | None) -> str:
    """Return the format that is `stated`, or else the one that the suffix of `path` stands for."""
    format = stated or Path(path or "").suffix.lower().removeprefix(".")
    if format in WRITERS:
        return format
    cause = f"`{format}` is not a format of math documentation" if format else "the format is not stated"
    cause = f"{path}: {cause}" if path else cause.capitalize()
    raise FormatError(f"{cause}. Use one of: {', '.join(WRITERS)}.")


def render(document: Document, format: str, mkdocs: bool = False) -> str:
    """Return the document as text. `mkdocs` adds the tabs and folds of Material for MkDocs."""
    if mkdocs and format != "md":
        raise ModelError(f"`mkdocs_features` is for Markdown, not `{format}`.")
    return markdown.page(document, mkdocs=True) if mkdocs else WRITERS[format](document)


def write_file(text: str, path: PathLike) -> None:
    """Save text whole or not at all."""
    with written_whole(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="\n")


def write_pages(document: Document, path: PathLike) -> None:
    """Save the document as a folder with a Markdown page for each topic."""
    with written_whole(path, folder=True) as temporary:
        for name, text in markdown.pages(document).items():
            (temporary / name).write_text(text, encoding="utf-8", newline="\n")
