"""Turns a view of a chart into a Plotly figure, as plain data. The report and `Model.plot` draw the same ones."""

import re
from collections.abc import Sequence
from importlib.util import find_spec
from itertools import cycle, islice
from typing import Any

import numpy as np

from calliope_like.errors import ModelError
from calliope_like.results.report.frames import ALL, MOST_BARS, RUN
from calliope_like.results.report.views import OTHER, Chart, View

Plain = dict[str, Any]
PALETTE = (
    *("#3b74b8", "#e8923a", "#4aa564", "#cf4f4f", "#8e6bbf", "#3fb0b8", "#e3c13f", "#9a6b4f", "#dd7fb4", "#7f9a35"),
    *("#1f3f73", "#f4bd8a", "#9bd2a2", "#8a2d3b", "#c3addf", "#17706e", "#9fc4e8", "#5c5c70"),
)
GREY, INK, GRID = "#b4bac3", "#2a3340", "#e8ebf0"
TIME = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d(:\d\d(\.\d+)?)?)?")


def require_extra() -> None:
    if lacking := [name for name in ("plotly", "jinja2") if find_spec(name) is None]:
        raise ModelError(
            f"Reports and plots need {' and '.join(lacking)}. Install the optional extra `report`: "
            'in the folder of calliope-like, run pip install ".[report]".'
        )


def shown(label: str, menu: str = "") -> str:
    return {ALL: "side by side" if menu == RUN else "all", OTHER: "Other"}.get(label, label)


def as_text(label: str) -> str:
    """Plotly reads tags, entities, templates and LaTeX in any text. It also reads these codes, and shows the signs."""
    return re.sub(r"[&<>%$]", lambda match: f"&#{ord(match[0])};", shown(label))


def caption(chart: Chart, view: View) -> str:
    choices = zip(chart.menus, view.choice, strict=True)
    return ", ".join(f"{'run' if name == RUN else name}: {shown(label, name)}" for name, label in choices)


def _lighter(colour: str) -> str:
    if not re.fullmatch("#[0-9a-fA-F]{6}", colour):
        return colour
    return "#" + bytes(round(0.55 * part + 0.45 * 255) for part in bytes.fromhex(colour[1:])).hex()


class Colours:
    """Gives a label one colour throughout a report, unless another label in the same view has it already."""

    def __init__(self) -> None:
        self.by_dimension: dict[str | None, dict[str, int]] = {}

    def of(self, chart: Chart, series: Sequence[str]) -> list[str]:
        chosen, taken = {OTHER: GREY, "": PALETTE[0]}, set[str]()
        for name in filter(chart.colours.get, series):
            colour = chart.colours[name]
            chosen[name] = _lighter(colour) if colour in taken else colour
            taken.add(colour)
        usual = self.by_dimension.setdefault(chart.entry.series, {})
        for name in sorted(dict.fromkeys(series), key=lambda name: usual.get(name, len(usual))):
            if name not in chosen:
                first = usual.setdefault(name, len(usual)) % len(PALETTE)
                options = list(islice(cycle(PALETTE), first, first + len(PALETTE)))
                chosen[name] = next((colour for colour in options if colour not in taken), options[0])
                taken.add(chosen[name])
        return [chosen[name] for name in series]


def base_layout(has_legend: bool) -> Plain:
    return {
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "margin": {"l": 10, "r": 10, "t": 24, "b": 10},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "showlegend": has_legend,
        "legend": {"traceorder": "normal", "tracegroupgap": 0},
        "hoverlabel": {"namelength": -1},
    }


def _is_timeline(x: Sequence[str]) -> bool:
    """Representative days lie far apart, and are better drawn one after the other."""
    if len(x) < 3 or not all(TIME.fullmatch(label) for label in (x[0], x[-1])):
        return False
    try:
        gaps = np.diff(np.array(x, "datetime64[s]")).astype(float)
    except ValueError:
        return False
    return bool(gaps.min() > 0 and gaps.max() <= max(12 * 3600, 2 * np.median(gaps)))


def figure_of(chart: Chart, view: View, colours: Colours) -> Plain:
    entry, count = chart.entry, len(view.x)
    is_timeline = _is_timeline(view.x)
    is_numeric = entry.kind == "line" and view.is_sequence and all(re.fullmatch(r"-?[0-9]+", label) for label in view.x)
    x: Any = (
        list(view.x) if is_timeline else [int(label) for label in view.x] if is_numeric else list(map(as_text, view.x))
    )
    if view.groups:
        x = [list(map(as_text, view.groups)), x]
    is_area = (
        entry.kind != "line"
        and view.is_sequence
        and count > MOST_BARS
        and not view.groups
        and ALL not in view.choice[: RUN in chart.menus]
    )
    traces: list[Plain] = []
    for name, colour, values in zip(view.series, colours.of(chart, view.series), view.values, strict=True):
        label = as_text(name or entry.title)
        trace = {"name": label, "legendgroup": label, "x": x, "y": values}
        if entry.kind == "line":
            mode = "lines" if count > MOST_BARS else "lines+markers" if view.is_sequence else "markers"
            line = {"color": colour, "width": 1.6, "shape": "hv" if is_timeline else "linear"}
            traces.append(
                trace
                | {
                    "type": "scatter",
                    "mode": mode,
                    "line": line,
                    "marker": {"color": colour, "size": 6 if view.is_sequence else 10},
                }
            )
        elif is_area:
            look = {
                "type": "scatter",
                "mode": "lines",
                "fillcolor": colour,
                "line": {"color": colour, "width": 0, "shape": "hv"},
            }
            sides = {"above": values.clip(min=0), "below": values.clip(max=0)}
            traces += [trace | look | {"y": side, "stackgroup": group} for group, side in sides.items() if side.any()]
        else:
            own = [chart.colours.get(label, colour) for label in view.x] if not name and chart.colours else colour
            traces.append(trace | {"type": "bar", "marker": {"color": own}})
    named: set[str] = set()
    for trace in traces:
        trace["showlegend"] = trace["name"] not in named
        named.add(trace["name"])
    axis = "date" if is_timeline else "linear" if is_numeric else "multicategory" if view.groups else "category"
    xaxis = {"type": axis, "automargin": True, "showgrid": False, "linecolor": GREY, "zeroline": False}
    if axis == "category" and count > MOST_BARS:
        xaxis["nticks"] = 12
    if is_timeline and count > 1000:
        stretches = (("week", 7), ("month", 30))
        buttons = [{"label": label, "count": days, "step": "day", "stepmode": "backward"} for label, days in stretches]
        xaxis["rangeselector"] = {"buttons": [*buttons, {"step": "all"}], "bgcolor": GRID}
    if is_numeric:
        xaxis |= {"tickformat": "d"} | ({"tickvals": x} if count <= 12 else {})
    yaxis = {"title": {"text": as_text(entry.unit)}, "automargin": True, "gridcolor": GRID, "zerolinecolor": GREY}
    layout = base_layout(any(view.series)) | {
        "xaxis": xaxis,
        "yaxis": yaxis | {"hoverformat": ",.5~g", "exponentformat": "SI", "rangemode": "tozero"},
        "barmode": "relative",
        "bargap": 0.7 if count < 3 else 0.05 if entry.kind == "area" else 0.25,
        "hovermode": "x unified" if is_area or entry.kind == "line" else "closest",
    }
    return {"data": traces, "layout": layout}
