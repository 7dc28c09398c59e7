"""A MkDocs hook that replaces each line `<!-- api: NAME NAME -->` with the docstrings of those public names.

They are comments so that `docs/api.md` also reads well as plain Markdown. mkdocstrings does the rendering.
"""

import re
from typing import Any

from calliope_like.compat.aliases import ALIASES

MARKER = re.compile(r"^<!-- api: (.+) -->$", re.MULTILINE)
# Users reach these classes through a model, and never import them.
CLASSES = {
    "Model.backend": "model.interface.backend.Backend",
    "Model.backend.shadow_prices": "model.interface.prices.ShadowPrices",
    "Model.config": "model.record.Record",
}


def write_directive(name: str) -> str:
    """Return what asks mkdocstrings for one public name, under a heading that has that name."""
    module, _, member = name.rpartition(".")
    path = CLASSES.get(name, name)
    if module in ALIASES:
        path = f"{ALIASES[module]}.{member}"
    options = [f"heading: {name}", f"toc_label: {name}"]
    if name in CLASSES:
        options.append("merge_init_into_class: false")
    elif module == "schemas.math_schema":  # these inherit every method of AttrDict, which has its own entry
        options.append("inherited_members: [model_dump, model_validate]")
    return f"::: calliope_like.{path}\n    options: {{{', '.join(options)}}}\n"


def on_page_markdown(markdown: str, **_: Any) -> str:
    """Expand the markers of a page."""
    return MARKER.sub(lambda marker: "\n".join(map(write_directive, marker[1].split())), markdown)
