"""Turns a view of a chart into a Plotly figure, as plain data. The report and `Model.plot` draw the same ones."""

import re
from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

import numpy as np

from calliope_like.errors import ModelError
from calliope_like.results.report.frames import ALL, MAX_BARS, RUN
from calliope_like.results.report.views import OTHER, Chart, View
from calliope_like.tables import Array

# A figure, or a part of one such as a trace or a layout, with the keys that Plotly documents.
PlotlyDict = dict[str, Any]
PALETTE = (
    *("#3b74b8", "#e8923a", "#4aa564", "#cf4f4f", "#8e6bbf", "#3fb0b8", "#e3c13f", "#9a6b4f", "#dd7fb4", "#7f9a35"),
    *("#1f3f73", "#f4bd8a", "#9bd2a2", "#8a2d3b", "#c3addf", "#17706e", "#9fc4e8", "#5c5c70"),
)
GREY = "#b4bac3"
TEXT_COLOUR = "#2a3340"
GRID_COLOUR = "#e8ebf0"
TIME = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d(:\d\d(\.\d+)?)?)?")


def require_extra() -> None:
    """Raise a `ModelError` unless the packages of the optional extra `report` are installed."""
    if lacking := [name for name in ("plotly", "jinja2") if find_spec(name) is None]:
        raise ModelError(
            f"Reports and plots need {' and '.join(lacking)}. Install the optional extra `report`: "
            'in the folder of calliope-like, run pip install ".[report]".'
        )


def display_menu(menu: str) -> str:
    """Return the name of a menu as the reader sees it."""
    return "run" if menu == RUN else menu


def display_label(label: str, menu: str = "") -> str:
    """Return a label as the reader sees it, with words in place of `ALL` and `OTHER`."""
    if label == ALL:
        return "side by side" if menu == RUN else "all"
    if label == OTHER:
        return "Other"
    return label


def escape_for_plotly(label: str) -> str:
    """Return a label that Plotly shows as it is.

    Plotly reads tags, entities, templates and LaTeX in any text. It also reads numeric codes, and shows their signs.
    """
    return re.sub(r"[&<>%$]", lambda match: f"&#{ord(match[0])};", display_label(label))


def _lighten(colour: str) -> str:
    """Mix a colour of the form `#rrggbb` with white. Any other is returned as it is."""
    if not re.fullmatch("#[0-9a-fA-F]{6}", colour):
        return colour
    return "#" + bytes(round(0.55 * part + 0.45 * 255) for part in bytes.fromhex(colour[1:])).hex()


class ColourPicker:
    """Gives a label one colour throughout a report, unless another label in the same view has it already."""

    def __init__(self) -> None:
        # For each dimension, the number of each label in order of first use. It points into `PALETTE`.
        self._numbers: dict[str | None, dict[str, int]] = {}

    def pick(self, chart: Chart, series: Sequence[str]) -> list[str]:
        """Return a colour for each of `series`: the model's own if it has one, and else one from the palette."""
        chosen = {OTHER: GREY, "": PALETTE[0]}
        taken: set[str] = set()
        for name in series:
            if colour := chart.colours.get(name):
                chosen[name] = _lighten(colour) if colour in taken else colour
                taken.add(colour)

        numbers = self._numbers.setdefault(chart.layout.series, {})
        oldest_first = sorted(dict.fromkeys(series), key=lambda name: numbers.get(name, len(numbers)))
        for name in oldest_first:
            if name not in chosen:
                usual = numbers.setdefault(name, len(numbers)) % len(PALETTE)
                options = PALETTE[usual:] + PALETTE[:usual]
                chosen[name] = next((colour for colour in options if colour not in taken), options[0])
                taken.add(chosen[name])
        return [chosen[name] for name in series]


def base_layout(has_legend: bool) -> PlotlyDict:
    """Return the settings that all figures share."""
    return {
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": TEXT_COLOUR},
        "margin": {"l": 10, "r": 10, "t": 24, "b": 10},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "showlegend": has_legend,
        "legend": {"traceorder": "normal", "tracegroupgap": 0},
        "hoverlabel": {"namelength": -1},
    }


def _is_timeline(x: Sequence[str]) -> bool:
    """Return whether the labels are times in order, without long gaps.

    Representative days lie far apart, and are better drawn one after the other than on an axis of dates.
    """
    if len(x) < 3 or not (TIME.fullmatch(x[0]) and TIME.fullmatch(x[-1])):
        return False
    try:
        gaps = np.diff(np.array(x, "datetime64[s]")).astype(float)
    except ValueError:
        return False
    return bool(gaps.min() > 0 and gaps.max() <= max(12 * 3600, 2 * np.median(gaps)))


