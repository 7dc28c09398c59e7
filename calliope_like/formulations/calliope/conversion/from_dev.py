"""Converts the variants of a model of Calliope 0.7.0.dev3 to dev7."""

import re
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

from calliope_like.compiler.compiler import Compiler
from calliope_like.errors import ModelError, ModelWarning
from calliope_like.files.text import named_path, read_text
from calliope_like.files.yaml import copied, plain
from calliope_like.formulations.calliope.cleaning import FLOWS
from calliope_like.formulations.calliope.conversion.changes import meaning
from calliope_like.formulations.calliope.conversion.folder import Folder
from calliope_like.formulations.calliope.conversion.older_math import release_math, with_newer_names
from calliope_like.formulations.calliope.names import MATH_NAMES
from calliope_like.formulations.calliope.older import keys
from calliope_like.formulations.calliope.older.releases import (
    DEV6,
    GROUPS,
    SETTING,
    entries,
    heirs,
    release_name,
)
from calliope_like.readers import load
from calliope_like.readers.definition import Tree, apply_templates, branch, merged
from calliope_like.readers.source import Source
from calliope_like.runs.joining import input_at
from calliope_like.tables import TableSet

LINK_END_CELL = re.compile(r"""(?<![^,;\t\n])(["' ]*)(from|to)(?=["' ]*(?:[,;\t]|$))""", re.MULTILINE)
# What shows that math needs more of the language than Calliope 0.7.0 has.
EXTENSIONS = re.compile(r"\bif\(|where=|!=|'(settings|functions|sets)':")
# Inputs that an older release holds in another form, with the same effect.
HELD_OTHERWISE = ("definition_matrix", "color", *FLOWS)


def _groups_as_templates(definition: Tree) -> None:
    """Turn the `tech_groups` and `node_groups` of dev3 into templates, in place. An idle `inherit` is dropped."""
    templates = definition["templates"] = branch(definition, "templates")
    for dim, section in GROUPS.items():
        groups = entries(definition, section)
        names = {name: f"{name}_{dim}" if name in templates else name for name in groups}
        in_node_groups = [
            tech for node in entries(definition, GROUPS["nodes"]).values() for tech in entries(node, "techs").values()
        ]
        for entry in (*heirs(definition, dim), *groups.values(), *(in_node_groups if dim == "techs" else ())):
            if (group := str(entry.pop("inherit", None))) in names:
                entry["template"] = names[group]
        templates |= {names[name]: group for name, group in groups.items()}
        definition.pop(section, None)


def _upgraded(written: Tree, release: int, folder: Path, origin: str) -> Tree:
    """Return a definition in the spelling of 0.7.0. It keeps its templates, unless that would change its meaning."""
    exact: Tree = plain(keys.upgrade_keys(apply_templates(written, origin), release, folder, origin))
    kept = copied(written)
    _groups_as_templates(kept)
    try:
        for name, template in entries(kept, "templates").items():
            if template.keys() & {"source", "rows", "columns", "add_dims", "add_dimensions"}:
                keys.upgrade_table(template, f"templates.{name}")
            for old, new in keys.ENDS.items():
                keys.rename_key(template, old, new)
        keys.respell_keys(kept, release, folder)
        candidate: Tree = plain(kept)
        for name, table in entries(candidate, "data_tables").items():  # its template may hold part of what is renamed
            own = entries(exact, "data_tables").get(name, {})
            if apply_templates({"templates": candidate["templates"], name: table}, origin)[name] != own:
                candidate["data_tables"][name] = copied(own)
        return candidate if meaning(candidate) == meaning(exact) else exact
    except ModelError:
        return exact


