"""How a model and its math show in a notebook."""

from html import escape
from typing import Any

from calliope_like.compiler.problem import Problem
from calliope_like.errors import ModelError
from calliope_like.language.math import SECTIONS, SIDE_SECTIONS, Component, Math
from calliope_like.language.typeset.document import HEADINGS, Entry, build_entry, every_component
from calliope_like.language.typeset.html import fragment, text_of
from calliope_like.language.typeset.latex import to_latex
from calliope_like.language.typeset.statements import notation_of
from calliope_like.model.record import Record
from calliope_like.readers.source import Source, given_dims
from calliope_like.tables import TableSet

MAX_LABELS = 6
TYPESET_SECTIONS = {*SECTIONS, *SIDE_SECTIONS} - {"report"}
LISTED_SECTIONS = ("variables", "global_expressions", "constraints", "piecewise_constraints", "postprocessed")


def _leads_to_typeset_math(path: tuple[str, ...]) -> bool:
    """Return whether a path into `Model.math` is `build`, a section under it that is typeset, or a component of one."""
    if path[0] != "build" or len(path) > 3:
        return False
    return len(path) == 1 or path[1] in TYPESET_SECTIONS


class MathRecord(Record):
    """`Model.math`. Under `build`, a section or a component is typeset when a notebook shows it."""

    __slots__ = ("_path", "_source")
    _path: tuple[str, ...]
    _source: Source

    def __init__(self, tree: dict[str, Any], source: Source, path: tuple[str, ...] = ()) -> None:
        super().__init__(tree)
        object.__setattr__(self, "_source", source)
        object.__setattr__(self, "_path", path)

    def __getitem__(self, key: str) -> Any:
        item = super().__getitem__(key)
        path = (*self._path, key)
        if type(item) is Record and _leads_to_typeset_math(path):
            return MathRecord(item._tree, self._source, path)
        return item

    def __getattr__(self, name: str) -> Any:
        """Return an entry. As in Calliope, a section or a component's slices or sub-expressions may be empty."""
        is_section = self._path == ("build",) and name in TYPESET_SECTIONS
        is_part_of_component = len(self._path) == 3 and name in ("sub_expressions", "slices")
        if (is_section or is_part_of_component) and self._tree.get(name) is None:
            return Record({})
        return super().__getattr__(name)

    def _shows(self, component: Component) -> bool:
        """Return whether this record is `component` or its section."""
        return self._path[1:] in ((component.section,), (component.section, component.name))

    def _typeset_entries(self) -> list[Entry]:
        """Typeset the section or the component that this record is.

        Return nothing if the math has a fault, so that the YAML is shown instead. It is for `build` to report that.
        """
        math = self._source.math
        components = [component for component in every_component(math) if self._shows(component)]
        try:
            notation = notation_of(math, given_dims(self._source))
            return [build_entry(component, notation) for component in components]
        except ModelError:
            return []

    def _repr_html_(self) -> str | None:
        entries = self._typeset_entries()
        return fragment(entries) if entries else None

    def _repr_latex_(self) -> str | None:
        formulas = [f"$${to_latex(entry.formula)}$$" for entry in self._typeset_entries() if entry.formula]
        return "\n\n".join(formulas) if formulas else None


def _render_table(rows: list[list[str]]) -> str:
    """Return an HTML table of cells that are HTML already."""
    html_rows = []
    for row in rows:
        cells = "".join(f'<td style="text-align: left; vertical-align: top">{cell}</td>' for cell in row)
        html_rows.append(f"<tr>{cells}</tr>")
    return f"<table>{''.join(html_rows)}</table>"


def _render_folding_table(title: str, rows: list[list[str]], is_open: bool = False) -> str:
    """Return a table that a click on its title folds and unfolds, or nothing if there are no rows."""
    if not rows:
        return ""
    opening_tag = "<details open>" if is_open else "<details>"
    summary = f'<summary style="cursor: pointer">{title} ({len(rows)})</summary>'
    return f"{opening_tag}{summary}{_render_table(rows)}</details>"


def _make_component_row(name: str, dims: tuple[str, ...], component: Component | None) -> list[str]:
    """Return the name, dimensions, unit and description. `component` is None for data that is not declared."""
    unit = component.unit if component else ""
    description = component.description if component else ""
    return [f"<code>{escape(name)}</code>", escape(", ".join(dims)), text_of(unit), text_of(description)]


def _make_dimension_rows(inputs: TableSet, math: Math) -> list[list[str]]:
    """Return the name, the size and some labels of each dimension that has labels of its own."""
    rows = []
    for dim, labels in inputs.labels.items():
        if len(labels) and math.root(dim) == dim:
            shown = list(labels) if len(labels) <= MAX_LABELS else [*labels[: MAX_LABELS // 2], "…", labels[-1]]
            rows.append([f"<code>{escape(dim)}</code>", f"{len(labels):,}", escape(", ".join(map(str, shown)))])
    return rows


def _make_overview_rows(source: Source, problem: Problem | None) -> list[list[str]]:
    """Return a title and a value for each main fact that is known of a model."""
    runtime = source.runtime
    facts = {
        "Formulation": source.formulation,
        "Scenario": runtime.get("scenario"),
        "Math": ", ".join(runtime.get("math_priority") or ()),
        "Status": runtime.get("termination_condition") or ("built" if problem else "not built"),
    }
    if runtime.get("objective_value") is not None:
        facts["Objective"] = f"{runtime['objective_value']:,.10g}"
    if problem is not None:
        facts["Problem"] = f"{problem.column_count:,} variables, {problem.row_count:,} constraints"
    return [[f"<b>{title}</b>", escape(str(fact))] for title, fact in facts.items() if fact]


def model_html(source: Source, problem: Problem | None) -> str:
    """Return a summary of a model as HTML: its state, dimensions, inputs and components. It computes no result."""
    math = source.math
    inputs = [_make_component_row(name, dims, math.components.get(name)) for name, dims in given_dims(source).items()]
    blocks = [
        f"<h4>{escape(source.config['init'].get('name') or 'Model')}</h4>",
        _render_table(_make_overview_rows(source, problem)),
        _render_folding_table("Dimensions", _make_dimension_rows(source.inputs, math), is_open=True),
        _render_folding_table("Inputs", inputs),
    ]
    for section in LISTED_SECTIONS:
        rows = [_make_component_row(name, item.dims or (), item) for name, item in math.section(section).items()]
        blocks.append(_render_folding_table(HEADINGS[section], rows))
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(blocks)}</div>'