def _choose_axis(chart: Chart, view: View) -> tuple[str, list[Any]]:
    """Return Plotly's type for the horizontal axis, and the labels in the form that this type takes."""
    if _is_timeline(view.x) and not view.groups:
        return "date", list(view.x)
    if chart.layout.kind == "line" and view.is_sequence and all(re.fullmatch(r"-?[0-9]+", label) for label in view.x):
        return "linear", [int(label) for label in view.x]
    labels = [escape_for_plotly(label) for label in view.x]
    if view.groups:
        return "multicategory", [[escape_for_plotly(group) for group in view.groups], labels]
    return "category", labels


def _is_drawn_as_areas(chart: Chart, view: View) -> bool:
    """Return whether the view is a sequence of one run, with too many labels for bars."""
    if chart.layout.kind == "line" or view.groups:
        return False
    shows_all_runs = RUN in chart.menus and view.choice[0] == ALL
    return view.is_sequence and len(view.x) > MAX_BARS and not shows_all_runs


def _style_line(view: View, colour: str, is_timeline: bool) -> PlotlyDict:
    if len(view.x) > MAX_BARS:
        mode = "lines"
    elif view.is_sequence:
        mode = "lines+markers"
    else:
        mode = "markers"
    return {
        "type": "scatter",
        "mode": mode,
        "line": {"color": colour, "width": 1.6, "shape": "hv" if is_timeline else "linear"},
        "marker": {"color": colour, "size": 6 if view.is_sequence else 10},
    }


def _style_areas(values: Array, colour: str) -> list[PlotlyDict]:
    """Return one area for the positive values and one for the negative, so that each side has its own stack."""
    style = {
        "type": "scatter",
        "mode": "lines",
        "fillcolor": colour,
        "line": {"color": colour, "width": 0, "shape": "hv"},
    }
    sides = {"above": values.clip(min=0), "below": values.clip(max=0)}
    return [style | {"y": side, "stackgroup": group} for group, side in sides.items() if side.any()]


def _style_bars(chart: Chart, view: View, name: str, colour: str) -> PlotlyDict:
    """Return the style of one series of bars. Where there is no series, each bar has the colour of its own label."""
    if not name and chart.colours:
        return {"type": "bar", "marker": {"color": [chart.colours.get(label, colour) for label in view.x]}}
    return {"type": "bar", "marker": {"color": colour}}


def _draw_traces(chart: Chart, view: View, picker: ColourPicker, axis_type: str, x: list[Any]) -> list[PlotlyDict]:
    """Return the traces of all series. Traces of the same name share one entry in the legend."""
    traces = []
    in_legend: set[str] = set()
    for name, colour, values in zip(view.series, picker.pick(chart, view.series), view.values, strict=True):
        if chart.layout.kind == "line":
            styles = [_style_line(view, colour, is_timeline=axis_type == "date")]
        elif _is_drawn_as_areas(chart, view):
            styles = _style_areas(values, colour)
        else:
            styles = [_style_bars(chart, view, name, colour)]
        label = escape_for_plotly(name or chart.entry.title)
        for style in styles:
            trace = {"name": label, "legendgroup": label, "x": x, "y": values}
            traces.append(trace | style | {"showlegend": label not in in_legend})
            in_legend.add(label)
    return traces


def _configure_x_axis(axis_type: str, x: list[Any]) -> PlotlyDict:
    axis: PlotlyDict = {"type": axis_type, "automargin": True, "showgrid": False, "linecolor": GREY, "zeroline": False}
    if axis_type == "category" and len(x) > MAX_BARS:
        axis["nticks"] = 12
    if axis_type == "date" and len(x) > 1000:
        zooms = {"week": 7, "month": 30}
        buttons = [
            {"label": name, "count": days, "step": "day", "stepmode": "backward"} for name, days in zooms.items()
        ]
        axis["rangeselector"] = {"buttons": [*buttons, {"step": "all"}], "bgcolor": GRID_COLOUR}
    if axis_type == "linear":
        axis["tickformat"] = "d"
        if len(x) <= 12:
            axis["tickvals"] = x
    return axis


def _choose_bar_gap(chart: Chart, view: View) -> float:
    if len(view.x) < 3:  # so few bars would be very wide
        return 0.7
    return 0.05 if chart.layout.kind == "area" else 0.25


def draw_axes_figure(chart: Chart, view: View, picker: ColourPicker) -> PlotlyDict:
    """Return the figure of a view as bars, areas or lines."""
    axis_type, x = _choose_axis(chart, view)
    is_continuous = chart.layout.kind == "line" or _is_drawn_as_areas(chart, view)
    layout = base_layout(has_legend=any(view.series)) | {
        "xaxis": _configure_x_axis(axis_type, x),
        "yaxis": {
            "title": {"text": escape_for_plotly(chart.entry.unit)},
            "automargin": True,
            "gridcolor": GRID_COLOUR,
            "zerolinecolor": GREY,
            "hoverformat": ",.5~g",
            "exponentformat": "SI",
            "rangemode": "tozero",
        },
        "barmode": "relative",
        "bargap": _choose_bar_gap(chart, view),
        "hovermode": "x unified" if is_continuous else "closest",
    }
    return {"data": _draw_traces(chart, view, picker, axis_type, x), "layout": layout}
