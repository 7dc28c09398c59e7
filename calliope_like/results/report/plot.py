"""`Model.plot`: the charts of the report, one at a time, as Plotly figures."""

from collections.abc import Callable
from functools import partial
from typing import Any

from calliope_like.errors import ModelError, nearest
from calliope_like.readers.source import Source
from calliope_like.results.report.entries import entries_of
from calliope_like.results.report.figures import Colours, as_text, caption, require_extra
from calliope_like.results.report.frames import RUN, summed
from calliope_like.results.report.page import POINTS, drawn
from calliope_like.results.report.values import ReportEvaluator
from calliope_like.results.report.views import chart_of
from calliope_like.tables import TableSet


class Plots:
    """Has a method for each entry of the math's `report` section, which returns a `plotly.graph_objects.Figure`.

    A keyword keeps one label of a dimension, or a list of them. For times it also takes a day, a month or a slice.
    """

    def __init__(self, source: Source, results: TableSet) -> None:
        self._source, self._results = source, results
        self._entries = {entry.name: entry for entry in entries_of(source.math, results)}

    def __dir__(self) -> list[str]:
        return list(self._entries)

    def __repr__(self) -> str:
        width = max(map(len, self._entries), default=0)
        lines = [f"plot.{name + '()':<{width + 4}}{entry.title}" for name, entry in self._entries.items()]
        return "\n".join(lines) or "There is nothing to plot until the model is solved."

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_") or name not in self._entries:
            known = list(vars(self).get("_entries", ()))
            hint = nearest(name, known) or f" Known: {', '.join(known) or 'none before the solve'}."
            raise AttributeError(f"there is no plot `{name}`.{hint}")
        return partial(self._figure, name)

    def _figure(self, name: str, /, **labels: Any) -> Any:
        require_extra()
        from plotly.graph_objects import Figure

        if self._results.is_empty():
            raise ModelError("The model has no results to plot. Solve it first.")
        found = summed(ReportEvaluator(self._source, self._results), self._entries[name], "", 4 * POINTS, labels)
        if not (chart := found and chart_of([found])):
            raise ModelError(
                f"`{name}` has nothing to show{' at these labels' * bool(labels)}: every value is 0 or absent."
            )
        view = chart.views[0]
        alone = found.order[RUN] if found and RUN not in chart.menus else ()
        figure = drawn(chart, view, Colours())
        chosen = ", ".join(filter(None, (*alone, caption(chart, view))))
        below = as_text(". ".join(filter(None, (chosen, " ".join(view.notes)))))
        title = {"text": as_text(chart.entry.title) + (f"<br><sup>{below}</sup>" if below else ""), "x": 0.01}
        layout = figure["layout"] | {"title": title, "template": {}, "margin": figure["layout"]["margin"] | {"t": 70}}
        return Figure(figure["data"], layout, skip_invalid=True)  # a model may name a colour that Plotly lacks
