"""Writes the report of one run, or of several side by side, as one HTML file that needs no network."""

import base64
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from calliope_like import __version__
from calliope_like.errors import Faults, ModelError, nearest, warn
from calliope_like.files.writing import PathLike, check_writable, written_whole
from calliope_like.language.typeset.html import text_of
from calliope_like.readers.detection import is_netcdf
from calliope_like.readers.source import Source
from calliope_like.results.report.entries import Entry, entries_of, names_in
from calliope_like.results.report.figures import Colours, Plain, figure_of, require_extra, shown
from calliope_like.results.report.frames import RUN, Summed, in_natural_order, summed
from calliope_like.results.report.network import network_of
from calliope_like.results.report.values import NoDualsError, ReportEvaluator
from calliope_like.results.report.views import Chart, View, chart_of
from calliope_like.tables import TableSet

POINTS = 250_000  # that all runs together may have in a time series, before steps are averaged
Run = tuple[str, Source, TableSet]


@dataclass(slots=True)
class _Slot:
    """The place of one chart on the page."""

    entry: Entry
    runs: list[Summed] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)
    formulations: set[str] = field(default_factory=set)  # a run of any other has no place in it


def drawn(chart: Chart, view: View, colours: Colours) -> Plain:
    return (network_of if chart.entry.kind == "network" else figure_of)(chart, view, colours)


