"""Which runs a sweep has, and their names: from scenarios, a grid of values and a table."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import Faults, ModelError, Place, located
from calliope_like.files.grid import read_csv
from calliope_like.files.writing import PathLike
from calliope_like.files.yaml import parse_yaml, plain, plain_scalar
from calliope_like.readers.load import scenario_names

NAME, SCENARIO = "name", "scenario"
UNCHANGED = "base"


@dataclass(frozen=True, slots=True)
class Run:
    """One run or, until it is joined with the others, one choice along one axis of the sweep."""

    name: str
    scenario: str | None = None
    parameters: dict[str, Any] = field(default_factory=dict)  # overrides, by dotted key


def _check_keys(keys: Iterable[object], place: Place | str, besides: str = "") -> None:
    faults = Faults()
    for key in keys:
        if not isinstance(key, str) or "." not in key or not all(key.split(".")):
            example = "`techs.gas.lifetime` or `data_definitions.price`"
            faults.add(f"`{key}` is not {besides}the whole dotted key of an override, such as {example}.", place)
    faults.raise_any()


def _short_keys(keys: list[str]) -> dict[str, str]:
    """Return as much of the end of each key as tells it from the others."""
    parts = {key: key.removesuffix(".data").split(".") for key in keys}

    def short(key: str) -> str:
        for count in range(1, len(parts[key]) + 1):
            if sum(other[-count:] == parts[key][-count:] for other in parts.values()) == 1:
                return ".".join(parts[key][-count:])
        return key

    return {key: short(key) for key in keys}


def written(value: Any) -> str:
    """Return a value on one line, much as YAML has it."""
    if isinstance(value, list):
        return f"[{', '.join(map(written, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {written(item)}" for key, item in value.items()) + "}"
    return "null" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _named(parameters: Mapping[str, Any], short: Mapping[str, str]) -> str:
    return ",".join(f"{short[key]}={written(value)}" for key, value in parameters.items())


def _scenarios(given: str | Iterable[str | None]) -> list[Run]:
    names = [None if name is None else str(name).strip() for name in ([given] if isinstance(given, str) else given)]
    if not names:
        raise ModelError("scenarios: the list is empty.")
    return [Run(name or UNCHANGED, name or None) for name in names]


def _grid(vary: Mapping[str, Iterable[Any]]) -> list[list[Run]]:
    _check_keys(vary, "vary")
    short, axes = _short_keys(list(vary)), []
    for key, given in vary.items():
        if isinstance(given, str | Mapping) or not isinstance(given, Iterable) or not (values := plain(list(given))):
            raise ModelError(f"vary: `{key}` needs a list of values, but has {given!r}.")
        axes.append([Run(_named({key: value}, short), None, {key: value}) for value in values])
    return axes


def _cell(text: str, number: Any, place: Place) -> Any:
    """`number` is the cell as tables are read, which know of decimal commas."""
    if text[0] in "[{'\"":
        return parse_yaml(text, str(place))
    value = plain_scalar(text)
    return float(number) if isinstance(value, str) and isinstance(number, float) and number == number else value


def _file_rows(path: Path) -> tuple[list[str], list[dict[str, Any]]]:
    records = read_csv(path).records()
    headers = [text.lower() if text.lower() in (NAME, SCENARIO) else text for text in records.headers]
    rows: list[dict[str, Any]] = [{} for _ in range(len(records))]
    for position, header in enumerate(headers):
        texts = np.asarray(records.labels(position), object)
        numbers = texts if header in (NAME, SCENARIO) else records.values(position)
        for row in np.flatnonzero(pd.notna(texts)).tolist():
            text = texts[row]
            rows[row][header] = text if numbers is texts else _cell(text, numbers[row], records.origin(row))
    return headers, rows


def _table(table: PathLike | pd.DataFrame) -> list[Run]:
    if isinstance(table, pd.DataFrame):
        place, frame = "table", table.reset_index() if table.index.name == NAME else table
        headers = list(frame.columns)
        rows = [
            {key: plain(cell) for key, cell in zip(headers, row, strict=True) if pd.isna(cell) is not True}
            for row in frame.itertuples(index=False, name=None)
        ]
    else:
        place, (headers, rows) = str(table), _file_rows(Path(table).expanduser())
    if twice := [header for header, count in Counter(headers).items() if count > 1]:
        raise ModelError(located(place, f"there are several columns `{twice[0]}`."))
    keys = [header for header in headers if header not in (NAME, SCENARIO)]
    _check_keys(keys, place, f"`{NAME}`, `{SCENARIO}` or ")
    if not rows:
        raise ModelError(located(place, "there is no run under the header."))
    short, runs = _short_keys(keys), []
    for row in rows:
        name, scenario = str(row.pop(NAME, "")), str(row.pop(SCENARIO, "")) or None
        runs.append(Run(name or ",".join(filter(None, (scenario, _named(row, short)))) or UNCHANGED, scenario, row))
    return runs


def _joined(parts: tuple[Run, ...]) -> Run:
    parameters: dict[str, Any] = {}
    for part in parts:
        if both := parameters.keys() & part.parameters.keys():
            raise ModelError(f"`{min(both)}` is both varied and a column of the table.")
        parameters |= part.parameters
    scenario = ",".join(part.scenario for part in parts if part.scenario)
    return Run(",".join(part.name for part in parts), scenario or None, parameters)


def planned(
    model: Path,
    scenarios: str | Iterable[str | None] | None,
    vary: Mapping[str, Iterable[Any]] | None,
    table: PathLike | pd.DataFrame | None,
) -> list[Run]:
    """Return every combination of what is given or, if nothing is, the model's own scenarios."""
    if not model.exists():
        raise ModelError(f"{model}: there is no such file or folder.")
    own = scenario_names(model)  # a model that cannot even be opened is no fault of any one run
    axes = [] if scenarios is None else [_scenarios(scenarios)]
    axes += [] if table is None else [_table(table)]
    axes += _grid(vary or {})
    if not axes and not own:
        raise ModelError(
            f"{model}: it has no scenarios or overrides to sweep. Give values to vary, or a table of runs."
        )
    runs = [_joined(parts) for parts in product(*(axes or [_scenarios(own)]))]
    if twice := [name for name, count in Counter(run.name for run in runs).items() if count > 1]:
        raise ModelError(*(f"Several runs have the name `{name}`." for name in twice[:10]))
    return runs
