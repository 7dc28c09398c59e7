"""The way in: from a path or a dictionary, and the caller's options, to a `Source`.

A data file is read as the smallest model that names it as its `source`, so every format takes the same way.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from calliope_like.errors import ModelError, located, nearest, place_of
from calliope_like.errors.context import pointing_into
from calliope_like.files.text import named_path
from calliope_like.files.yaml import load_yaml, plain, undotted
from calliope_like.language.math import Layer
from calliope_like.language.schema import validate
from calliope_like.readers import registry
from calliope_like.readers.config import Config, fill_defaults, with_settings
from calliope_like.readers.data_tables import DataTables
from calliope_like.readers.definition import Tree, apply_overrides, apply_templates, branch, listed, merged, section
from calliope_like.readers.detection import detect_formulation, find_model_file
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.math_files import (
    Library,
    add_extra_math,
    add_math_dict,
    is_math_name,
    load_library,
    merge_model_math,
    priority,
)
from calliope_like.readers.request import ReadRequest
from calliope_like.readers.source import Source

# As a `format`, these say only that a file is YAML, and leave the formulation to it.
YAML_FORMATS = (registry.DEFAULT_NAME, "yaml")
# The settings of `config.init` that change the inputs for good. `runtime` records what they were when applied.
APPLIED_SETTINGS = ("subset", "resample", "time_cluster")
# The sections that the definition of a model may have in any formulation.
COMMON_SECTIONS = {"import", "config", "data_definitions", "data_tables", "templates", "overrides", "scenarios"}


@dataclass(frozen=True, slots=True)
class _Changes:
    """What the caller asks for besides the model's own files."""

    scenario: str | None
    override_dict: Any
    math_dict: Any
    frames: Mapping[str, Any] | None  # data tables that are in memory
    init: dict[str, Any]  # settings of `config.init`
    extra_math: list[Any]  # names, files and dictionaries, to apply after the math that the model names


def _list_extra_math(extra_math: Any) -> list[Any]:
    return [extra_math] if isinstance(extra_math, Mapping) else listed(extra_math)


def _split_extra_math(init: dict[str, Any]) -> tuple[dict[str, Any], list[Any]]:
    """Take `extra_math` out of keywords for `config.init`, and return the rest and its items.

    As in Calliope, names in it replace the model's own list. Files and dictionaries only add to it.
    """
    rest = dict(init)
    given = rest.pop("extra_math", None)
    items = _list_extra_math(given)
    if given is not None and (not items or any(map(is_math_name, items))):
        rest["extra_math"] = []
    return rest, items


def reserved_math_names(formulation: Formulation) -> set[str]:
    """Return the names that a file in `extra_math` cannot take, as it would then replace other math."""
    return {*formulation.math, *registry.default_formulation().math}


def _stated_formulation(definition: Tree, folder: Path) -> Formulation | None:
    """Return the formulation that a definition names, or that its `source` is of. None if it has neither key.

    The definition has not been validated yet. A key of the wrong type is passed over here, and refused then.
    """
    init = branch(definition, "config", "init")
    name, source = init.get("formulation"), init.get("source")
    if source is None and isinstance(init.get("mathprog_model"), str) and definition.keys() <= COMMON_SECTIONS:
        source = init["source"] = init["mathprog_model"]  # it may hold its own data
    formulation = None
    if isinstance(name, str) and (formulation := registry.find_formulation(name)) is None:
        cause = f"there is no formulation `{name}`.{registry.suggest_formulation(name, registry.CUSTOM.name)}"
        raise ModelError(located(place_of(init, "formulation"), cause))
    if not isinstance(source, str):
        return formulation
    place = place_of(init, "source")
    if formulation is not None and not formulation.has_reader:
        raise ModelError(located(place, f"a {name} model has no `source`; its data is in YAML and tables."))
    try:
        return detect_formulation(named_path(folder, source), formulation)
    except ModelError as error:
        raise ModelError(located(place, f"config.init.source: {error}") if place else str(error)) from None


def _check_mode(formulation: Formulation, config: Config, library: Library, written: Tree) -> None:
    """Refuse a mode that the model cannot be run in, and settings that its mode cannot use."""
    name, modes = config["init"]["mode"], registry.available_modes(formulation)
    if name == "base":
        return
    if name not in modes:
        known = ["base", *modes]
        cause = f"`config.init.mode` must be one of {', '.join(known)}, but is the text `{name}`."
        raise ModelError(located(place_of(written, "init", "mode"), cause + nearest(name, known)))
    modes[name].check_config(config, written)
    if name not in formulation.modes and name not in library:
        owner = registry.default_formulation().title
        raise ModelError(f"config.init.mode: `{name}` is a mode of {owner} models; this one is {formulation.name}.")


def _check_settings(formulation: Formulation, definition: Tree, config: Config, library: Library) -> None:
    for other in registry.shipped_formulations():
        other.check_own_keys(definition, config, formulation)
    _check_mode(formulation, config, library, branch(definition, "config"))


