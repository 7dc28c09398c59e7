"""A model's `config`: its defaults, and the checked merging of settings into it. Used by `load` and by `Model`."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd

from calliope_like.errors import ModelError, as_called
from calliope_like.files.yaml import copied, plain, undotted
from calliope_like.language.schema import validate
from calliope_like.readers.definition import merged
from calliope_like.resources import shipped

Config = dict[str, Any]

# Units that pandas once spelt otherwise, and that older models still use.
FORMER_UNITS = {"H": "h", "T": "min", "S": "s", "d": "D", "M": "ME", "Y": "YE"}


def _defaults_in(schema: Mapping[str, Any]) -> Any:
    """Return the default of a setting, or of each setting in a group, as the schema gives it."""
    if "properties" not in schema:
        return schema.get("default")
    return {key: _defaults_in(inner) for key, inner in schema["properties"].items() if key != "template"}


_MODEL_SCHEMA = json.loads((shipped("schemas") / "model.json").read_text(encoding="utf-8"))
DEFAULTS: Config = _defaults_in(_MODEL_SCHEMA["properties"]["config"])


def parse_frequency(rule: str, setting: str) -> pd.DateOffset:
    """Return the offset that a rule such as `6h` stands for. `setting` names it in an error."""
    unit = rule.lstrip("0123456789. ")
    try:
        offset = pd.tseries.frequencies.to_offset(rule.removesuffix(unit) + FORMER_UNITS.get(unit, unit))
    except (ValueError, OverflowError):
        offset = None
    if offset is None or offset.n <= 0:
        raise ModelError(f"{setting}: `{rule}` is not a length of time such as 30min, 6h or 7D.")
    return offset


def _fill(default: Any, given: Any) -> Any:
    if isinstance(default, dict) and default:
        return {key: _fill(value, (given or {}).get(key)) for key, value in default.items()}
    if isinstance(default, list) and isinstance(given, str):
        return [given]
    return copied(default) if given is None else plain(given)


def fill_defaults(given: Mapping[str, Any] | None) -> Config:
    """Return a valid `config` section as plain data, with the default for whatever it leaves out or sets to null."""
    config: Config = _fill(DEFAULTS, given)
    return config


def with_settings(config: Config, section: str, /, **keywords: Any) -> Config:
    """Return a copy of the whole `config` with `keywords` checked and merged into one section.

    `solver_options` is replaced whole. Naming another solver also drops the options that were meant for the last.
    """
    if not keywords:
        return fill_defaults(config)
    origin = "keyword arguments" if section == "init" else f"{section}(...)"
    origin = as_called(python=origin, command="the command line")
    given = undotted({section: keywords}, origin)
    options = keywords.get("solver_options")
    if isinstance(options, Mapping):  # their names are the solver's, and may hold dots
        given[section]["solver_options"] = plain(options)
    validate({"config": given}, "model", origin)
    settings = config[section]
    changes_solver = bool(keywords.get("solver")) and keywords["solver"] != settings.get("solver")
    if "solver_options" in keywords or changes_solver:
        settings = settings | {"solver_options": {}, "solver_io": None}
    return fill_defaults(merged(config | {section: settings}, given, ("config",)))
