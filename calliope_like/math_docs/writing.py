"""Writes typeset math as text, a file or a folder. Used by `MathDocumentation` and `calliope-like math`."""

from pathlib import Path

from calliope_like.errors import ModelError
from calliope_like.files.writing import PathLike, written_whole
from calliope_like.language.typeset import html, latex, markdown, rst
from calliope_like.language.typeset.document import Document

WRITERS = {"md": markdown.page, "tex": latex.article, "html": html.page, "rst": rst.page}


class FormatError(ModelError, ValueError):
    """Calliope raises a `ValueError` here."""


def format_of(path: PathLike | None, stated: str | None) -> str:
    format = stated or Path(path or "").suffix.lower().removeprefix(".")
    if format not in WRITERS:
        cause = f"`{format}` is not a format of math documentation" if format else "the format is not stated"
        raise FormatError(f"{f'{path}: {cause}' if path else cause.capitalize()}. Use one of: {', '.join(WRITERS)}.")
    return format


def text_of(document: Document, format: str, mkdocs: bool = False) -> str:
    if mkdocs and format != "md":
        raise ModelError(f"`mkdocs_features` is for Markdown, not `{format}`.")
    return markdown.page(document, mkdocs=True) if mkdocs else WRITERS[format](document)


def write_file(text: str, path: PathLike) -> None:
    with written_whole(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="\n")


def write_pages(document: Document, path: PathLike) -> None:
    with written_whole(path, folder=True) as temporary:
        for name, text in markdown.pages(document).items():
            (temporary / name).write_text(text, encoding="utf-8", newline="\n")