def _record_applied(config: Config) -> dict[str, Any]:
    """Return the entries of `runtime` that say which math and settings the inputs have been through."""
    applied = {key: config["init"][key] for key in APPLIED_SETTINGS}
    return {"math_priority": priority(config), "instantiated": True, **applied}


def _with_keywords(definition: Tree, changes: _Changes) -> Tree:
    """Return a definition with the caller's settings of `config.init` laid over it."""
    if not changes.init:
        return definition
    result: Tree = merged(definition, undotted({"config": {"init": changes.init}}, "keyword arguments"))
    return result


def _make_request(written: Tree, folder: Path, origin: str, changes: _Changes) -> tuple[Formulation, ReadRequest]:
    """Work out a model's formulation, definition, settings and math files. `written` has its overrides applied."""
    definition = _with_keywords(apply_templates(written, origin), changes)
    frames = changes.frames or {}
    if rewritten := registry.default_formulation().rewrite(definition, folder, origin, frames):
        written, frames = rewritten.definition, {**frames, **rewritten.frames}
        definition = apply_templates(written, origin)
    stated = _stated_formulation(definition, folder)
    formulation = stated or registry.default_formulation()
    definition = formulation.upgrade(definition, folder, origin)
    # A bare data file has nothing to validate, and jsonschema is slow to import.
    if (origin or changes.override_dict or changes.init) and not rewritten:
        validate(definition, "model", origin)
    config = fill_defaults(definition.get("config"))

    library = load_library(branch(definition, "config", "init", "math_paths"), folder, formulation, config)
    if rewritten:
        library = {name: Layer(name, content) for name, content in rewritten.math.items()} | library
    if stated is None and not formulation.claims(definition, library):
        formulation = registry.CUSTOM
    config["init"]["formulation"] = formulation.name
    library = add_math_dict(library, changes.math_dict, formulation)
    reserved = reserved_math_names(formulation)
    library, own_names = add_extra_math(library, config["init"]["extra_math"], folder, reserved)
    library, added_names = add_extra_math(library, changes.extra_math, Path(), reserved)
    config["init"]["extra_math"] = list(dict.fromkeys(own_names + added_names))
    _check_settings(formulation, definition, config, library)

    tables = DataTables(definition.get("data_tables") or {}, folder, frames, origin)
    return formulation, ReadRequest(definition, written, config, library, tables, folder, origin)


def _with_own_math(formulation: Formulation, request: ReadRequest) -> ReadRequest:
    """Return the request with the math of the study's own model file, if it has one."""
    if not formulation.has_reader:
        if request.config["init"]["mathprog_model"] is not None:
            cause = f"`mathprog_model` needs MathProg or otoole data, and this is a {formulation.name} model."
            raise ModelError(located(place_of(request.definition, "config", "init", "mathprog_model"), cause))
        return request
    from calliope_like.readers.model_file import with_own_math

    return with_own_math(formulation, request)


def _read(raw: Tree, folder: Path, origin: str, changes: _Changes) -> Source:
    """Read the model whose YAML, with its imports, is `raw`."""
    raw = registry.default_formulation().complete(raw, folder)
    written, overrides = apply_overrides(raw, changes.scenario, changes.override_dict, origin)
    formulation, request = _make_request(written, folder, origin, changes)
    request = _with_own_math(formulation, replace(request, as_written=raw))
    request = replace(request, library=formulation.adapt_math(request))
    config, definition = request.config, request.definition
    math = merge_model_math(formulation, config, request.library, place_of(definition, "config", "init", "extra_math"))
    if config["build"]["objective"] is None and formulation.default_objective in math.components:
        config["build"]["objective"] = formulation.default_objective

    with pointing_into(request.places):
        inputs = formulation.read_inputs(math, request)
        request.tables.forget()  # the cells as they were read are as large as the inputs
        inputs = formulation.prepare(inputs, math, request.settings)

    runtime = {"scenario": changes.scenario, "applied_overrides": ";".join(overrides), **_record_applied(config)}
    data = {key: value for key, value in definition.items() if key != "config"}
    return Source(formulation.name, inputs, math, config, plain(data), request.library, plain(runtime), request.places)


def _seen_from(model: Path, file: Path) -> str:
    """Return a name for `file` that holds in the folder of `model`. If it lies there, messages keep it short."""
    is_beside = model.is_file() and model.parent.resolve() == file.parent.resolve()
    return file.name if is_beside else str(file.absolute())


