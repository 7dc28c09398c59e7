"""The entries of a `report` section, with their defaults filled in. Math without any gets one for each result."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from calliope_like.compiler.solved import SHADOW_PRICE
from calliope_like.errors import ModelError, located, nearest
from calliope_like.language.layering import text_at
from calliope_like.language.math import Component, Math, Text
from calliope_like.tables import TableSet

SECTIONS = {"variables": "Variables", "global_expressions": "Expressions", "postprocessed": "Other results"}


@dataclass(frozen=True, slots=True)
class Entry:
    """One chart. `parts` are the expressions that it adds up, by name; a lone `result` has the name ""."""

    component: Component
    title: str
    unit: str
    parts: Mapping[str, Text]
    by: tuple[str, ...] = ()
    x: str | None = None
    series: str | None = None
    kind: str = ""

    @property
    def name(self) -> str:
        return self.component.name

    @property
    def raw(self) -> Mapping[str, Any]:
        return self.component.raw

    @property
    def menus(self) -> tuple[str, ...]:
        return tuple(dim for dim in self.by if dim not in (self.x, self.series))

    @property
    def totals(self) -> tuple[str, ...]:
        return tuple(dim for dim in self.menus if dim in names_in(self.raw.get("total")))

    def fault(self, cause: str) -> ModelError:
        return ModelError(located(self.component.place, f"{self.component.path}: {cause}"))


def names_in(value: Any) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else tuple(map(str, value or ()))


def is_ordered(dim: str | None, math: Math) -> bool:
    component = math.components.get(dim or "")
    return component is not None and bool(component.is_ordered or component.dtype in ("datetime", "date"))


def entry_of(component: Component, math: Math) -> Entry:
    raw = component.raw
    parts = {str(name): text_at(raw, "parts", name) for name, text in raw.get("parts", {}).items() if text is not None}
    result = text_at(raw, "result", default=Text(component.name, component.place))
    named = math.components.get(result.source)
    unit = raw.get("unit") or (named.raw.get("unit") if named else None) or ""
    title = raw.get("title") or (result.source if named else component.name)
    return Entry(component, str(title), str(unit).strip().rstrip("."), parts or {"": result})


def _own_entry(name: str, dims: tuple[str, ...], math: Math) -> Component:
    if component := math.components.get(name):
        raw = {key: component.raw[key] for key in ("title", "description") if key in component.raw}
        # Postprocessed results are mostly ratios, which do not add up.
        kind = {"chart": "line"} if component.section == "postprocessed" else {"total": dims[-2:]}
        return Component(name, "report", {**raw, **kind, "section": SECTIONS[component.section]}, component.places)
    constraint = name.removeprefix(SHADOW_PRICE)
    raw = {"title": constraint, "result": f"dual({constraint})", "chart": "line", "section": "Shadow prices"}
    return Component(name, "report", raw)


def entries_of(math: Math, results: TableSet) -> list[Entry]:
    components = list(math.report.values())
    if not components:
        names = [*math.section("variables"), *math.section("global_expressions"), *math.section("postprocessed")]
        names += [SHADOW_PRICE + name for name in math.section("constraints")]
        components = [_own_entry(name, results.tables[name].dims, math) for name in names if name in results.tables]
    return [entry_of(component, math) for component in components if component.raw.get("chart") != "none"]


def arranged(entry: Entry, dims: tuple[str, ...], math: Math, sizes: Mapping[str, int]) -> Entry:
    """Give each dimension its role, once it is known which `dims` the values have."""
    raw = entry.raw
    wanted = names_in(raw["by"]) if "by" in raw else dims
    for key, names in (("by", wanted), *((key, names_in(raw.get(key))) for key in ("x", "series", "total"))):
        known = math.dimensions if key == "by" else wanted
        if unknown := next((name for name in names if name not in known), None):
            where = "a dimension" if key == "by" else "among the dimensions in `by`"
            raise entry.fault(f"`{unknown}` in `{key}` is not {where}.{nearest(unknown, known)}")
    if "x" in raw and raw["x"] == raw.get("series"):
        raise entry.fault(f"`{raw['x']}` cannot be both `x` and `series`.")
    by = tuple(dim for dim in dict.fromkeys(wanted) if dim in dims)
    x, series = (raw.get(key) if raw.get(key) in by else None for key in ("x", "series"))
    if "x" not in raw:
        free = [dim for dim in by if dim != series]
        x = max(free, key=lambda dim: is_ordered(dim, math) * sizes[dim], default=None)
        series = series or next((dim for dim in free if dim != x and "" in entry.parts), None)
    is_time = x is not None and math.components[x].dtype in ("datetime", "date")
    return replace(entry, by=by, x=x, series=series, kind=raw.get("chart") or ("area" if is_time else "bar"))