def _state_what_was_implied(definition: Tree, source: Source, release: int) -> None:
    """Switch off the links that lack an end, and make the stores cyclic that were so by default. Both in place."""
    full = apply_templates(definition, "")
    placed = [tech for node in entries(full, "nodes").values() for tech in entries(node, "techs").values()]
    is_cyclic_stated = any("cyclic_storage" in tech for tech in (*entries(full, "techs").values(), *placed))
    for name, tech in entries(full, "techs").items():
        is_active = tech.get("active") is not False
        if tech.get("base_tech") == "transmission" and is_active and name not in source.inputs.labels["techs"]:
            definition["techs"][name]["active"] = False
        is_store = tech.get("base_tech") == "storage" or tech.get("include_storage")
        if release <= DEV6 and is_cyclic_stated and is_store and tech.get("cyclic_storage") is None:
            definition["techs"][name]["cyclic_storage"] = True


def _cyclic_stores(source: Source) -> set[tuple[str, str]]:
    """Return the node and technology of each store that is cyclic."""
    compiler = Compiler(source.math, source.inputs, source.config["build"])
    stores = compiler.domain(source.math.components["storage"]).flat()
    if not stores.count:
        return set()
    stores = stores.project(("nodes", "techs"))
    is_cyclic = input_at(compiler, "cyclic_storage", stores).astype(bool)
    nodes, techs = (source.inputs.labels[dim][stores.codes(dim)[is_cyclic]] for dim in ("nodes", "techs"))
    return set(zip(nodes, techs, strict=True))


def _have_same_values(first: TableSet, second: TableSet, name: str) -> bool:
    if name not in first.tables or name not in second.tables:
        return False
    one, other = first.frame(name), second.frame(name)
    return one.shape == other.shape and bool((one.to_numpy() == other.to_numpy()).all())


def _have_same_inputs(old: Source, new: Source) -> bool:
    """Return whether a converted model has the labels and the data of the original."""
    labels = {dim: list(index) for dim, index in old.inputs.labels.items() if len(index)}
    if labels != {dim: list(index) for dim, index in new.inputs.labels.items() if len(index)}:
        return False
    names = {*old.inputs.tables, *new.inputs.tables} - {*HELD_OTHERWISE, "cyclic_storage"}
    is_same = all(_have_same_values(old.inputs, new.inputs, name) for name in names)
    return is_same and _cyclic_stores(old) == _cyclic_stores(new)


