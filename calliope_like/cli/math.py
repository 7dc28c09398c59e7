"""`calliope-like math`: typeset a formulation, a model's math or a math file."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from calliope_like.cli import options
from calliope_like.cli.terminal import running
from calliope_like.errors import ModelError, nearest

if TYPE_CHECKING:
    from calliope_like.language.typeset.document import Document

FOR_MODELS = ("active", "scenario", "override_dict", "otoole_config", "mathprog_model")


def _document(flags: options.Flags) -> "Document":
    """Return the typeset math of what the flags name: a formulation, a math file or a model."""
    from calliope_like.math_docs import selection
    from calliope_like.math_docs.math_files import is_math_file
    from calliope_like.readers.registry import formulation_names

    given, formulations = flags["model_file"], formulation_names()
    path = Path(given).expanduser()
    is_formulation = given.lower() in formulations
    if not is_formulation and not path.exists() and given == path.stem:
        hint = nearest(given, formulations) or f" The formulations: {', '.join(formulations)}."
        raise ModelError(f"`{given}` is neither a formulation nor a file or folder.{hint}")
    if not is_formulation and not is_math_file(path):
        return selection.model_document(options.read_model(flags)._current(), flags["active"], flags["changes"])
    if flag := next(filter(flags.get, FOR_MODELS), None):
        raise ModelError(f"--{flag} needs a model, and `{given}` is math without data.")
    extras = [Path(item) if Path(item).is_file() else item for item in flags["math"]]
    if is_formulation:
        return selection.formulation_document(given.lower(), extras, flags["changes"])
    return selection.file_document([path, *extras], flags["format"])


@click.command("math", short_help="Typeset the math of a formulation, a model or a math file.")
@options.reading
@click.option("-o", "--output", metavar="PATH", help="The file to write, or a folder/ for a Markdown page a topic.")
@click.option("--to", type=click.Choice(["md", "tex", "html", "rst"]), help="Default: as --output ends, or md.")
@click.option("--active", is_flag=True, help="Only what exists somewhere in this model.")
@click.option("--changes", is_flag=True, help="Only what is added to the base math, or changed in it.")
@options.common
def command(**flags: Any) -> None:
    """Typeset the math of MODEL, with descriptions, units, defaults and links.

    In place of a model, name a math file or a formulation: calliope, osemosys, osemosys-muio, message or energyrt.
    With a math file, --format names the formulation that it builds on. Without --output, the text is printed.
    """
    with running(flags) as terminal:
        from calliope_like.language.typeset.markdown import fits_github
        from calliope_like.math_docs import writing

        output = flags["output"]
        is_folder = output is not None and (output.endswith(("/", os.sep)) or Path(output).expanduser().is_dir())
        format = writing.choose_format(output, flags["to"] or ("md" if is_folder or output is None else None))
        if is_folder and format != "md":
            raise ModelError(f"{output}: a folder takes Markdown only. Name a file for {format}.")
        if (
            output is not None
            and Path(output).expanduser().resolve() == Path(flags["model_file"]).expanduser().resolve()
        ):
            raise ModelError(f"{output}: --output would overwrite the model itself.")
        document = _document(flags)
        if output is None:
            click.echo(writing.render(document, format).encode("utf-8"), nl=False)
            return
        if is_folder:
            writing.write_pages(document, output)
        else:
            writing.write_file(writing.render(document, format), output)
        terminal.fact("Saved", output)
        if format == "md" and not is_folder and not fits_github(document.entries):
            terminal.say("GitHub draws only so many formulas on a page. For it, give --output a folder, such as math/.")
