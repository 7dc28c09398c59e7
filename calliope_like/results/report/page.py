"""Writes the report of one run, or of several side by side, as one HTML file that needs no network."""

from collections.abc import Iterable, Sequence, Sized
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from calliope_like import __version__
from calliope_like.errors import ModelError, warn
from calliope_like.files.formulas import FORMULA
from calliope_like.files.writing import PathLike, check_writable, written_whole
from calliope_like.language.typeset.html import text_of
from calliope_like.readers.source import Source
from calliope_like.results.report.colours import ColourPicker
from calliope_like.results.report.entries import ReportEntry, list_chart_entries, read_entries
from calliope_like.results.report.figures import require_extra
from calliope_like.results.report.frames import MAX_BARS, RUN, RunFrame, sum_entry
from calliope_like.results.report.overview import StatisticsTable, tabulate_statistics
from calliope_like.results.report.packing import JsonPool, pack_chart, pack_statistics, to_json
from calliope_like.results.report.units import Units, warn_of_unknown_quantities
from calliope_like.results.report.upgrade import with_current_report
from calliope_like.results.report.values import NoDualsError, ReportEvaluator
from calliope_like.results.report.views import Chart, build_chart
from calliope_like.tables import TableSet

POINTS = 250_000  # that all runs together may have in a time series, before steps are averaged
TABLE_ROWS = 20_000  # that all runs together may have in the table of statistics
OVERVIEW = "Overview"  # the heading that comes first, and that the table of statistics stands under
# A run's name, its model and its results.
NamedRun = tuple[str, Source, TableSet]


@dataclass(slots=True)
class _RunFacts:
    """One row of the table at the top of the page."""

    name: str
    model: str
    formulation: str
    scenario: str
    status: str
    objective: float | None
    objective_unit: str
    size: str
    warnings: Sequence[tuple[str, str]]  # the name and the text of each
    # What the charts call the run: its name, or one name for each of its alternatives. Used as an ordered set.
    chart_labels: dict[str, None] = field(default_factory=dict)


@dataclass(slots=True)
class _Slot:
    """The place of one chart on the page, with what each run contributes to it."""

    entry: ReportEntry
    frames: list[RunFrame] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)  # why some runs have no chart here
    formulations: set[str] = field(default_factory=set)  # a run of any other has no place in it


@dataclass(frozen=True, slots=True)
class _Card:
    """A box on the page. It holds a chart, or else only notes on why there is none."""

    title: str
    description: str
    notes: Sequence[str]
    number: int | None = None  # the chart's position in the page's data
    kind: str = ""
    size: str = ""


def _describe_size(source: Source) -> str:
    """Return the sizes of the dimensions that the report draws by, or of all if it names none."""
    math = source.math
    drawn_by = {math.root(dim) for entry in read_entries(math) for dim in entry.by or ()}
    shown = drawn_by or math.dimensions
    return ", ".join(f"{size:,} {dim}" for dim, size in source.inputs.sizes.items() if size > 1 and dim in shown)


def _find_objective_unit(source: Source) -> str:
    """Return the unit of the objective if it is one quantity for which the model states its own, and else ""."""
    objectives = source.math.section("objectives")
    objective = objectives.get(source.config["build"].get("objective")) or next(iter(objectives.values()), None)
    if objective is None or not objective.unit.isidentifier():
        return ""
    unit = Units(source).word(objective.unit)
    return "" if unit == objective.unit else unit


def _read_facts(name: str, source: Source) -> _RunFacts:
    init = source.config["init"]
    return _RunFacts(
        name=name or Path(init.get("source") or "").name,
        model=init.get("name") or "",
        formulation=source.formulation,
        scenario=source.runtime.get("scenario") or "",
        status=source.runtime.get("termination_condition") or "not solved",
        objective=source.runtime.get("objective_value"),
        objective_unit=_find_objective_unit(source),
        size=_describe_size(source),
        warnings=[
            (str(warning.get("name") or ""), str(warning.get("text") or ""))
            for warning in source.runtime.get("warnings") or ()
        ],
    )


def _slot_key(frame: RunFrame) -> tuple[Any, ...]:
    """Return what runs must agree on to share a chart. With different math, one name may stand for different things."""
    layout = frame.layout
    return frame.entry.name, layout.by, layout.x, layout.series, layout.kind, frame.units.word(frame.entry.unit)


