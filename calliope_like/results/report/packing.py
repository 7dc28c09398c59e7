"""Packs charts and the table of statistics as the JSON that `page.js` reads.

A packed chart has `menus`, each a name and its options, and `views`, of which the first is shown at the start. A view
has its `choice` as positions in the menus, a `note`, its `numbers` and, unless it is only a table, a Plotly figure.
Whatever is large is held once in a pool, and referred to by its number there.
"""

import base64
import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from calliope_like.results.report.colours import ColourPicker
from calliope_like.results.report.figures import PlotlyDict, display_label, display_menu, draw_axes_figure
from calliope_like.results.report.frames import ALL, RUN
from calliope_like.results.report.network import draw_network_figure
from calliope_like.results.report.overview import StatisticsView
from calliope_like.results.report.views import Chart, View
from calliope_like.tables import Array


def draw_figure(chart: Chart, view: View, picker: ColourPicker) -> PlotlyDict:
    """Return the Plotly figure of one view of a chart of any kind."""
    if chart.layout.kind == "network":
        return draw_network_figure(chart, view, picker)
    return draw_axes_figure(chart, view, picker)


def to_json(value: Any) -> str:
    """Return `value` as JSON without spaces."""
    return json.dumps(value, separators=(",", ":"))


class JsonPool:
    """Holds each distinct value once, as JSON. Views share layouts, styles and axes, and refer to them by number."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def add(self, value: Any) -> int:
        """Return the number of `value`. An array is held as Plotly's base64, with four bytes a value if it is long."""
        if isinstance(value, np.ndarray):
            fits_four_bytes = np.abs(np.nan_to_num(value)).max(initial=0) < np.finfo("f4").max
            dtype = "f4" if fits_four_bytes and len(value) > 100 else "f8"
            value = {"dtype": dtype, "bdata": base64.b64encode(value.astype(f"<{dtype}").tobytes()).decode()}
        return self._numbers.setdefault(to_json(value), len(self._numbers))

    def add_figure(self, figure: PlotlyDict) -> dict[str, Any]:
        """Return the number of the figure's layout, and for each trace those of its x, its y and its style."""
        traces = []
        for trace in figure["data"]:
            style = {key: value for key, value in trace.items() if key not in ("x", "y")}
            traces.append([self.add(trace["x"]), self.add(trace["y"]), self.add(style)])
        return {"layout": self.add(figure["layout"]), "traces": traces}

    def to_json(self) -> str:
        """Return all values as a JSON array, in the order of their numbers."""
        return f"[{','.join(self._numbers)}]"


def _with_unit(heading: str, unit: str) -> str:
    return f"{heading} ({unit})" if unit and unit != heading.lower() else heading


def _list_columns(chart: Chart, view: View) -> list[tuple[str, Sequence[str] | Array]]:
    """Return the heading and the cells of each column of a view's table. A network's links follow its nodes."""
    has_runs_on_axis = RUN in chart.menus and view.choice[0] == ALL and chart.layout.kind != "line"
    labels = [display_label(label) for label in view.x]
    labels += [f"{link.start} \N{EN DASH} {link.end}" for link in view.links]
    columns: list[tuple[str, Sequence[str] | Array]] = []
    if view.groups:
        columns.append((chart.layout.x or "", list(view.groups)))
    columns.append((display_menu(RUN) if has_runs_on_axis else chart.layout.x or "", labels))

    unit = chart.unit_of(view)
    for name, values in zip(view.series, view.values, strict=True):
        cells = np.append(values, np.full(len(view.links), np.nan))
        columns.append((_with_unit(display_label(name) or chart.entry.title, unit), cells))
    if view.links:
        cells = np.append(np.full(len(view.x), np.nan), [link.value for link in view.links])
        columns.append((_with_unit("Link", unit), cells))
    return columns


def _pack_menus(menus: Mapping[str, Sequence[str]]) -> list[Any]:
    return [[display_menu(menu), [display_label(label, menu) for label in options]] for menu, options in menus.items()]


def _find_choice(menus: Mapping[str, Sequence[str]], choice: Sequence[str]) -> list[int]:
    return [options.index(label) for options, label in zip(menus.values(), choice, strict=True)]


def pack_chart(chart: Chart, picker: ColourPicker, pool: JsonPool) -> dict[str, Any]:
    """Return a chart with the figure and the numbers of each view."""
    views = []
    for view in chart.views:
        numbers = [[pool.add(heading), pool.add(cells)] for heading, cells in _list_columns(chart, view)]
        figure = pool.add_figure(draw_figure(chart, view, picker))
        choice = _find_choice(chart.menus, view.choice)
        views.append({"choice": choice, "note": " ".join(view.notes), "numbers": numbers, **figure})
    return {"name": chart.entry.name, "menus": _pack_menus(chart.menus), "views": views}


def pack_statistics(
    menus: Mapping[str, Sequence[str]], views: Sequence[StatisticsView], pool: JsonPool
) -> dict[str, Any]:
    """Return the table of statistics, as a chart without figures."""
    packed = []
    for view in views:
        numbers = [[pool.add(view.technology), pool.add(view.labels)]]
        for (title, unit), cells in zip(view.headings, view.values, strict=True):
            numbers.append([pool.add(_with_unit(title, unit)), pool.add(cells)])
        packed.append({"choice": _find_choice(menus, view.choice), "note": "", "numbers": numbers})
    return {"name": "statistics", "menus": _pack_menus(menus), "views": packed}
