"""Which runs a sweep has, and their names: from scenarios, a grid of values and a table."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product
from math import isnan
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import Faults, ModelError, Place, located, option
from calliope_like.files.grid import read_csv
from calliope_like.files.writing import PathLike
from calliope_like.files.yaml import parse_yaml, plain, plain_scalar
from calliope_like.readers.load import scenario_names

# The two columns of a table of runs that are not keys of the model.
NAME = "name"
SCENARIO = "scenario"
UNCHANGED = "base"  # the name of a run of the model as it is


@dataclass(frozen=True, slots=True)
class Run:
    """One run or, until it is joined with the others, one choice along one axis of the sweep."""

    name: str
    scenario: str | None = None
    parameters: dict[str, Any] = field(default_factory=dict)  # overrides, by dotted key


def _check_keys(keys: Iterable[object], place: Place | str, besides: str = "") -> None:
    """Raise a `ModelError` for keys that are not dotted. `besides` names what else would have been allowed."""
    faults = Faults()
    for key in keys:
        if not isinstance(key, str) or "." not in key or not all(key.split(".")):
            example = "`techs.gas.lifetime` or `data_definitions.price`"
            faults.add(f"`{key}` is not {besides}the whole dotted key of an override, such as {example}.", place)
    faults.raise_any()


def _shorten_keys(keys: list[str]) -> dict[str, str]:
    """Return as much of the end of each key as tells it from the others."""
    parts = {key: key.removesuffix(".data").split(".") for key in keys}

    def shorten(key: str) -> str:
        for count in range(1, len(parts[key]) + 1):
            ending = parts[key][-count:]
            if sum(other[-count:] == ending for other in parts.values()) == 1:
                return ".".join(ending)
        return key

    return {key: shorten(key) for key in keys}


def format_value(value: Any) -> str:
    """Return a value on one line, much as YAML has it."""
    if isinstance(value, list):
        return "[" + ", ".join(format_value(item) for item in value) + "]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {format_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, bool):
        return "true" if value else "false"
    if value is None:
        return "null"
    return str(value)


def _name_run(scenario: str | None, parameters: Mapping[str, Any], short_keys: Mapping[str, str]) -> str:
    """Return a name such as `cold,lifetime=20`."""
    parts = [scenario] if scenario else []
    parts += [f"{short_keys[key]}={format_value(value)}" for key, value in parameters.items()]
    return ",".join(parts) if parts else UNCHANGED


def _scenario_axis(scenarios: str | Iterable[str | None]) -> list[Run]:
    """Return a choice for each scenario. None or blank text stands for the model as it is."""
    if isinstance(scenarios, str):
        scenarios = [scenarios]
    names = ["" if name is None else str(name).strip() for name in scenarios]
    if not names:
        raise ModelError("scenarios: the list is empty.")
    return [Run(name, scenario=name) if name else Run(UNCHANGED) for name in names]


def _varied_axes(vary: Mapping[str, Iterable[Any]]) -> list[list[Run]]:
    """Return an axis for each key, with a choice for each of its values."""
    _check_keys(vary, "vary")
    short_keys = _shorten_keys(list(vary))
    axes = []
    for key, given in vary.items():
        is_list = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
        values = plain(list(given)) if is_list else []
        if not values:
            raise ModelError(f"vary: `{key}` needs a list of values, but has {given!r}.")
        axes.append([Run(_name_run(None, {key: value}, short_keys), parameters={key: value}) for value in values])
    return axes


def _parse_cell(text: str, number: Any, place: Place) -> Any:
    """Read a cell as YAML. If that gives text, `number` may have it as tables are read, which know decimal commas."""
    if text[0] in "[{'\"":
        return parse_yaml(text, str(place))
    value = plain_scalar(text)
    if isinstance(value, str) and isinstance(number, float) and not isnan(number):
        return float(number)
    return value


def _read_csv_rows(path: Path) -> tuple[list[str], list[dict[str, Any]]]:
    """Return the headers of a CSV file, and the cells of each row that are not blank, by header."""
    records = read_csv(path).records()
    headers = [text.lower() if text.lower() in (NAME, SCENARIO) else text for text in records.headers]
    rows: list[dict[str, Any]] = [{} for _ in range(len(records))]
    for position, header in enumerate(headers):
        texts = np.asarray(records.labels(position), object)
        filled_rows = np.flatnonzero(pd.notna(texts)).tolist()
        if header in (NAME, SCENARIO):
            for row in filled_rows:
                rows[row][header] = texts[row]
        else:
            numbers = records.values(position)
            for row in filled_rows:
                rows[row][header] = _parse_cell(texts[row], numbers[row], records.origin(row))
    return headers, rows


def _read_frame_rows(frame: pd.DataFrame) -> tuple[list[str], list[dict[str, Any]]]:
    """Return the headers of a DataFrame, and the cells of each row that are not missing, by header."""
    if frame.index.name == NAME:
        frame = frame.reset_index()
    headers = list(frame.columns)
    rows = []
    for cells in frame.itertuples(index=False, name=None):
        # For a cell that holds a list, `isna` gives an array.
        rows.append({key: plain(cell) for key, cell in zip(headers, cells, strict=True) if pd.isna(cell) is not True})
    return headers, rows


def _table_axis(table: PathLike | pd.DataFrame) -> list[Run]:
    """Return a choice for each row of a table of runs."""
    if isinstance(table, pd.DataFrame):
        place = "table"
        headers, rows = _read_frame_rows(table)
    else:
        place = str(table)
        headers, rows = _read_csv_rows(Path(table).expanduser())
    if repeated := [header for header, count in Counter(headers).items() if count > 1]:
        raise ModelError(located(place, f"there are several columns `{repeated[0]}`."))
    keys = [header for header in headers if header not in (NAME, SCENARIO)]
    _check_keys(keys, place, besides=f"`{NAME}`, `{SCENARIO}` or ")
    if not rows:
        raise ModelError(located(place, "there is no run under the header."))

    short_keys = _shorten_keys(keys)
    runs = []
    for row in rows:
        name = str(row.pop(NAME, ""))
        scenario = str(row.pop(SCENARIO, "")) or None
        runs.append(Run(name or _name_run(scenario, row, short_keys), scenario, parameters=row))
    return runs


def _combine_choices(choices: tuple[Run, ...]) -> Run:
    """Return the run that takes one choice from each axis."""
    parameters: dict[str, Any] = {}
    for choice in choices:
        if both := parameters.keys() & choice.parameters.keys():
            raise ModelError(f"`{min(both)}` is both varied and a column of the table.")
        parameters |= choice.parameters
    scenario = ",".join(choice.scenario for choice in choices if choice.scenario)
    return Run(",".join(choice.name for choice in choices), scenario or None, parameters)


def plan_runs(
    model: Path,
    scenarios: str | Iterable[str | None] | None,
    vary: Mapping[str, Iterable[Any]] | None,
    table: PathLike | pd.DataFrame | None,
) -> list[Run]:
    """Return every combination of what is given or, if nothing is, the model's own scenarios."""
    if not model.exists():
        raise ModelError(f"{model}: there is no such file or folder.")
    own_scenarios = scenario_names(model)  # always read: a model that cannot be opened is no fault of any one run
    axes = []
    if scenarios is not None:
        axes.append(_scenario_axis(scenarios))
    if table is not None:
        axes.append(_table_axis(table))
    axes += _varied_axes(vary or {})
    if not axes:
        if not own_scenarios:
            raise ModelError(
                f"{model}: it has no scenarios or overrides to sweep. "
                f"Give values with {option('vary')}, or a table of runs with {option('table')}."
            )
        axes.append(_scenario_axis(own_scenarios))

    runs = [_combine_choices(choices) for choices in product(*axes)]
    if repeated := [name for name, count in Counter(run.name for run in runs).items() if count > 1]:
        raise ModelError(*(f"Several runs have the name `{name}`." for name in repeated[:10]))
    return runs
