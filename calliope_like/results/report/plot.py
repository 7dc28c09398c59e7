"""`Model.plot`: the charts of the report, one at a time, as Plotly figures."""

from collections.abc import Callable
from functools import partial
from typing import Any

from calliope_like.errors import ModelError, nearest
from calliope_like.readers.source import Source
from calliope_like.results.report.colours import ColourPicker
from calliope_like.results.report.entries import list_chart_entries
from calliope_like.results.report.figures import (
    display_label,
    display_menu,
    escape_for_plotly,
    require_extra,
)
from calliope_like.results.report.frames import RUN, RunFrame, sum_entry
from calliope_like.results.report.packing import draw_figure
from calliope_like.results.report.page import POINTS
from calliope_like.results.report.upgrade import with_current_report
from calliope_like.results.report.values import ReportEvaluator
from calliope_like.results.report.views import Chart, View, build_chart
from calliope_like.tables import TableSet


def _write_title(chart: Chart, view: View, frame: RunFrame) -> str:
    """Return the chart's title. A figure has no menus, so a smaller line says which labels it shows, and any notes."""
    choices = []
    if RUN not in chart.menus:  # the keywords may have picked one of the run's alternatives
        choices += [run for run in frame.order[RUN] if run]
    for menu, label in zip(chart.menus, view.choice, strict=True):
        choices.append(f"{display_menu(menu)}: {display_label(label, menu)}")
    subtitle = ". ".join(part for part in (", ".join(choices), " ".join(view.notes)) if part)
    title = escape_for_plotly(chart.entry.title)
    if subtitle:
        title += f"<br><sup>{escape_for_plotly(subtitle)}</sup>"
    return title


class Plots:
    """The charts of a model, with one method for each entry of the math's `report` section.

    Each method returns a `plotly.graph_objects.Figure`. A keyword keeps one label of a dimension, or a list of them.
    For times it also takes a day, a month or a slice.
    """

    def __init__(self, source: Source, results: TableSet) -> None:
        self._source = with_current_report(source)
        self._results = results
        self._entries = {entry.name: entry for entry in list_chart_entries(self._source.math, results)}

    def __dir__(self) -> list[str]:
        return list(self._entries)

    def __repr__(self) -> str:
        width = max(map(len, self._entries), default=0)
        lines = [f"plot.{name + '()':<{width + 4}}{entry.title}" for name, entry in self._entries.items()]
        return "\n".join(lines) or "There is nothing to plot until the model is solved."

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_") or name not in self._entries:
            known = list(vars(self).get("_entries", ()))  # it is not set yet while the object is being copied
            hint = nearest(name, known) or f" Known: {', '.join(known) or 'none before the solve'}."
            raise AttributeError(f"there is no plot `{name}`.{hint}")
        return partial(self._draw, name)

    def _draw(self, name: str, /, **labels: Any) -> Any:
        """Return the figure of the entry `name`, at the view that the report would open with among these `labels`."""
        require_extra()
        from plotly.graph_objects import Figure

        if self._results.is_empty():
            raise ModelError("The model has no results to plot. Solve it first.")
        evaluator = ReportEvaluator(self._source, self._results)
        frame = sum_entry(evaluator, self._entries[name], run="", max_points=4 * POINTS, only=labels)
        chart = None if frame is None else build_chart([frame])
        if frame is None or chart is None:
            where = " at these labels" if labels else ""
            raise ModelError(f"`{name}` has nothing to show{where}: every value is 0 or absent.")
        view = chart.views[0]
        figure = draw_figure(chart, view, ColourPicker())
        layout = figure["layout"] | {
            "title": {"text": _write_title(chart, view, frame), "x": 0.01},
            "template": {},
            "margin": figure["layout"]["margin"] | {"t": 70},
        }
        return Figure(figure["data"], layout, skip_invalid=True)  # a model may name a colour that Plotly lacks
