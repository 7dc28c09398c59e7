"""Lowers `x[dimension=...]`: a slice by a label, a list, a flag, a lookup or another dimension. Used by `lowering`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from calliope_like.compiler import plan as plans
from calliope_like.compiler.evaluate import numbers
from calliope_like.compiler.faults import MathError, label_text, require_no_variables
from calliope_like.compiler.labels import as_kind, codes_in, is_found, kind_of_labels
from calliope_like.compiler.plan import MISSING, Constant, Data, Plan, Unknown
from calliope_like.compiler.shortened import marked, with_labels_left
from calliope_like.errors import nearest
from calliope_like.language import messages, tree
from calliope_like.language.printer import number_text, printed
from calliope_like.tables import Array, Domain, Table
from calliope_like.tables.cells import spread
from calliope_like.tables.table import present

if TYPE_CHECKING:
    from calliope_like.compiler.lowering import Lowering


def code_of(labels: pd.Index, label: Any) -> int:
    """Return the position of a label, or -1."""
    code = codes_in(labels, plans.constant(label))
    assert isinstance(code, Constant)
    return int(code.value)


def written_label(node: tree.Node) -> Any:
    """Return the label that a word, a number or quoted text stands for."""
    match node:
        case tree.Name(label) | tree.Quoted(label):
            return label
        case tree.Number(value) | tree.Signed("+", tree.Number(value)):
            return value
        case tree.Signed("-", tree.Number(value)):
            return -value
        case tree.Boolean(flag):
            return str(flag)
    raise MathError(f"`{printed(node)}` is not a label", node)


@dataclass
class Slicer:
    """Applies one slice to the plan of its operand, collecting what each `dimension=...` of it asks for."""

    lowering: "Lowering"
    node: tree.Slice
    body: Plan
    targets: dict[str, str | int | Plan] = field(default_factory=dict)  # what takes the place of a dimension
    found: list[Plan] = field(default_factory=list)  # where a computed label exists; elsewhere the default applies
    kept: list[Plan] = field(default_factory=list)  # where a list or a flag keeps the value; elsewhere it is missing
    labels_left: dict[str, Array] = field(default_factory=dict)

    def apply(self) -> Plan:
        """Return the sliced plan."""
        for keyword in self.node.by:
            self._add(keyword)
        missing = plans.constant(MISSING[self.body.kind])
        operand = tree.ungrouped(self.node.operand)
        has_default = isinstance(operand, tree.Name) or (isinstance(operand, tree.Call) and operand.name == "dual")
        beyond = _default_of(self.body) if has_default else missing
        sliced = plans.choose(plans.both(*self.found), plans.rebind(self.body, self.targets), beyond)
        sliced = plans.choose(plans.both(*self.kept), sliced, missing)
        if not self.lowering.scope.math.array_rules:
            return sliced
        earlier = {dim: codes for dim, codes in self.body.labels_left.items() if dim not in self.targets}
        return with_labels_left(sliced, earlier | self.labels_left)

    def _add(self, keyword: tree.Keyword) -> None:
        dim = self.lowering.dimension(tree.Name(keyword.name, keyword.start))
        slicer = keyword.value
        if dim not in self.body.dims:
            self._require_dimension(dim, keyword)
        elif isinstance(slicer, tree.Items):
            self._keep_listed(dim, slicer)
        elif (target := self._named_target(dim, slicer)) is not None:
            self.targets[dim] = target
        else:
            picked = require_no_variables(self.lowering.unmasked().value(slicer), slicer)
            flag = self._as_flag(dim, picked, slicer)
            if flag is None:
                self._pick(dim, picked, slicer)
            else:
                self._keep_flagged(dim, flag)

    def _require_dimension(self, dim: str, keyword: tree.Keyword) -> None:
        """Refuse a slice by a dimension that its operand is declared not to have. Otherwise it does nothing."""
        operand = self.node.operand
        component = self.lowering.scope.math.components.get(operand.name) if isinstance(operand, tree.Name) else None
        if component and component.dims is not None and dim not in component.dims:
            raise MathError(messages.sliced_by_absent_dimension(component, dim), keyword)

    def _code(self, dim: str, node: tree.Node) -> int:
        """Return the position of the label that `node` is, or raise `MathError` if `dim` has no such label."""
        labels = self.lowering.scope.labels[dim]
        label = written_label(node)
        code = code_of(labels, label)
        if code < 0:
            text = number_text(label) if isinstance(label, float) else label_text(label)
            raise MathError(f"`{text}` is not a label of {dim}.{nearest(text, map(label_text, labels[:10_000]))}", node)
        return code

    def _keep_listed(self, dim: str, items: tree.Items) -> None:
        codes = list(dict.fromkeys(self._code(dim, item) for item in items.items))
        if len(codes) < len(items.items):
            self.lowering.scope.notice_difference(f"a label stands twice in `{printed(self.node)}`, and counts once")
        self.labels_left[dim] = np.array(codes)
        self.kept.append(marked(self.lowering.scope.axes, dim, self.labels_left[dim]))

    def _keep_flagged(self, dim: str, flag: Plan) -> None:
        self.kept.append(flag)
        if flag.dims == {dim}:
            self.labels_left[dim] = np.flatnonzero(self._along(dim, flag))

    def _along(self, dim: str, plan: Plan) -> Array:
        """Return the value at each label of a plan that has only the dimension `dim`."""
        axes = self.lowering.scope.axes
        domain = Domain.unit().cross(dim, axes.size(dim))
        return spread(numbers(plan, domain, axes), domain.shape)

    def _named_target(self, dim: str, slicer: tree.Node) -> str | int | None:
        """Return the dimension or the one code that `slicer` names, or None if it has to be computed."""
        scope = self.lowering.scope
        # A label that is spelt like its own dimension is still the label.
        is_own_label = slicer == tree.Name(dim) and code_of(scope.labels[dim], dim) >= 0
        if self.lowering.shares_labels(tree.ungrouped(slicer), dim) and not is_own_label:
            return self.lowering.dimension(slicer)
        if not isinstance(slicer, tree.Name | tree.Quoted | tree.Number):
            return None
        word = printed(slicer)
        if word in scope.math.components and code_of(scope.labels[dim], word) < 0:
            return None
        return self._code(dim, slicer)

    def _as_flag(self, dim: str, picked: Plan, slicer: tree.Node) -> Plan | None:
        """Return where a computed slicer keeps the labels of `dim`, or None if it gives labels instead."""
        scope = self.lowering.scope
        if dim not in picked.dims:
            return None
        if picked.kind == "truth":
            return picked
        if not scope.math.slices_by_presence or picked.dims != {dim}:
            return None
        values = self._along(dim, picked)
        is_given = present(values)
        if not is_given.all():
            self._notice_surprising_members(dim, values[is_given], slicer)
            return plans.apply(present, [picked], "truth")
        is_flag = picked.kind == "number" and np.isin(values, (0, 1)).all()
        return as_kind(picked, "truth") if is_flag and kind_of_labels(scope.labels[dim]) != "number" else None

    def _notice_surprising_members(self, dim: str, given: Array, slicer: tree.Node) -> None:
        """Warn if an input that keeps the labels at which it is given says something else there: false, or a label."""
        name = printed(tree.ungrouped(slicer))
        effect = f"`{name}` has gaps, so the slice keeps every label of {dim} at which it is given"
        if (given == 0).any():
            self.lowering.scope.notice(f"{effect}, even as false or 0.")
        elif len(given) and pd.Index(given).isin(self.lowering.scope.labels[dim]).all():
            self.lowering.scope.notice(f"{effect}. It does not pick the labels that `{name}` names.")

    def _pick(self, dim: str, picked: Plan, slicer: tree.Node) -> None:
        """Take the operand at the labels that `picked` gives."""
        scope = self.lowering.scope
        codes = codes_in(scope.labels[dim], picked)
        name = printed(tree.ungrouped(slicer))
        is_arithmetic = picked.kind == "number" and kind_of_labels(scope.labels[dim]) == "number"
        if is_arithmetic or name in scope.labels:
            self.targets[dim] = codes
            self.found.append(is_found(codes))
        elif isinstance(codes, Constant) and not picked.dims and codes.value >= 0:
            self.targets[dim] = int(codes.value)
        else:
            self.targets[dim] = _required(codes, picked, dim, name, slicer)
        if dim in picked.dims and name in scope.math.inputs:
            scope.notice_difference(f"the slice `{dim}={name}` gives each label the value at the one that it names")


def _default_of(plan: Plan) -> Plan:
    """Return the value that a component has at a label that does not exist."""
    match plan:
        case Data(table=table) | Constant(table=Table() as table):
            return plans.constant(table.default)
        case Unknown(default=default):
            return plans.constant(default)
    return plans.constant(plan.value if isinstance(plan, Constant) else MISSING[plan.kind])


def _required(codes: Plan, picked: Plan, dim: str, name: str, slicer: tree.Node) -> Plan:
    """Return codes that raise `MathError`, when and where the slice is evaluated, if it picks no label."""
    advice = ""
    if picked.kind == "number" and dim in picked.dims:
        advice = ". To keep the labels at which it is set, declare it under `lookups` with `dtype: bool`"

    def checked(positions: Array, labels: Array) -> Array:
        if (positions < 0).any():
            labels, positions = np.broadcast_arrays(labels, positions)
            label = labels[positions < 0][0]
            what = "has no value" if pd.isna(label) else f"gives `{label_text(label)}`, which is not a label of {dim},"
            raise MathError(f"the slice `{dim}={name}` {what} where it is needed{advice}", slicer)
        return positions

    return plans.Apply(codes.dims, "number", False, checked, (codes, picked))
