"""The contract between the engine and a formulation. Each package under `formulations/` fills it in.

`registry` finds formulations by name, and `load` calls their methods in the order in which they stand here.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from calliope_like.files.yaml import load_yaml
from calliope_like.language.math import Layer, Math
from calliope_like.mathprog.recognition import is_model_file
from calliope_like.readers import inputs as plain_inputs
from calliope_like.readers.config import Config
from calliope_like.readers.definition import Tree
from calliope_like.readers.draft import Draft
from calliope_like.readers.math_files import Library, layers_named, merge_model_math
from calliope_like.readers.request import ReadRequest
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet

if TYPE_CHECKING:
    from calliope_like.runs.modes import Mode


@dataclass(frozen=True, slots=True)
class Writer:
    """A kind of file in which a formulation's results can be saved, with `Model.save_as`.

    `write` is given the model, its results and a temporary path, which is moved into place once it returns.
    """

    title: str  # how a sentence about it begins, such as "An IAMC table"
    suffixes: tuple[str, ...]  # in lower case, with the dot
    write: Callable[[Source, TableSet, Path], None]


@dataclass(frozen=True, slots=True)
class CsvLayout:
    """How `Model.to_csv` lays out a formulation's files.

    `write` is given the model, its results, an empty folder, and whether to leave out rows that have no value.
    """

    write: Callable[[Source, TableSet, Path, bool], None]
    needs_results: bool = True  # if so, a model without any is saved in the plain layout


@dataclass(frozen=True, slots=True)
class Rewritten:
    """A model whose files have another layout than `schemas/model.json`, put into that layout."""

    definition: Tree  # it may have templates; it is not validated again
    frames: Mapping[str, Any]  # the data frames that its `data_tables` name
    math: Mapping[str, Tree]  # math that it can name in `extra_math`


@dataclass(frozen=True, slots=True)
class Converted:
    """A model written anew by `calliope-like convert`."""

    files: Mapping[str, str | Path]  # by path within the new folder: the text of each file, or a file to copy
    facts: Mapping[str, str]  # what to tell the user, by heading


class Formulation:
    """What a formulation provides. The defaults are those of a model that brings its own math.

    Attributes
    ----------
    name : str
        What `format=`, `config.init.formulation` and saved files call it.
    title : str
        What people call it.
    math : mapping
        The files of its math, by the name that a model uses for them. `base` always applies, a mode's math applies in
        that mode, and any other applies if `extra_math` lists it.
    joint_math : mapping
        A file for some pairs of those names. It applies if both do, straight after the later of them.
    replaceable_math : tuple of str
        The names in `math` that an entry of `math_dict` replaces. Under any other, the entry is laid on top.
    foundation : tuple of Path
        Math files that lie under `base`, and stay even if a model replaces `base` with its own.
    default_objective : str, optional
        The objective of a model that names none, if the math has several.
    modes : mapping
        The ways to build and solve other than once, by the name that `config.init.mode` gives.
    writers : mapping
        Its own kinds of results file, by the name that `Model.save_as` takes.
    csv_layout : CsvLayout, optional
        Its own layout of a folder of CSV files.
    front_end : Path, optional
        A math file that derives inputs which a study's own MathProg model file may expect its data to have.
    fixed_settings : tuple of str
        The keys of `config.init` that only take effect while its files are read, and so cannot be changed later.
    """

    name: str = "custom"
    title: str = "Custom"
    math: Mapping[str, tuple[Path, ...]] = MappingProxyType({})
    joint_math: Mapping[tuple[str, str], Path] = MappingProxyType({})
    replaceable_math: tuple[str, ...] = ()
    foundation: tuple[Path, ...] = ()
    default_objective: str | None = None
    modes: Mapping[str, "Mode"] = MappingProxyType({})
    writers: Mapping[str, Writer] = MappingProxyType({})
    csv_layout: CsvLayout | None = None
    front_end: Path | None = None
    fixed_settings: tuple[str, ...] = ()

    @property
    def has_reader(self) -> bool:
        """Whether it has data files of its own, which is so if it defines `read_source`."""
        return type(self).read_source is not Formulation.read_source

    def detect(self, path: Path) -> bool:
        """Return whether a file or folder holds this formulation's data. It must be quick, and silent on any other."""
        return False

    def point_at_data(self, path: Path) -> str | None:
        """Return words for an error that say where its data is, if `path` only wraps it, as an archive does."""
        return None

    def complete(self, definition: Tree, folder: Path) -> Tree:
        """Return a model's YAML as its overrides are to find it. Only the default formulation is asked."""
        return definition

    def rewrite(self, definition: Tree, folder: Path, origin: str, frames: Mapping[str, Any]) -> Rewritten | None:
        """Return a model whose YAML has a layout of its own in the usual one, or None if it has that already.

        Its overrides have been applied, and `frames` are the caller's data frames. Only the default formulation is
        asked.
        """
        return None

    def upgrade(self, definition: Tree, folder: Path, origin: str) -> Tree:
        """Return a model's definition with any older spellings rewritten. It has not been validated yet.

        Paths in it are relative to `folder`, and `origin` names it in messages.
        """
        return definition

    def read_math_file(self, path: Path, config: Config) -> Tree:
        """Return the content of a file that `config.init.math_paths` names."""
        return load_yaml(path)

    def claims(self, definition: Tree, library: Library) -> bool:
        """Return whether a model that names neither a formulation nor a `source` is of this one.

        Only the default formulation is asked. A model that it does not claim is taken to bring its own math.
        """
        return True

    def check_own_keys(self, definition: Tree, config: Config, chosen: "Formulation") -> None:
        """Raise a `ModelError` if a model sets keys that only this formulation reads, where they would do nothing.

        Every shipped formulation is asked about every model. `chosen` is the formulation of that model.
        """

    def find_model_file(self, request: ReadRequest) -> Path | None:
        """Return the MathProg model file whose equations replace `base`: the one that is named, or the `source`."""
        source = request.path_in("source")
        is_own_model = source is not None and is_model_file(source) and not request.has_own_math
        return request.path_in("mathprog_model") or (source if is_own_model else None)

    def math_like(self, names: Collection[str]) -> list[Layer]:
        """Return the math that is closest to a model file which declares `names`, to borrow results and charts from."""
        return layers_named("base", self, {})

    def adapt_math(self, request: ReadRequest) -> Library:
        """Return the model's math files as they are to be merged, such as with older spellings rewritten."""
        return request.library

    def read_source(self, draft: Draft, path: Path, request: ReadRequest) -> None:
        """Add the sets and data of a file or folder to `draft`, whose `math` is merged and includes the user's."""
        raise NotImplementedError

    def read_inputs(self, math: Math, request: ReadRequest) -> TableSet:
        """Return all of a model's data: its `source`, with its data tables and `data_definitions` laid over that."""
        draft = Draft(math, plain_inputs.make_time_reader(request.settings))
        if (path := request.path_in("source")) is not None:
            self.read_source(draft, path, request)
        if request.translation is not None:
            from calliope_like.readers.model_file import hold_data_to_model_file

            hold_data_to_model_file(draft, request.translation, path)
        return plain_inputs.finish_draft(draft, self, request)

    def prepare(
        self, inputs: TableSet, math: Math, settings: Mapping[str, Any], applied: Mapping[str, Any] | None = None
    ) -> TableSet:
        """Return the inputs after `subset`, `resample` and whatever else `settings`, which is `config.init`, asks for.

        If the inputs have been through here before, `applied` has the settings that they were given then.
        """
        return plain_inputs.subset_and_resample(inputs, math, settings, is_first_time=applied is None)

    def refit(self, source: Source, library: Library) -> Source:
        """Return a model that has been read with other math: what its `config` now names, taken from `library`."""
        math = merge_model_math(self, source.config, library)
        inputs = plain_inputs.cast_to_math(source.inputs, math, source.config["init"])
        return replace(source, inputs=inputs, math=math, library=library)

    def read_netcdf(self, file: Any, path: Path) -> tuple[Source, TableSet] | None:
        """Return the model and results in an open `netCDF4.Dataset` that the upstream tool saved, or None."""
        return None

    def convert(self, path: Path) -> Converted | None:
        """Return the files of a model in today's spelling, or None if the YAML file at `path` is not of this kind."""
        return None
