"""The way in: from a path or a dictionary, and the caller's options, to a `Source`.

A data file is read as the smallest model that names it as its `source`, so every format takes the same way.
"""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from calliope_like.errors import Faults, ModelError, located, nearest, place_of
from calliope_like.files.text import named_path
from calliope_like.files.yaml import load_yaml, plain, undotted
from calliope_like.formulations.calliope.cleaning import FLOWS
from calliope_like.formulations.calliope.older.releases import CURRENT, DEV6, SETTING, release_of
from calliope_like.formulations.calliope.spellings import modernised, older_parts, refitted
from calliope_like.language.math import Math
from calliope_like.language.schema import validate
from calliope_like.readers.config import Config, filled, with_settings
from calliope_like.readers.data_tables import Matrix
from calliope_like.readers.definition import Tree, listed, merged, overridden, section, with_templates
from calliope_like.readers.formats import FORMATS, data_format, model_file
from calliope_like.readers.inputs import narrowed, read_inputs, recast
from calliope_like.readers.math_files import (
    Library,
    is_name,
    library_of,
    math_for,
    priority,
    with_extras,
    with_math_dict,
)
from calliope_like.readers.source import Source

FORMULATIONS = ("calliope", *FORMATS, "custom")
YAML_FORMATS = ("calliope", "yaml")  # these say that a file is YAML, and leave the formulation to it
CALLIOPE_OBJECTIVE = "min_cost_optimisation"
NARROWING = ("subset", "resample", "time_cluster")


def _items(extra_math: Any) -> list[Any]:
    return [extra_math] if isinstance(extra_math, Mapping) else listed(extra_math)


def _split_extras(init: dict[str, Any]) -> tuple[dict[str, Any], list[Any]]:
    """As a keyword of `config.init`, names in `extra_math` replace the model's list; files and dictionaries add."""
    rest = dict(init)
    items = _items(given := rest.pop("extra_math", None))
    if given is not None and (not items or any(map(is_name, items))):
        rest["extra_math"] = []
    return rest, items


def _formulation(definition: Tree, init: Mapping[str, Any], library: Library, folder: Path) -> str:
    written = (definition.get("config") or {}).get("init")
    stated = init["formulation"]
    if stated is not None and stated not in FORMULATIONS:
        hint = nearest(stated, FORMULATIONS) or f" Known: {', '.join(FORMULATIONS)}."
        raise ModelError(located(place_of(written, "formulation"), f"there is no formulation `{stated}`.{hint}"))
    if init["source"] is not None:
        place = place_of(written, "source")
        if stated is not None and stated not in FORMATS:
            raise ModelError(located(place, f"a {stated} model has no `source`; its data is in YAML and tables."))
        try:
            formulation = data_format(named_path(folder, init["source"]), stated)
        except ModelError as error:
            raise ModelError(located(place, f"config.init.source: {error}") if place else str(error)) from None
    elif stated is not None:
        formulation = stated
    else:
        lookups = library["base"].content.get("lookups") if "base" in library else FLOWS
        has_flows = isinstance(lookups, dict | tuple) and any(name in lookups for name in FLOWS)
        formulation = "calliope" if has_flows or definition.get("techs") or definition.get("nodes") else "custom"
    if init["otoole_config"] is not None and (init["source"] is None or not formulation.startswith("osemosys")):
        cause = "`otoole_config` describes the `source` of an OSeMOSYS model, and this model has none."
        raise ModelError(located(place_of(written, "otoole_config"), cause))
    return str(formulation)


def _parse_all(math: Math) -> None:
    from calliope_like.language.grammar import parse

    faults = Faults()
    for component in (*math.components.values(), *math.checks.values()):
        lists = (component.equations, *component.sub_expressions.values(), *component.slices.values())
        equations = [equation for listing in lists for equation in listing]
        for text in (component.where, *(text for item in equations for text in (item.where, item.expression))):
            with faults.caught():
                parse(text, component.path)
    faults.raise_any()


def _math(formulation: str, config: Config, library: Library, definition: Tree) -> Math:
    math = math_for(formulation, config, library, place_of(definition, "config", "init", "extra_math"))
    if config["init"]["pre_validate_math_strings"]:
        _parse_all(math)
    return math


def _applied(config: Config) -> dict[str, Any]:
    return {"math_priority": priority(config), "instantiated": True} | {key: config["init"][key] for key in NARROWING}


def _source(
    raw: Tree,
    folder: Path,
    origin: str,
    scenario: str | None,
    override_dict: Any,
    math_dict: Any,
    frames: Mapping[str, Any] | None,
    init: dict[str, Any],
    extras: list[Any],
) -> Source:
    written, overrides = overridden(raw, scenario, override_dict, origin)
    definition = with_templates(written, origin)
    if init:
        definition = merged(definition, undotted({"config": {"init": init}}, "keyword arguments"))
    definition = modernised(definition, folder, origin)
    if origin or override_dict or init:  # a bare data file has nothing to validate, and jsonschema is slow to import
        validate(definition, "model", origin)
    config = filled(definition.get("config"))
    settings = config["init"]

    paths = ((definition.get("config") or {}).get("init") or {}).get("math_paths") or {}
    library = library_of(paths, folder, overriding=release_of(settings) <= DEV6)
    formulation = settings["formulation"] = _formulation(definition, settings, library, folder)
    library, names = with_extras(with_math_dict(library, math_dict, formulation), settings["extra_math"], folder)
    library, added = with_extras(library, extras, Path())
    settings["extra_math"] = list(dict.fromkeys(names + added))
    tables: list[Matrix] = []
    if release_of(settings) < CURRENT:
        if formulation != "calliope":
            cause = f"`{SETTING}` is for Calliope models, and this one is {formulation}."
            raise ModelError(located(place_of(definition, "config", "init", SETTING), cause))
        library, tables = older_parts(definition, written, config, library, folder, frames or {}, origin)
    math = _math(formulation, config, library, definition)
    if config["build"]["objective"] is None and formulation == "calliope" and CALLIOPE_OBJECTIVE in math.components:
        config["build"]["objective"] = CALLIOPE_OBJECTIVE

    inputs = read_inputs(formulation, definition, math, config, library, folder, frames or {}, origin, tables)
    runtime = {"scenario": scenario, "applied_overrides": ";".join(overrides), **_applied(config)}
    data = {key: value for key, value in definition.items() if key != "config"}
    return Source(formulation, inputs, math, config, plain(data), library, plain(runtime))


