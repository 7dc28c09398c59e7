"""`Model.backend.shadow_prices`: the duals of the constraints in the last solve."""

from collections.abc import Iterable

import xarray as xr

from calliope_like.compiler.solved import SHADOW_PRICE
from calliope_like.errors import BackendError, BackendWarning, nearest, warn
from calliope_like.model.interface import arrays
from calliope_like.runs.single import BuildState


class ShadowPrices:
    """The shadow prices of a built model's constraints.

    Every solve of a problem without integer variables keeps its duals, so `get` needs no `activate`.
    """

    def __init__(self, built: BuildState) -> None:
        self._built = built
        self._active: bool | None = None

    @property
    def available_constraints(self) -> Iterable[str]:
        """The names of the constraints, which `get` takes."""
        return list(self._built.whole.given_math.section("constraints"))

    @property
    def is_active(self) -> bool:
        """Whether shadow prices are switched on.

        That is as `activate` or `deactivate` left it. If neither was called, it is whether the results have any.
        """
        if self._active is None:
            return any(SHADOW_PRICE + name in self._built.latest.tables for name in self.available_constraints)
        return self._active

    def activate(self) -> None:
        """Set `is_active`, as scripts written for Calliope do. The duals are kept either way.

        Warns
        -----
        BackendWarning
            If the problem has integer variables. `is_active` is then False.
        """
        self._active = not self._built.problem.has_integers
        if not self._active:
            warn(
                "This model has no shadow prices, as it has integer variables.", BackendWarning, name="no_shadow_prices"
            )

    def deactivate(self) -> None:
        """Clear `is_active`, as scripts written for Calliope do. The duals are kept either way."""
        self._active = False

    def get(self, name: str) -> xr.DataArray:
        """Return the change of the objective for each unit added to the right side of a constraint.

        The prices are those of the last solve. In operate mode that is the last window, unless
        `config.solve.shadow_prices` lists the constraint.

        Parameters
        ----------
        name : str
            The name of the constraint.

        Returns
        -------
        xarray.DataArray
            The shadow price of each row, and NaN where there is none.

        Raises
        ------
        KeyError
            If there is no such constraint.
        BackendError
            If the model has not been solved with this constraint, or the last solve found no solution.

        Warns
        -----
        BackendWarning
            If the solve gave no duals, as with integer variables.
        """
        result_name = SHADOW_PRICE + name
        latest = self._built.latest
        solved = self._built.solved
        if result_name in latest.tables:  # in operate mode, also after a later window has failed
            math = (solved or self._built.whole).math
            return arrays.make_number_array(result_name, latest.tables[result_name], latest.labels, math)
        solved_constraints = solved.math.section("constraints") if solved else {}
        if name not in solved_constraints and name not in self.available_constraints:
            raise KeyError(f"Unknown constraint: {name}.{nearest(name, self.available_constraints)}")
        if solved is None or name not in solved_constraints:
            raise BackendError(f"`{name}` has no shadow prices yet. Solve the model first, to a feasible solution.")
        if solved.solution.row_duals is None:
            cause = "it has integer variables" if solved.problem.has_integers else "the solver gave no duals"
            warn(f"This model has no shadow prices, as {cause}.", BackendWarning, name="no_shadow_prices")
        return arrays.make_number_array(result_name, solved.duals(solved_constraints[name]), solved.labels, solved.math)
