"""Turns a view of a chart into a Plotly figure, as plain data. The report and `Model.plot` draw the same ones."""

import re
from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

import numpy as np

from calliope_like.errors import ModelError
from calliope_like.results.report.colours import ColourPicker, customary_colour
from calliope_like.results.report.frames import ALL, MAX_BARS, RUN
from calliope_like.results.report.views import OTHER, Chart, View
from calliope_like.tables import Array

# A figure, or a part of one such as a trace or a layout, with the keys that Plotly documents.
PlotlyDict = dict[str, Any]
AXIS_COLOUR = "#b4bac3"
TEXT_COLOUR = "#2a3340"
GRID_COLOUR = "#e8ebf0"
TIME = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d(:\d\d(\.\d+)?)?)?")


def require_extra() -> None:
    """Raise a `ModelError` unless the packages of the optional extra `report` are installed."""
    if lacking := [name for name in ("plotly", "jinja2") if find_spec(name) is None]:
        raise ModelError(
            f"Reports and plots need {' and '.join(lacking)} (the extra `report`). "
            f"Install what is missing with: pip install {' '.join(lacking)}"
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
    if _is_timeline(view.x) and not view.groups and chart.layout.kind != "ranking":
        return "date", list(view.x)
    if chart.layout.kind == "line" and view.is_sequence and all(re.fullmatch(r"-?[0-9]+", label) for label in view.x):
        return "linear", [int(label) for label in view.x]
    labels = [escape_for_plotly(label) for label in view.x]
    if view.groups:
        return "multicategory", [[escape_for_plotly(group) for group in view.groups], labels]
    return "category", labels


def _is_drawn_as_areas(chart: Chart, view: View) -> bool:
    """Return whether the view is a sequence of one run, with too many labels for bars."""
    if chart.layout.kind in ("line", "ranking") or view.groups:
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
    if not name and not view.is_sequence:
        colours = [chart.colours.get(label) or customary_colour(label) or colour for label in view.x]
        return {"type": "bar", "marker": {"color": colours}}
    return {"type": "bar", "marker": {"color": colour}}


def _draw_traces(chart: Chart, view: View, picker: ColourPicker, axis_type: str, x: list[Any]) -> list[PlotlyDict]:
    """Return the traces of all series. Traces of the same name share one entry in the legend."""
    traces = []
    in_legend: set[str] = set()
    for name, colour, values in zip(view.series, picker.pick(chart, view), view.values, strict=True):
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


def _pick_round_years(x: Sequence[str]) -> list[int]:
    """Return the position of every fifth year, if the labels are so many years in a row that not all would fit."""
    if len(x) <= 12 or not all(re.fullmatch("[0-9]{4}", label) for label in x):
        return []
    ticks = [position for position, label in enumerate(x) if int(label) % 5 == 0]
    return ticks if 2 <= len(ticks) <= len(x) // 3 else []


def _choose_exponent_format(view: View) -> str:
    """Write numbers in full unless they get long. A prefix, as in `2M`, would be confused with that of the unit."""
    largest = float(np.abs(np.nan_to_num(view.values)).sum(axis=0).max(initial=0))
    return "none" if 1e-4 < largest < 1e8 else "power"


def _configure_x_axis(axis_type: str, x: list[Any]) -> PlotlyDict:
    axis: PlotlyDict = {
        "type": axis_type,
        "automargin": True,
        "showgrid": False,
        "linecolor": AXIS_COLOUR,
        "zeroline": False,
    }
    if axis_type == "category" and len(x) > MAX_BARS:
        axis["nticks"] = 12
    elif axis_type == "category" and (ticks := _pick_round_years(x)):
        axis |= {"tickvals": ticks, "ticktext": [x[tick] for tick in ticks], "tickangle": 0}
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


def _turn_sideways(figure: PlotlyDict) -> PlotlyDict:
    """Return a figure of bars with its labels down the left side, where long ones can be read."""
    traces = [trace | {"x": trace["y"], "y": trace["x"], "orientation": "h"} for trace in figure["data"]]
    layout = figure["layout"]
    labels = layout["xaxis"] | {"autorange": "reversed", "dtick": 1, "ticksuffix": " "}
    return {"data": traces, "layout": layout | {"xaxis": layout["yaxis"], "yaxis": labels}}


def draw_axes_figure(chart: Chart, view: View, picker: ColourPicker) -> PlotlyDict:
    """Return the figure of a view as bars, areas or lines."""
    axis_type, x = _choose_axis(chart, view)
    is_continuous = chart.layout.kind == "line" or _is_drawn_as_areas(chart, view)
    layout: PlotlyDict = base_layout(has_legend=any(view.series)) | {
        "xaxis": _configure_x_axis(axis_type, x),
        "yaxis": {
            "title": {"text": escape_for_plotly(chart.unit_of(view)), "standoff": 10},
            "automargin": True,
            "gridcolor": GRID_COLOUR,
            "zerolinecolor": AXIS_COLOUR,
            "hoverformat": ",.5~g",
            "exponentformat": _choose_exponent_format(view),
            "separatethousands": True,
            "rangemode": "tozero",
        },
        "barmode": "relative",
        "bargap": _choose_bar_gap(chart, view),
        "hovermode": "x unified" if is_continuous else "closest",
    }
    figure = {"data": _draw_traces(chart, view, picker, axis_type, x), "layout": layout}
    if chart.layout.kind == "ranking" and not view.groups:
        return _turn_sideways(figure)
    if chart.layout.kind != "line":
        layout["legend"]["traceorder"] = "reversed"  # from top to bottom, like the stack
    return figure
