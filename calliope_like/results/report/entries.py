"""The entries of a `report` section as typed objects. Math without such a section gets an entry for each result."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from calliope_like.compiler.solved import SHADOW_PRICE
from calliope_like.errors import ModelError, located, nearest
from calliope_like.language.math import Component, Math, Text, text_at
from calliope_like.tables import TableSet

# For math without a report: the heading on the page for the results of each section of the math.
DEFAULT_HEADINGS = {"variables": "Variables", "global_expressions": "Expressions", "postprocessed": "Other results"}
TIME_DTYPES = ("datetime", "date")
# What an entry without `parts` calls its one part, the `result`.
UNNAMED = ""


@dataclass(frozen=True, slots=True)
class ReportEntry:
    """What the math asks of one chart, and of one table in the summary. `docs/report.md` describes the keys."""

    component: Component  # gives the entry's name and place to messages
    title: str
    summary_title: str  # differs from `title` if none is stated and `result` is an expression
    unit: str
    result: Text
    parts: Mapping[str, Text]  # the expressions that the chart adds up, by name
    description: str = ""
    heading: str = "Results"  # the key `section`
    in_summary: bool = False
    statistic: str = ""  # the name of its column in `Model.statistics`, if it is one
    per: Text | None = None  # what a statistic is divided by
    where: Text | None = None
    by: tuple[str, ...] | None = None  # the dimensions to keep; None keeps all
    chart: str | None = None  # this and the next two are None if they are left to `choose_layout`
    x: str | None = None
    series: str | None = None
    totals: tuple[str, ...] = ()  # the menus that also offer the sum
    colour_input: str | None = None
    palette: Mapping[str, str] = field(default_factory=dict)
    links: Text | None = None
    link_ends: tuple[str, ...] = ()
    coordinates: tuple[str, ...] = ()  # the inputs with each node's longitude and latitude

    @property
    def name(self) -> str:
        """The entry's key in the `report` section, which is also its method on `Model.plot`."""
        return self.component.name

    @property
    def has_named_parts(self) -> bool:
        """Whether the chart adds up `parts`, and does not show `result`."""
        return UNNAMED not in self.parts

    def fault(self, cause: str) -> ModelError:
        """Return an error that points at this entry."""
        return ModelError(located(self.component.place, f"{self.component.path}: {cause}"))


@dataclass(frozen=True, slots=True)
class ChartLayout:
    """The kind of a chart, and the role of each dimension that it keeps."""

    kind: str  # bar, ranking, area, line or network
    by: tuple[str, ...]  # all the dimensions that are kept
    x: str | None  # the one along the axis, or of a network's nodes
    series: str | None  # the one whose labels get a colour each
    menus: tuple[str, ...]  # the others, of which the reader picks one label at a time
    totals: tuple[str, ...]  # the menus that also offer the sum


def _as_names(value: Any) -> tuple[str, ...]:
    """Return the names under a key that may hold one name, a list of them, or nothing."""
    if isinstance(value, str):
        return (value,)
    return tuple(str(name) for name in value or ())


def is_ordered(dim: str | None, math: Math) -> bool:
    """Return whether `dim` is a dimension whose labels follow one another, as years and times do."""
    if dim is None or dim not in math.components:
        return False
    component = math.components[dim]
    return component.is_ordered or component.dtype in TIME_DTYPES


def read_entry(component: Component, math: Math) -> ReportEntry:
    """Read one component of the `report` section. An entry that shows a result by name takes on its unit."""
    raw = component.raw
    result = text_at(raw, "result", default=Text(component.name, component.place))
    parts = {str(name): text_at(raw, "parts", name) for name, text in raw.get("parts", {}).items() if text is not None}
    unit = component.unit
    default_title = component.name
    if named_result := math.components.get(result.source):
        unit = unit if "unit" in raw else named_result.unit
        default_title = result.source
    return ReportEntry(
        component,
        title=component.title or default_title,
        summary_title=component.title or result.source,
        unit=unit.strip().rstrip("."),
        result=result,
        parts=parts or {UNNAMED: result},
        description=component.description,
        heading=str(raw.get("section") or "Results"),
        in_summary=bool(raw.get("summary")),
        statistic=str(raw.get("statistic") or ""),
        per=text_at(raw, "per") if "per" in raw else None,
        where=text_at(raw, "where") if "where" in raw else None,
        by=_as_names(raw["by"]) if "by" in raw else None,
        chart=raw.get("chart", "none" if raw.get("statistic") else None),
        x=raw.get("x"),
        series=raw.get("series"),
        totals=_as_names(raw.get("total")),
        colour_input=raw.get("colors"),
        palette=raw.get("palette", {}),
        links=text_at(raw, "links") if "links" in raw else None,
        link_ends=_as_names(raw.get("ends")),
        coordinates=_as_names(raw.get("coordinates")),
    )


