"""Reports missing and infinite numbers in a component, with the index and the input behind them."""

from dataclasses import dataclass

import numpy as np

from calliope_like.compiler.evaluate import culprit
from calliope_like.compiler.faults import MathError, first_cell, index_text
from calliope_like.compiler.linear import Value
from calliope_like.compiler.lowering import Scope
from calliope_like.compiler.plan import Plan
from calliope_like.errors.context import place_of_value
from calliope_like.tables import Array, Domain


@dataclass(frozen=True, slots=True)
class Gaps:
    """Looks into the plans of a component. Each of `pieces` is a mask on `domain` and the plan that applies there."""

    pieces: list[tuple[Array, Plan]]
    domain: Domain
    scope: Scope

    def refuse(self, bad: Array, what: str) -> None:
        """Raise `MathError` at the first `bad` cell, if there is one."""
        if found := self._first(bad):
            cell, advice = found
            raise MathError(f"{what}. {advice}", at=cell)

    def refuse_bad_terms(self, value: Value) -> None:
        """Raise `MathError` at the first cell in which a coefficient is not a finite number."""
        for part in value.terms:
            if not np.isfinite(part.coefficients).all():
                bad = part.cells.marks(self.domain.shape, ~np.isfinite(part.coefficients))
                self.refuse(bad, "a variable's coefficient is missing or infinite")

    def notice(self, bad: Array, what: str) -> None:
        """Warn once of the `bad` cells, if there are any."""
        if found := self._first(bad):
            cell, advice = found
            index = index_text(cell, self.scope.labels)
            where = f"at {index}" if index else "in its only row"
            if others := np.count_nonzero(np.broadcast_to(bad, self.domain.shape)) - 1:
                where += f" and at {others:,} more"
            self.scope.notice(f"{where}: {what}. {advice}", name="missing_constant")

    def _first(self, bad: Array) -> tuple[Domain, str] | None:
        """Return the first `bad` cell, and advice on where to look."""
        for mask, plan in self.pieces:
            if (bad & mask).any():
                cell = first_cell(self.domain, bad & mask)
                return cell, self._advice(plan, cell)
        return None

    def _advice(self, plan: Plan, cell: Domain) -> str:
        part, at = culprit(plan, cell, self.scope.axes) or (None, cell)
        if part is not None and part.name:
            index = index_text(at.keep(dim for dim in at.dims if dim in part.dims), self.scope.labels)
            entry = f"`{part.name}` at {index}" if index else f"`{part.name}`"
            labels = self.scope.labels
            where = {dim: labels[dim][at.codes(dim)[0]] for dim in at.dims if dim in part.dims and dim in labels}
            if place := place_of_value([part.name], where):
                entry += f" ({place})"
            return f"Look at {entry}: it is missing, infinite, or a 0 divisor."
        parameters = sorted(self.scope.names_read() & self.scope.math.section("parameters").keys())
        among = f" among the inputs that it reads ({', '.join(parameters)})" if parameters else ""
        return f"Look{among} for a gap, a division by 0, 0 times infinity, or a sum or slice of nothing."
