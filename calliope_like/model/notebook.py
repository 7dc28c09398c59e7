"""How a model and its math show in a notebook."""

from html import escape
from typing import Any

from calliope_like.compiler.problem import Problem
from calliope_like.errors import ModelError
from calliope_like.language.math import SECTIONS, SIDE_SECTIONS, Component, Math
from calliope_like.language.typeset.document import HEADINGS, Entry, entry_of, every_component
from calliope_like.language.typeset.html import fragment, text_of
from calliope_like.language.typeset.latex import latex_of
from calliope_like.language.typeset.statements import notation_of
from calliope_like.model.record import Record
from calliope_like.readers.source import Source, given_dims
from calliope_like.tables import TableSet

MOST_LABELS = 6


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
        item, path = super().__getitem__(key), (*self._path, key)
        is_typeset = path[0] == "build" and len(path) <= 3 and {*path[1:2]} <= {*SECTIONS, *SIDE_SECTIONS} - {"report"}
        return MathRecord(item._tree, self._source, path) if is_typeset and type(item) is Record else item

    def _entries(self) -> list[Entry]:
        """A fault in the math is for `build` to report; here the YAML is shown instead."""
        math, wanted = self._source.math, self._path[1:]
        chosen = [
            item for item in every_component(math) if wanted and (item.section, item.name)[: len(wanted)] == wanted
        ]
        try:
            notation = notation_of(math, given_dims(self._source))
            return [entry_of(component, notation) for component in chosen]
        except ModelError:
            return []

    def _repr_html_(self) -> str | None:
        return fragment(entries) if (entries := self._entries()) else None

    def _repr_latex_(self) -> str | None:
        return "\n\n".join(f"$${latex_of(entry.formula)}$$" for entry in self._entries() if entry.formula) or None


def _table(rows: list[list[str]]) -> str:
    cells = ("".join(f'<td style="text-align: left; vertical-align: top">{cell}</td>' for cell in row) for row in rows)
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"


def _folded(title: str, rows: list[list[str]], is_open: bool = False) -> str:
    summary = f'<summary style="cursor: pointer">{title} ({len(rows)})</summary>'
    return f"<details{' open' * is_open}>{summary}{_table(rows)}</details>" if rows else ""


def _row(name: str, dims: tuple[str, ...], component: Component | None) -> list[str]:
    unit, description = (str(component.raw.get(key, "")) if component else "" for key in ("unit", "description"))
    return [f"<code>{escape(name)}</code>", escape(", ".join(dims)), text_of(unit), text_of(description)]


def _dimensions(inputs: TableSet, math: Math) -> list[list[str]]:
    rows = []
    for dim, labels in inputs.labels.items():
        if len(labels) and math.root(dim) == dim:
            shown = list(labels) if len(labels) <= MOST_LABELS else [*labels[: MOST_LABELS // 2], "…", labels[-1]]
            rows.append([f"<code>{escape(dim)}</code>", f"{len(labels):,}", escape(", ".join(map(str, shown)))])
    return rows


def model_html(source: Source, problem: Problem | None) -> str:
    """No result is worked out for it."""
    math, runtime = source.math, source.runtime
    objective = runtime.get("objective_value")
    facts = {
        "Formulation": source.formulation,
        "Scenario": runtime.get("scenario"),
        "Math": ", ".join(runtime.get("math_priority") or ()),
        "Status": runtime.get("termination_condition") or ("built" if problem else "not built"),
        "Objective": None if objective is None else f"{objective:,.10g}",
        "Problem": problem and f"{problem.column_count:,} variables, {problem.row_count:,} constraints",
    }
    blocks = [
        f"<h4>{escape(source.config['init'].get('name') or 'Model')}</h4>",
        _table([[f"<b>{title}</b>", escape(str(fact))] for title, fact in facts.items() if fact]),
        _folded("Dimensions", _dimensions(source.inputs, math), is_open=True),
        _folded("Inputs", [_row(name, dims, math.components.get(name)) for name, dims in given_dims(source).items()]),
    ]
    for section in ("variables", "global_expressions", "constraints", "piecewise_constraints", "postprocessed"):
        rows = [_row(name, item.dims or (), item) for name, item in math.section(section).items()]
        blocks.append(_folded(HEADINGS[section], rows))
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(blocks)}</div>'
