"""`Model.backend.shadow_prices`."""

from collections.abc import Iterable

import xarray as xr

from calliope_like.compiler.solved import SHADOW_PRICE
from calliope_like.errors import BackendError, BackendWarning, nearest, warn
from calliope_like.model.interface import arrays
from calliope_like.runs.single import BuildState


class ShadowPrices:
    """Every solve of a problem without integer variables keeps its duals, so `get` needs no `activate`."""

    def __init__(self, built: BuildState) -> None:
        self._built = built
        self._active: bool | None = None

    @property
    def available_constraints(self) -> Iterable[str]:
        """The names that `get` takes."""
        return list(self._built.whole.given_math.section("constraints"))

    @property
    def is_active(self) -> bool:
        """Whether `activate` was called last or, if neither was, whether the results have shadow prices."""
        if self._active is None:
            return any(SHADOW_PRICE + name in self._built.latest.tables for name in self.available_constraints)
        return self._active

    def activate(self) -> None:
        """Accepted as in Calliope. It warns if the problem has integer variables."""
        self._active = not self._built.problem.has_integers
        if not self._active:
            warn("This model has no shadow prices, as it has integer variables.", BackendWarning)

    def deactivate(self) -> None:
        """Accepted as in Calliope."""
        self._active = False

    def get(self, name: str) -> xr.DataArray:
        """Return the change of the objective for each unit added to the right side of a constraint.

        It is of the last solve. In operate mode that is the last window, unless `config.solve.shadow_prices` lists
        the constraint.
        """
        solved, latest, result = self._built.solved, self._built.latest, SHADOW_PRICE + name
        known = solved.math.section("constraints") if solved else {}
        if name not in known and name not in self.available_constraints:
            raise KeyError(f"Unknown constraint: {name}.{nearest(name, self.available_constraints)}")
        if solved is None or name not in known:
            raise BackendError(f"`{name}` has no shadow prices yet. Solve the model first.")
        if result in latest.tables:
            return arrays.numbers(result, latest.tables[result], latest.labels, solved.math)
        if solved.solution.row_duals is None:
            cause = "it has integer variables" if solved.problem.has_integers else "the solver gave no duals"
            warn(f"This model has no shadow prices, as {cause}.", BackendWarning)
        return arrays.numbers(result, solved.duals(known[name]), solved.labels, solved.math)
