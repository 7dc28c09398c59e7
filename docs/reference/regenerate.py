"""Writes the reference pages in this folder from `math/`. Run it after changing a formulation:

python docs/reference/regenerate.py
"""

from pathlib import Path

from calliope_like.language.typeset import markdown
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


def reference_pages() -> dict[str, str]:
    """Return the text of every page, by its path in this folder."""
    files, index = {}, INDEX
    chosen = [(item.name, [] if name == "base" else [name]) for item in shipped_formulations() for name in item.math]
    for formulation, extras in sorted(chosen):
        document = formulation_document(formulation, extras, changes=bool(extras))
        name = "-".join([formulation, *extras]).replace("_", "-")
        if markdown.fits_github(document.entries):
            files[first := f"{name}.md"] = markdown.page(document)
        else:
            files |= {f"{name}/{file}": text for file, text in markdown.pages(document).items()}
            first = f"{name}/{markdown.INDEX}"
        flags = "".join(f" --math {extra} --changes" for extra in extras)
        index += f"| [{document.title}]({first}) | `calliope-like math {formulation}{flags} -o math.html` |\n"
    return {"README.md": index, **files}


if __name__ == "__main__":
    pages = {HERE / name: text for name, text in reference_pages().items()}
    for stale in set(HERE.rglob("*.md")) - set(pages):
        stale.unlink()
    for path, text in pages.items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8", newline="\n")