class _Pool:
    """Views share their layouts, styles and axes, so the page holds each once and refers to it by number."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}

    def add(self, value: Any) -> int:
        if isinstance(value, np.ndarray):
            fits = np.abs(np.nan_to_num(value)).max(initial=0) < np.finfo("f4").max
            kind = "f4" if fits and len(value) > 100 else "f8"
            value = {"dtype": kind, "bdata": base64.b64encode(value.astype(f"<{kind}").tobytes()).decode()}
        return self.numbers.setdefault(json.dumps(value, separators=(",", ":")), len(self.numbers))

    def figure(self, figure: Plain) -> Plain:
        traces = [[self.add(trace.pop("x")), self.add(trace.pop("y")), self.add(trace)] for trace in figure["data"]]
        return {"layout": self.add(figure["layout"]), "traces": traces}


def _facts(name: str, source: Source) -> Plain:
    drawn_by = {source.math.root(dim) for entry in source.math.report.values() for dim in names_in(entry.raw.get("by"))}
    sizes = {
        dim: size
        for dim, size in source.inputs.sizes.items()
        if size > 1 and dim in (drawn_by or source.math.dimensions)
    }
    return {
        "run": name or Path(source.config["init"].get("source") or "").name,
        "labels": {},  # in the charts: its name, or one for each of its alternatives
        "model": source.config["init"].get("name") or "",
        "formulation": source.formulation,
        "scenario": source.runtime.get("scenario") or "",
        "status": source.runtime.get("termination_condition") or "not solved",
        "objective": source.runtime.get("objective_value"),
        "size": ", ".join(f"{size:,} {dim}" for dim, size in sizes.items()),
    }


def _gathered(runs: Iterable[Run], count: int) -> tuple[list[Plain], list[_Slot]]:
    """Take the runs one at a time, keeping of each only what the charts need."""
    facts, slots, any_results = [], dict[Any, _Slot](), False
    for name, source, results in runs:
        facts.append(_facts(name, source))
        if results.is_empty():
            continue
        values, any_results = ReportEvaluator(source, results), True
        for entry in entries_of(source.math, results):
            bare = slots.setdefault(entry.name, _Slot(entry))  # holds its section's place, and any notes
            try:
                found = summed(values, entry, name if count > 1 else "", POINTS // count)
            except ModelError as error:
                if not isinstance(error, NoDualsError):
                    warn(f"The report lacks a chart. {error}")
                bare.notes[f"{name}: " * (count > 1) + str(error)] = None
                continue
            if found:
                facts[-1]["labels"] |= dict.fromkeys(found.order[RUN])
                # Runs with different math may draw different things under one name.
                roles = found.entry.by, found.entry.x, found.entry.series, found.entry.kind, found.entry.unit
                slot = slots.setdefault((entry.name, roles), _Slot(found.entry))
                slot.runs.append(found)
                slot.formulations.add(source.formulation)
    if not any_results:
        ended = f"{facts[0]['run'] or 'The model'} has no results" if count == 1 else "None of the runs has results"
        raise ModelError(
            f"{ended} ({', '.join(dict.fromkeys(item['status'] for item in facts))}), so there is nothing to report."
        )
    return facts, list(slots.values())


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:,.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:,.7g}"


def _charts(facts: list[Plain], slots: list[_Slot]) -> list[Chart | None]:
    opened, charts = dict[str, str](), []
    for slot in slots:
        compared = [label for item in facts if item["formulation"] in slot.formulations for label in item["labels"]]
        charts.append(chart := chart_of(slot.runs, compared, opened) if slot.runs else None)
        if chart is not None:
            opened = dict(zip(chart.menus, chart.views[0].choice, strict=True)) | opened
    return charts


def _packed(chart: Chart, colours: Colours, pool: _Pool) -> Plain:
    numbers = [{label: number for number, label in enumerate(options)} for options in chart.menus.values()]
    views = [
        {"choice": list(map(dict.get, numbers, view.choice)), "note": " ".join(view.notes)}
        | pool.figure(drawn(chart, view, colours))
        for view in chart.views
    ]
    menus = [
        ["run" if name == RUN else name, [shown(label, name) for label in options]]
        for name, options in chart.menus.items()
    ]
    return {"menus": menus, "views": views}


def _size(chart: Chart) -> str:
    view = chart.views[0]
    if chart.entry.kind == "network" or len(view.x) > (40 if view.is_sequence and not view.groups else 16):
        return "wide"
    return "small" if not chart.menus and len(view.x) <= 5 and not any(view.series) else ""


def _page(facts: list[Plain], slots: list[_Slot]) -> str:
    import jinja2
    from plotly.offline import get_plotlyjs

    pool, colours, found = _Pool(), Colours(), _charts(facts, slots)
    for opening in filter(None, found):  # what is seen first gets the first pick of colours
        colours.of(opening, opening.views[0].series)
    charts: list[Plain] = []
    sections: dict[str, list[Plain]] = {}
    for slot, chart in zip(slots, found, strict=True):
        entry = slot.entry
        card = {"title": entry.title, "description": entry.raw.get("description", ""), "notes": list(slot.notes)[:3]}
        if chart is not None:
            card |= {"number": len(charts), "kind": entry.kind, "size": _size(chart), "notes": chart.notes}
            charts.append(_packed(chart, colours, pool))
        cards = sections.setdefault(str(entry.raw.get("section") or "Results"), [])
        if chart is not None or slot.notes:
            cards.append(card)

    first = next((item["objective"] for item in facts if item["objective"] is not None), None)
    for item in facts:
        item["change"] = (
            f"{(item['objective'] - first) / abs(first):+.2%}"
            if first and item["objective"] not in (None, first)
            else ""
        )
        item["objective"] = _number(item["objective"])
    data = f'{{"charts":{json.dumps(charts, separators=(",", ":"))},"pool":[{",".join(pool.numbers)}]}}'
    templates = jinja2.Environment(loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True)
    templates.filters["with_code"] = text_of
    models = list(dict.fromkeys(item["model"] for item in facts))
    return templates.get_template("page.html").render(
        title=(models[0] if len(models) == 1 else "") or (facts[0]["run"] if len(facts) == 1 else "") or "Results",
        runs=facts,
        sections={name: cards for name, cards in sections.items() if cards},
        data=data.replace("<", "\\u003c"),  # nothing in it can end its script element
        plotly=get_plotlyjs(),
        version=__version__,
    )


def write_report(runs: Iterable[Run], count: int, path: PathLike) -> None:
    require_extra()
    check_writable(path)
    text = _page(*_gathered(runs, count))
    with written_whole(path) as temporary:
        temporary.write_text(text, encoding="utf-8", errors="replace")


def files_in(paths: Sequence[PathLike]) -> dict[str, Path]:
    """Return the saved models that `paths` name or hold, each under as much of its path as tells it apart."""
    files, faults = dict[Path, None](), Faults()
    for path in (Path(item).expanduser() for item in paths):
        if path.is_dir():
            held = [file for file in path.iterdir() if file.is_file() and file.name[0] != "." and is_netcdf(file)]
            if not held:
                faults.add("this folder holds no NetCDF file.", str(path))
            files |= dict.fromkeys(sorted(held, key=in_natural_order))
        elif not path.exists():
            faults.add(
                f"there is no such file or folder.{nearest(path.name, (item.name for item in path.parent.glob('*')))}",
                str(path),
            )
        elif not is_netcdf(path):
            faults.add(
                "this is not a saved model. To solve a model and report on it, use `run --save_report`.", str(path)
            )
        else:
            files[path] = None
    faults.raise_any()
    distinct = {Path(os.path.abspath(file)): file for file in files}  # noqa: PTH100, since a link keeps its own name
    for depth in range(1, max(len(file.parts) for file in distinct) + 1):
        named = {"/".join(full.with_suffix("").parts[-depth:]): file for full, file in distinct.items()}
        if len(named) == len(distinct):
            return named
    return {str(file): file for file in distinct.values()}


def saved_runs(files: dict[str, Path]) -> Iterator[Run]:
    from calliope_like.results.netcdf.read import read_model

    for name, file in files.items():
        yield name, *read_model(file)