def _list_opening_labels(chart: Chart) -> dict[str, str]:
    """Return the labels that a chart opens with. Its largest series counts too, for a later menu of technologies."""
    view = chart.views[0]
    labels = dict(zip(chart.menus, view.choice, strict=True))
    if chart.layout.series is not None and view.series:
        labels[chart.layout.series] = view.series[int(np.nansum(view.values, axis=1).argmax())]
    return labels


class _ReportContent:
    """Takes `run_count` runs one at a time, and keeps of each only what the page needs."""

    def __init__(self, run_count: int) -> None:
        self.run_count = run_count
        self.runs: list[_RunFacts] = []
        self.slots: dict[Any, _Slot] = {}
        self.tables: dict[tuple[str, ...], StatisticsTable] = {}  # by their menus
        self._has_results = False

    def add_run(self, name: str, source: Source, results: TableSet) -> None:
        """Sum every entry of one run. An entry that fails leaves a note in place of its chart."""
        source = with_current_report(source)
        warn_of_unknown_quantities(source)
        facts = _read_facts(name, source)
        self.runs.append(facts)
        if results.is_empty():
            return
        self._has_results = True
        is_comparison = self.run_count > 1
        evaluator = ReportEvaluator(source, results)
        self._add_statistics(evaluator, name if is_comparison else "")
        for entry in list_chart_entries(source.math, results):
            # This slot never gets a chart. It holds the place of the entry's section, and any notes.
            note_slot = self.slots.setdefault(entry.name, _Slot(entry))
            try:
                frame = sum_entry(evaluator, entry, name if is_comparison else "", POINTS // self.run_count)
            except ModelError as error:
                if not isinstance(error, NoDualsError):
                    warn(f"The report lacks a chart. {error}", name="not_shown")
                note = f"{name}: {error}" if is_comparison else str(error)
                note_slot.notes[note] = None
                continue
            if frame is not None:
                facts.chart_labels |= dict.fromkeys(frame.order[RUN])
                slot = self.slots.setdefault(_slot_key(frame), _Slot(entry))
                slot.frames.append(frame)
                slot.formulations.add(source.formulation)

    def _add_statistics(self, evaluator: ReportEvaluator, run: str) -> None:
        """Add one run to the table of statistics. A fault in them costs only that table."""
        try:
            table = tabulate_statistics(evaluator, run, TABLE_ROWS // self.run_count)
        except ModelError as error:
            warn(f"The report lacks the table of technologies. {error}", name="not_shown")
            return
        if table is not None:
            joined = self.tables.setdefault(table.menus, StatisticsTable(table.menus, [], {}))
            joined.views.extend(table.views)
            joined.notes.update(table.notes)

    def require_results(self) -> None:
        """Raise a `ModelError` if none of the runs had results."""
        if self._has_results:
            return
        if self.run_count == 1:
            cause = f"{self.runs[0].name or 'The model'} has no results"
        else:
            cause = "None of the runs has results"
        statuses = ", ".join(dict.fromkeys(run.status for run in self.runs))
        raise ModelError(f"{cause} ({statuses}), so there is nothing to report.")

    def build_charts(self) -> list[Chart | None]:
        """Return the chart of each slot. Where they can, charts open with the same labels as those before them."""
        charts = []
        opened: dict[str, str] = {}
        for slot in self.slots.values():
            chart = None
            if slot.frames:
                comparable = [run for run in self.runs if run.formulation in slot.formulations]
                chart = build_chart(slot.frames, [label for run in comparable for label in run.chart_labels], opened)
            if chart is not None:
                opened = _list_opening_labels(chart) | opened
            charts.append(chart)
        for table in self.tables.values():
            table.open_like(opened)
        return charts


def _gather_content(runs: Iterable[NamedRun], count: int) -> _ReportContent:
    content = _ReportContent(count)
    for name, source, results in runs:
        content.add_run(name, source, results)
    content.require_results()
    return content


def _choose_card_size(chart: Chart) -> str:
    """Return the CSS class that sets a card's width: `wide`, `small`, or "" for the usual."""
    view = chart.views[0]
    labels_that_fit = MAX_BARS if view.is_sequence and not view.groups else 16
    if chart.layout.kind == "ranking":
        return ""
    if chart.layout.kind == "network" or len(view.x) > labels_that_fit:
        return "wide"
    if not chart.menus and len(view.x) <= 5 and not any(view.series):
        return "small"
    return ""


def _lay_out_cards(content: _ReportContent) -> tuple[dict[str, list[_Card]], str]:
    """Return the cards under each heading, and the JSON from which the page's script draws their charts."""
    charts = content.build_charts()
    picker = ColourPicker()
    for chart in charts:
        if chart is not None:  # what is seen first gets the first pick of colours
            picker.pick(chart, chart.views[0])

    pool = JsonPool()
    packed: list[dict[str, Any]] = []
    sections: dict[str, list[_Card]] = {OVERVIEW: []}
    for slot, chart in zip(content.slots.values(), charts, strict=True):
        entry = slot.entry
        cards = sections.setdefault(entry.heading, [])
        if chart is not None:
            size = _choose_card_size(chart)
            cards.append(_Card(entry.title, entry.description, chart.notes, len(packed), chart.layout.kind, size))
            packed.append(pack_chart(chart, picker, pool))
        elif slot.notes:
            cards.append(_Card(entry.title, entry.description, list(slot.notes)[:3]))
    for table in content.tables.values():
        sections[OVERVIEW].append(_Card("Technologies", "", list(table.notes), len(packed), "table", "whole"))
        packed.append(pack_statistics(table.list_options(), table.views, pool))
    data = f'{{"charts":{to_json(packed)},"pool":{pool.to_json()},"formula":{to_json(FORMULA.pattern)}}}'
    return {heading: cards for heading, cards in sections.items() if cards}, data


def _format_objective(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:,.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:,.7g}"


def _format_change(objective: float | None, reference: float | None) -> str:
    """Return by how many percent an objective differs from `reference`, or "" if it does not or that is unknown."""
    if not reference or objective is None or objective == reference:
        return ""
    return f"{(objective - reference) / abs(reference):+.2%}"


def _count_warnings(warnings: Sized) -> str:
    return "1 warning" if len(warnings) == 1 else f"{len(warnings)} warnings"


def _gather_warnings(runs: Sequence[_RunFacts]) -> dict[tuple[str, str], list[str]]:
    """Return each distinct warning, with the names of the runs that gave it."""
    gathered: dict[tuple[str, str], list[str]] = {}
    for run in runs:
        for warning in dict.fromkeys(run.warnings):
            gathered.setdefault(warning, []).append(run.name)
    return gathered


def _choose_title(runs: Sequence[_RunFacts]) -> str:
    """Return the name of the model if all runs share it, or else that of the only run."""
    if runs[0].model and all(run.model == runs[0].model for run in runs):
        return runs[0].model
    if len(runs) == 1 and runs[0].name:
        return runs[0].name
    return "Results"


def _render_page(content: _ReportContent) -> str:
    """Fill in the template `page.html`, with Plotly's own script inside it."""
    import jinja2
    from plotly.offline import get_plotlyjs

    sections, data = _lay_out_cards(content)
    templates = jinja2.Environment(loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True)
    templates.filters.update(
        with_code=text_of, as_objective=_format_objective, change_from=_format_change, count_warnings=_count_warnings
    )
    return templates.get_template("page.html").render(
        title=_choose_title(content.runs),
        runs=content.runs,
        first_objective=next((run.objective for run in content.runs if run.objective is not None), None),
        warnings=_gather_warnings(content.runs),
        sections=sections,
        data=data.replace("<", "\\u003c"),  # nothing in it can end its script element
        plotly=get_plotlyjs(),
        script=Path(__file__).with_name("page.js").read_text("utf-8"),
        version=__version__,
    )


def write_report(runs: Iterable[NamedRun], count: int, path: PathLike) -> None:
    """Write the report of `runs` to `path`. Their `count` is given apart, since they may be read one by one."""
    require_extra()
    check_writable(path)
    text = _render_page(_gather_content(runs, count))
    with written_whole(path) as temporary:
        temporary.write_text(text, encoding="utf-8", errors="replace")