def read_source(
    path: Path,
    format: str | None = None,
    scenario: str | None = None,
    override_dict: dict[str, Any] | None = None,
    extra_math: Any = None,
    otoole_config: Path | None = None,
    math_dict: dict[str, Any] | None = None,
    data_table_dfs: dict[str, Any] | None = None,
    mathprog_model: Path | None = None,
    **init: Any,
) -> Source:
    """Read a model file, a data file or a folder. `extra_math` is applied after the math that the model names."""
    path = Path(path)
    given = {}
    is_yaml = format in YAML_FORMATS
    if format is not None and not is_yaml:
        formulation = registry.find_formulation(format)
        if formulation is None:
            hint = registry.suggest_formulation(format, registry.CUSTOM.name, "yaml")
            raise ModelError(f"There is no format `{format}`.{hint}")
        given["formulation"] = format
        is_yaml = not formulation.has_reader
    if otoole_config is not None:
        given["otoole_config"] = str(Path(otoole_config).absolute())
    if mathprog_model is not None:
        given["mathprog_model"] = _seen_from(path, Path(mathprog_model))

    changes = _Changes(scenario, override_dict, math_dict, data_table_dfs, init, _list_extra_math(extra_math))
    if file := find_model_file(path, is_yaml=is_yaml):
        return _read(load_yaml(file), file.parent, str(file), replace(changes, init=init | given))
    return _read({"config": {"init": {"source": path.name or ".", **given}}}, path.parent, "", changes)


def source_from_dict(
    definition: Mapping[str, Any],
    scenario: str | None = None,
    override_dict: dict[str, Any] | None = None,
    math_dict: dict[str, Any] | None = None,
    data_table_dfs: dict[str, Any] | None = None,
    definition_path: str | PathLike[str] | None = None,
    **init: Any,
) -> Source:
    """Read a model held in memory. Its paths are relative to `definition_path`, a file or a folder."""
    if not isinstance(definition, Mapping):
        raise ModelError(f"A model definition must be a mapping, not {type(definition).__name__}.")
    path = Path(definition_path or ".")
    folder, origin = (path, "the definition") if path.is_dir() else (path.parent, str(path))
    raw = load_yaml(folder / "<dictionary>", content=undotted(definition, "the definition"))
    changes = _Changes(scenario, override_dict, math_dict, data_table_dfs, *_split_extra_math(init))
    return _read(raw, folder, origin, changes)


def source_from_yaml(
    path: str | PathLike[str],
    scenario: str | None = None,
    override_dict: dict[str, Any] | None = None,
    math_dict: dict[str, Any] | None = None,
    data_table_dfs: dict[str, Any] | None = None,
    **init: Any,
) -> Source:
    """Read a model file as Calliope's `read_yaml` does, for which names in `extra_math` replace the model's own."""
    file = find_model_file(Path(path), is_yaml=True) or Path(path)
    changes = _Changes(scenario, override_dict, math_dict, data_table_dfs, *_split_extra_math(init))
    return _read(load_yaml(file), file.parent, str(file), changes)


def _settings_still_to_apply(settings: Mapping[str, Any], applied: Mapping[str, Any]) -> dict[str, Any]:
    """Return `config.init` with only the subsets and resampling that the inputs have not had yet."""
    remaining = dict(settings)
    for key in ("subset", "resample"):
        before = applied.get(key) or {}
        remaining[key] = {dim: value for dim, value in settings[key].items() if value != before.get(dim)}
        for dim, value in remaining[key].items():
            if value is None:
                raise ModelError(f"{key}.{dim}: it has been applied, and cannot be undone. Read the files again.")
    return remaining


def reconfigure(source: Source, /, **init: Any) -> Source:
    """Return a model with other `config.init` settings: subset or resampled again, or with another mode or math."""
    formulation = registry.formulation_of(source)
    init, extra_math = _split_extra_math(init)
    before, config = fill_defaults(source.config), with_settings(source.config, "init", **init)
    settings = config["init"]
    for key in ("formulation", "source", "mathprog_model", *formulation.fixed_settings):
        if settings[key] != before["init"][key]:
            raise ModelError(f"`{key}` cannot be changed once a model has been read.")

    earlier_paths = before["init"]["math_paths"]
    new_paths = {name: path for name, path in settings["math_paths"].items() if path != earlier_paths.get(name)}
    library = source.library | load_library(new_paths, Path(), formulation, config)
    library, added_names = add_extra_math(library, extra_math, Path(), reserved_math_names(formulation))
    settings["extra_math"] = list(dict.fromkeys(settings["extra_math"] + added_names))
    _check_settings(formulation, {}, config, library)

    source = replace(source, config=config)
    if new_paths or priority(config) != priority(before):
        source = formulation.refit(source, library)
    remaining = _settings_still_to_apply(settings, source.runtime)
    inputs = formulation.prepare(source.inputs, source.math, remaining, applied=source.runtime)
    return replace(source, inputs=inputs, runtime=source.runtime | plain(_record_applied(config)))


def scenario_names(path: str | PathLike[str]) -> list[str]:
    """Return the names of a model's scenarios or, if it has none, of its overrides."""
    file = find_model_file(Path(path), is_yaml=False)
    definition = load_yaml(file) if file else {}
    return list(map(str, section(definition, "scenarios") or section(definition, "overrides")))
