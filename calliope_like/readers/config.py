"""A model's `config`: its defaults, and the checked merging of settings into it. Used by `load` and by `Model`."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from calliope_like.errors import ModelError, located, place_of
from calliope_like.files.yaml import copied, plain, undotted
from calliope_like.language.schema import validate
from calliope_like.readers.definition import merged

Config = dict[str, Any]

DEFAULTS: Config = {
    "init": {
        "name": None,
        "calliope_version": None,
        "calliope_release": None,
        "formulation": None,
        "source": None,
        "otoole_config": None,
        "mode": "base",
        "math_paths": {},
        "extra_math": [],
        "subset": {},
        "resample": {},
        "time_cluster": None,
        "broadcast_input_data": False,
        "retain_inactive": False,
        "datetime_format": "ISO8601",
        "date_format": "ISO8601",
        "distance_unit": "km",
        "pre_validate_math_strings": False,
    },
    "build": {
        "backend": None,
        "ensure_feasibility": False,
        "objective": None,
        "operate": {"window": "24h", "horizon": "48h"},
    },
    "solve": {
        "solver": "highs",
        "solver_io": None,
        "solver_options": {},
        "save_logs": None,
        "shadow_prices": [],
        "zero_threshold": 1e-10,
        "postprocessing_active": True,
        "spores": {
            "number": 3,
            "scoring_algorithm": "integer",
            "score_threshold_factor": 0.1,
            "tracking_parameter": None,
            "seed": None,
            "save_per_spore_path": None,
            "use_latest_results": False,
        },
    },
}
# Units that pandas once spelt otherwise, and that older models still use.
FORMER_UNITS = {"H": "h", "T": "min", "S": "s", "d": "D", "M": "ME", "Y": "YE"}


def frequency(rule: str, setting: str) -> pd.DateOffset:
    """Return the offset that a rule such as `6h` stands for. `setting` names it in an error."""
    unit = rule.lstrip("0123456789. ")
    try:
        offset = pd.tseries.frequencies.to_offset(rule.removesuffix(unit) + FORMER_UNITS.get(unit, unit))
    except (ValueError, OverflowError):
        offset = None
    if offset is None or offset.n <= 0:
        raise ModelError(f"{setting}: `{rule}` is not a length of time such as 30min, 6h or 7D.")
    return offset


def _check_operate(config: Config, given: Mapping[str, Any]) -> None:
    if config["init"]["mode"] != "operate":
        return
    setting = located(place_of(given, "build", "operate"), "config.build.operate")
    rules, start = config["build"]["operate"], pd.Timestamp("2001-01-01")
    window, horizon = (frequency(rules[key], f"{setting}.{key}") for key in ("window", "horizon"))
    if start + horizon < start + window:
        raise ModelError(f"{setting}: the horizon, {rules['horizon']}, is shorter than the window, {rules['window']}.")
    if config["init"]["time_cluster"] is not None:
        cause = "config.init.time_cluster: operate mode steps through real time, so it cannot be clustered."
        raise ModelError(located(place_of(given, "init", "time_cluster"), cause))


def _filled(default: Any, given: Any) -> Any:
    if isinstance(default, dict) and default:
        return {key: _filled(value, (given or {}).get(key)) for key, value in default.items()}
    if isinstance(default, list) and isinstance(given, str):
        return [given]
    return copied(default) if given is None else plain(given)


def filled(given: Mapping[str, Any] | None) -> Config:
    """Return a valid `config` section as plain data, with the default for whatever it leaves out or sets to null."""
    config: Config = _filled(DEFAULTS, given)
    _check_operate(config, given or {})
    return config


def with_settings(config: Config, section: str, /, **keywords: Any) -> Config:
    """Return a copy of the whole `config` with `keywords` checked and merged into one section.

    `solver_options` is replaced whole. Naming another solver also drops the options that were meant for the last.
    """
    if not keywords:
        return filled(config)
    origin = f"{section}(...)" if section != "init" else "keyword arguments"
    options = keywords.get("solver_options")
    given = undotted({section: keywords}, origin)
    if isinstance(options, Mapping):  # their names are the solver's, and may hold dots
        given[section]["solver_options"] = plain(options)
    validate({"config": given}, "model", origin)
    settings = config[section]
    if "solver_options" in keywords or (keywords.get("solver") or settings.get("solver")) != settings.get("solver"):
        settings = settings | {"solver_options": {}, "solver_io": None}
    return filled(merged(config | {section: settings}, given, ("config",)))