def read_source(
    path: Path,
    format: str | None = None,
    scenario: str | None = None,
    override_dict: dict[str, Any] | None = None,
    extra_math: Any = None,
    otoole_config: Path | None = None,
    math_dict: dict[str, Any] | None = None,
    data_table_dfs: dict[str, Any] | None = None,
    **init: Any,
) -> Source:
    """Read a model file, a data file or a folder. `extra_math` is applied after the math that the model names."""
    path = Path(path)
    if format is not None and format not in (known := dict.fromkeys((*FORMULATIONS, *YAML_FORMATS))):
        hint = nearest(format, known) or f" Known: {', '.join(known)}."
        raise ModelError(f"There is no format `{format}`.{hint}")
    given = {"formulation": format} if format not in (None, *YAML_FORMATS) else {}
    if otoole_config is not None:
        given["otoole_config"] = str(Path(otoole_config).absolute())
    if file := model_file(path, is_yaml=format is not None and format not in FORMATS):
        raw, folder, origin, init = load_yaml(file), file.parent, str(file), init | given
    else:
        raw, folder, origin = {"config": {"init": {"source": path.name or ".", **given}}}, path.parent, ""
    return _source(raw, folder, origin, scenario, override_dict, math_dict, data_table_dfs, init, _items(extra_math))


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
    return _source(raw, folder, origin, scenario, override_dict, math_dict, data_table_dfs, *_split_extras(init))


def source_from_yaml(
    path: str | PathLike[str],
    scenario: str | None = None,
    override_dict: dict[str, Any] | None = None,
    math_dict: dict[str, Any] | None = None,
    data_table_dfs: dict[str, Any] | None = None,
    **init: Any,
) -> Source:
    """Read a model file as Calliope's `read_yaml` does, for which names in `extra_math` replace the model's own."""
    init, extras = _split_extras(init)
    file = model_file(Path(path), is_yaml=True) or Path(path)
    return _source(
        load_yaml(file), file.parent, str(file), scenario, override_dict, math_dict, data_table_dfs, init, extras
    )


def _still_to_do(source: Source, init: Mapping[str, Any]) -> dict[str, Any]:
    """Return `init` with only the subsets, resampling and clustering that the inputs have not had yet."""
    done, todo = source.runtime, dict(init)
    if done.get("time_cluster") not in (None, init["time_cluster"]):
        raise ModelError("time_cluster: this model is already clustered. Read it from its files again to change that.")
    for key in ("subset", "resample"):
        before = done.get(key) or {}
        todo[key] = {dim: value for dim, value in init[key].items() if value != before.get(dim)}
        for dim, value in todo[key].items():
            if value is None:
                raise ModelError(f"{key}.{dim}: it has been applied, and cannot be undone. Read the files again.")
            if done.get("time_cluster") is not None and dim in ("timesteps", "datesteps", "clusters"):
                raise ModelError(
                    f"{key}.{dim}: the model is clustered, so its time cannot change. Read the files again."
                )
    return todo | {"time_cluster": None if done.get("time_cluster") is not None else init["time_cluster"]}


def reconfigured(source: Source, /, **init: Any) -> Source:
    """Return a model with other `config.init` settings: subset or resampled again, or with another mode or math."""
    init, extras = _split_extras(init)
    config = with_settings(source.config, "init", **init)
    settings, before = config["init"], filled(source.config)["init"]
    for key in ("formulation", "source", "otoole_config", SETTING):
        if settings[key] != before[key]:
            raise ModelError(f"`{key}` cannot be changed once a model has been read.")
    if settings["time_cluster"] is not None and source.formulation != "calliope":
        raise ModelError("`time_cluster` is for Calliope models.")
    paths = {name: path for name, path in settings["math_paths"].items() if path != before["math_paths"].get(name)}
    library, added = with_extras(source.library | library_of(paths, Path()), extras, Path())
    settings["extra_math"] = list(dict.fromkeys(settings["extra_math"] + added))

    math, inputs = source.math, source.inputs
    if paths or priority(config) != priority(filled(source.config)):
        if release_of(settings) < CURRENT:
            library = refitted(inputs, config, library, source.library)
        math = _math(source.formulation, config, library, {})
        inputs = recast(source.formulation, inputs, math, settings)
    inputs = narrowed(source.formulation, inputs, math, _still_to_do(source, settings), again=True)
    runtime = source.runtime | plain(_applied(config))
    return replace(source, inputs=inputs, math=math, config=config, library=library, runtime=runtime)


def scenario_names(path: str | PathLike[str]) -> list[str]:
    """Return the names of a model's scenarios or, if it has none, of its overrides."""
    file = model_file(Path(path), is_yaml=False)
    definition = load_yaml(file) if file else {}
    return list(map(str, section(definition, "scenarios") or section(definition, "overrides")))