def read_entries(math: Math) -> list[ReportEntry]:
    """Return all entries of the math's `report` section."""
    return [read_entry(component, math) for component in math.report.values()]


def make_default_entry(result: Component, math: Math) -> ReportEntry:
    """Return an entry that shows one variable or expression, as if `report` named it and said nothing more."""
    entry = read_entry(Component(result.name, "report", {}, result.places), math)
    return replace(
        entry,
        title=result.title or entry.title,
        description=result.description,
        heading=DEFAULT_HEADINGS[result.section],
    )


def _make_default_charts(math: Math, results: TableSet) -> list[ReportEntry]:
    """Return an entry for each result and each shadow price that `results` hold."""
    entries = []
    for section in DEFAULT_HEADINGS:
        for name, component in math.section(section).items():
            if name not in results.tables:
                continue
            entry = make_default_entry(component, math)
            if section == "postprocessed":  # these are mostly ratios, which do not add up
                entries.append(replace(entry, chart="line"))
            else:
                entries.append(replace(entry, totals=results.tables[name].dims[-2:]))
    for name in math.section("constraints"):
        if SHADOW_PRICE + name in results.tables:
            keys = {"title": name, "result": f"dual({name})", "chart": "line", "section": "Shadow prices"}
            entries.append(read_entry(Component(SHADOW_PRICE + name, "report", keys), math))
    return entries


def list_chart_entries(math: Math, results: TableSet) -> list[ReportEntry]:
    """Return the entries to draw: those of the `report` section or, if there is none, one for each result."""
    if not math.report:
        return _make_default_charts(math, results)
    return [entry for entry in read_entries(math) if entry.chart != "none"]


def check_dimensions(entry: ReportEntry, by: tuple[str, ...], math: Math) -> None:
    """Raise a `ModelError` unless `by` are dimensions."""
    for dim in by:
        if dim not in math.dimensions:
            raise entry.fault(f"`{dim}` in `by` is not a dimension.{nearest(dim, math.dimensions)}")


def _check_roles(entry: ReportEntry, by: tuple[str, ...]) -> None:
    """Raise a `ModelError` unless the entry gives roles only to the dimensions `by`, and one to each."""
    roles = {"x": _as_names(entry.x), "series": _as_names(entry.series), "total": entry.totals}
    for key, dims in roles.items():
        for dim in dims:
            if dim and dim not in by:
                raise entry.fault(f"`{dim}` in `{key}` is not among the dimensions in `by`.{nearest(dim, by)}")
    if entry.x is not None and entry.x == entry.series:
        raise entry.fault(f"`{entry.x}` cannot be both `x` and `series`.")


def choose_layout(entry: ReportEntry, dims: tuple[str, ...], math: Math, sizes: Mapping[str, int]) -> ChartLayout:
    """Give each dimension its role, once it is known which `dims` the values have.

    If the entry states no `x`, the longest ordered dimension goes along the axis, or else the first one. Another then
    becomes the series, unless the entry has named parts.
    """
    wanted = dims if entry.by is None else entry.by
    check_dimensions(entry, wanted, math)
    _check_roles(entry, wanted)
    by = tuple(dim for dim in dict.fromkeys(wanted) if dim in dims)
    x = entry.x if entry.x in by else None
    series = entry.series if entry.series in by else None
    if entry.x is None:
        free = [dim for dim in by if dim != series]
        x = max(free, key=lambda dim: sizes[dim] if is_ordered(dim, math) else 0, default=None)
        if series is None and not entry.has_named_parts:
            series = next((dim for dim in free if dim != x), None)
    is_time = x is not None and math.components[x].dtype in TIME_DTYPES
    default_kind = "area" if is_time else "bar"
    menus = tuple(dim for dim in by if dim not in (x, series))
    totals = tuple(dim for dim in menus if dim in entry.totals)
    return ChartLayout(entry.chart or default_kind, by, x, series, menus, totals)
