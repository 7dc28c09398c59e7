"""Gathers the files of a converted model, and writes its definition as YAML that is laid out for people."""

import hashlib
from collections.abc import Hashable
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd

from calliope_like.files.yaml import plain
from calliope_like.mathprog.writing import math_as_yaml
from calliope_like.readers.definition import REPLACE, Tree

MODEL_FILE = "model.yaml"
# The files that the model file imports, each with its heading and its sections.
IMPORTED = {
    "techs.yaml": ("The technologies, and the templates that they take keys from.", ("templates", "techs")),
    "nodes.yaml": ("The nodes, and the technologies that stand at each.", ("nodes",)),
    "data_tables.yaml": ("The inputs that are read from tables.", ("data_tables",)),
    "scenarios.yaml": (
        "Changes to the model. Each override and each scenario has been checked alone, but no other mix.",
        ("scenarios", "overrides"),
    ),
}


def _dotted(tree: Any) -> Any:
    """Return an override with each chain of single keys joined by dots, as in `techs.gas.flow_cap_max`."""
    if not isinstance(tree, dict):
        return tree
    result = {}
    for key, value in tree.items():
        while isinstance(value, dict) and len(value) == 1 and not key.endswith(REPLACE):
            ((inner, value),) = value.items()
            key = f"{key}.{inner}"
        result[key] = _dotted(value)
    return result


class Folder:
    """The files of a converted model. Variants of the model share a file wherever its content is the same."""

    def __init__(self) -> None:
        self.files: dict[str, str | Path] = {}
        self._paths: dict[tuple[str, str | Path], str] = {}
        self._tables: dict[Hashable, str] = {}
        self._taken = {name.casefold() for name in (MODEL_FILE, *IMPORTED)}

    def add(self, wanted: str, content: str | Path) -> str:
        """Add a text, or a file to copy, unless it is there already. Return its path, `wanted` if that is free."""
        if (wanted, content) not in self._paths:
            first = PurePosixPath(wanted)
            path, count = wanted, 1
            while path.casefold() in self._taken:  # some file systems do not tell letter case apart
                count += 1
                path = str(first.with_stem(f"{first.stem}_{count}"))
            self._taken.add(path.casefold())
            self._paths[wanted, content] = path
            self.files[path] = content
        return self._paths[wanted, content]

    def add_table(self, name: str, frame: pd.DataFrame) -> str:
        """Add a data frame as a CSV file, and return its path."""
        rows = hashlib.sha256(pd.util.hash_pandas_object(frame).to_numpy().tobytes()).digest()
        known = name, rows, tuple(frame.columns)  # far quicker to work out than the text
        if known not in self._tables:
            time_format = "%Y-%m-%d" if frame.index.name == "datesteps" else "%Y-%m-%d %H:%M:%S"
            text = frame.to_csv(lineterminator="\n", date_format=time_format, float_format="%.15g")
            self._tables[known] = self.add(f"data_tables/{name}.csv", text)
        return self._tables[known]

    def add_math(self, wanted: str, content: Tree, heading: str) -> str:
        """Add a math file, and return its path."""
        sections = {name: entries for name, entries in plain(content).items() if entries}
        return self.add(wanted, math_as_yaml(sections, heading))

    def add_definition(self, definition: Tree, heading: str) -> None:
        """Add the model file and the files that it imports."""
        sections = {name: entries for name, entries in plain(definition).items() if entries}
        if "overrides" in sections:
            sections["overrides"] = {name: _dotted(override) for name, override in sections["overrides"].items()}
        imports = []
        for file, (title, names) in IMPORTED.items():
            if content := {name: sections.pop(name) for name in names if name in sections}:
                self.files[file] = math_as_yaml(content, title)
                imports.append(file)
        comment, _, rest = math_as_yaml(sections, heading).partition("\n\n")
        self.files[MODEL_FILE] = f"{comment}\n\nimport: [{', '.join(imports)}]\n\n{rest}"
