"""What a formulation is told about the model that it is to read. Made by `load`."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from calliope_like.files.text import named_path
from calliope_like.language.math import Layer
from calliope_like.readers.config import Config
from calliope_like.readers.data_tables import DataTables
from calliope_like.readers.definition import Tree, branch
from calliope_like.readers.places import InputPlaces

if TYPE_CHECKING:
    from calliope_like.mathprog.declarations import Translation


@dataclass(frozen=True, slots=True)
class ReadRequest:
    """A model whose YAML has been read and checked, and whose data is still to be read."""

    definition: Tree  # after overrides, templates and any upgrade; each key knows its file and line
    before_templates: Tree  # the same with its templates still in it
    config: Config  # with every default filled in
    library: dict[str, Layer]  # the user's math files by name, applied or not
    tables: DataTables
    folder: Path  # what the paths in the definition are relative to
    origin: str  # names the definition in messages; empty if there is only a data file
    has_own_math: bool = False  # its `base` is a study's own model file, or was converted from one
    translation: "Translation | None" = None  # of that model file, if it is MathProg
    as_written: Tree = field(default_factory=dict)  # the YAML before any override, with all overrides in it
    places: InputPlaces = field(default_factory=InputPlaces)  # filled in once the data has been read

    @property
    def settings(self) -> dict[str, Any]:
        """`config.init`, with the keys as they were written, so that messages can give their lines."""
        written = {key: value for key, value in branch(self.definition, "config", "init").items() if value is not None}
        return written | {key: value for key, value in self.config["init"].items() if key not in written}

    def path_in(self, setting: str) -> Path | None:
        """Return the file or folder that a key of `config.init` names, or None if it is not set."""
        name = self.config["init"][setting]
        return None if name is None else named_path(self.folder, name)