class FromDev:
    """Converts one variant after another."""

    def __init__(self, path: Path, release: int, folder: Folder) -> None:
        self.path = path
        self.number = release
        self.release = release_name(release)
        self.folder = folder
        self.variants: list[tuple[Tree, list[str]]] = []

    def _read(self, definition: Tree, math: Tree | None = None) -> Source:
        return load.source_from_dict(definition, math_dict=math, definition_path=self.path)

    def _inner_path(self, file: Path, otherwise: str) -> str:
        """Return where a file goes in the new folder: where it was in the old one, or else under `otherwise`."""
        inner, home = file.resolve(), self.path.parent.resolve()
        return inner.relative_to(home).as_posix() if inner.is_relative_to(home) else f"{otherwise}/{file.name}"

    def _table_files(self, definition: Tree) -> dict[str, tuple[Path, str | Path]]:
        """Return the file of each data table, and its new content. That is the file, unless it has ends of links."""
        files: dict[str, tuple[Path, str | Path]] = {}
        for name, table in entries(apply_templates(definition, ""), "data_tables").items():
            if not table:
                continue
            file = named_path(self.path.parent, table["table"])
            text = read_text(file) if self.number <= DEV6 else ""
            has_ends = "link_from" not in text and {end for _, end in LINK_END_CELL.findall(text)} == keys.ENDS.keys()
            files[name] = file, LINK_END_CELL.sub(r"\1link_\2", text) if has_ends else file
        return files

    def _copy_tables(self, definition: Tree) -> None:
        """Add the files of the data tables to the folder, and point the definition at them."""
        for name, (file, content) in self._table_files(definition).items():
            path = self.folder.add(self._inner_path(file, "data_tables"), content)
            definition["data_tables"][name]["table"] = path

    def _add_math(self, definition: Tree, math: Tree) -> None:
        """Add math files to the folder, and name them in the definition."""
        init = definition["config"]["init"]
        paths = {}
        for name, content in math.items():
            if name in branch(init, "math_paths"):
                file = named_path(self.path.parent, init["math_paths"][name])
                wanted, heading = self._inner_path(file, "math"), f"The math of {file.name}."
            else:
                wanted, heading = "math.yaml", f"What this model needs from the math of Calliope {self.release}."
            paths[name] = self.folder.add_math(wanted, content, heading)
        init["math_paths"] = paths

    def _on_newer_math(self, upgraded: Tree, source: Source) -> tuple[Tree, Tree] | None:
        """Return a definition that runs on the math of 0.7.0, and its math files. None if there cannot be one."""
        init, release = source.config["init"], self.number
        applied = init["extra_math"]
        shipped = [name for name in applied if name in MATH_NAMES]
        own = applied[len(shipped) :]
        is_replaced = keys.OWN_MATH_ONLY in applied or any(name in MATH_NAMES for name in init["math_paths"])
        if is_replaced or applied[: len(shipped)] != shipped or (init["mode"] == "spores" and release <= DEV6):
            return None
        if release <= DEV6 and "milp" not in shipped:  # it was part of the base math
            shipped.insert(0, "milp")
        math = {
            name: with_newer_names(source.library[name].content, release, is_shipped=False)
            for name in dict.fromkeys([*init["math_paths"], *own])
            if name in source.library
        }
        layers = list(dict.fromkeys(["base", init["mode"], *shipped]))
        if content := release_math(source, release, layers, [math[name] for name in own]):
            math[f"calliope_dev{release}"] = content
            shipped.append(f"calliope_dev{release}")
        definition = copied(upgraded)
        settings = definition["config"]["init"]
        del settings[SETTING]
        settings |= {"calliope_version": "0.7.0", "extra_math": shipped + own}
        _state_what_was_implied(definition, source, release)
        return (definition, math) if self._reads_alike(definition, math, source) else None

    def _reads_alike(self, definition: Tree, math: Tree, source: Source) -> bool:
        """Return whether a definition with some math, read as one of 0.7.0, has the inputs of `source`."""
        trial = copied(definition)
        trial["config"]["init"].pop("math_paths", None)
        with TemporaryDirectory() as scratch:
            for number, (name, (_, content)) in enumerate(self._table_files(trial).items()):
                if isinstance(content, str):
                    (file := Path(scratch, f"{number}.csv")).write_text(content, encoding="utf-8")
                    trial["data_tables"][name]["table"] = str(file)
            try:
                return _have_same_inputs(source, self._read(trial, math))
            except ModelError:
                return False

    def add(self, written: Tree) -> None:
        """Convert the model with some overrides applied, or raise a `ModelError`."""
        stated = merged(written, {"config": {"init": {SETTING: f"dev{self.number}"}}})
        source = self._read(stated)
        with warnings.catch_warnings(action="ignore", category=ModelWarning):  # reading has given them already
            upgraded = _upgraded(stated, self.number, self.path.parent, str(self.path))
            found = self._on_newer_math(upgraded, source)
        if found is None:
            definition, paths = upgraded, branch(upgraded, "config", "init", "math_paths")
            math = {name: source.library[name].content for name, path in paths.items() if path}
            beyond = [f"the setting `{SETTING}`, which the model needs to keep its numbers"]
        else:
            definition, math = found
            is_extended = EXTENSIONS.search(
                str([math[name] for name in definition["config"]["init"]["extra_math"] if name in math])
            )
            beyond = ["the additions to the math language that the model uses"] if is_extended else []
        self._copy_tables(definition)
        self._add_math(definition, math)
        self.variants.append((definition, beyond))

    def finish(self) -> list[tuple[Tree, list[str]]]:
        """Return the definition of each variant, with what in it Calliope 0.7.0 cannot run."""
        return self.variants
