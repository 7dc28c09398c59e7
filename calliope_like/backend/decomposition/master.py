"""The master: what is known so far of the cost of any design. It gives the lower bound, and proposes designs.

Its columns are the design, those of the outlines, and one for the cost of each block. Its rows are the master's own,
those of the outlines, and the cuts. HiGHS sees them scaled to ordinary sizes; all that goes in and out here is not.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from calliope_like.backend import highs
from calliope_like.backend.decomposition.blocks import Answer
from calliope_like.backend.decomposition.ends import CannotDecompose, InfeasibleMaster, MayBeUnbounded
from calliope_like.backend.decomposition.outline import Outline
from calliope_like.backend.decomposition.running import Clock, Result, run_loaded, run_once
from calliope_like.backend.decomposition.split import Split, attach_block, merge_blocks
from calliope_like.backend.decomposition.units import Units
from calliope_like.backend.flat import FlatProblem
from calliope_like.backend.groups import NEGLIGIBLE
from calliope_like.compiler.problem import Flat
from calliope_like.tables import Array

# HiGHS sees a typical quantity as this number.
TYPICAL = 100.0
# HiGHS takes a tiny coefficient for 0, which would change the problem. So scaling takes none below this.
SMALLEST = 1e-6
# For the same reason, a cost in an outline counts as at most this many times a typical price.
LARGEST_COST = 1e8
# A cut that has not been binding for this many rounds is left out when the centre is looked for.
IDLE_ROUNDS = 10
# Where nothing bounds a column, it is kept within this many times the largest value of a known design.
REACH = 10.0
# Designs that grow to this many times a typical quantity suggest that the problem is unbounded.
FARTHEST = 1e9
# The master is scaled here already, and HiGHS's own scaling costs it half as many pivots again.
ESTIMATING = {"solver": "simplex", "simplex_scale_strategy": 0}
# Yet it needs that scaling where costs differ greatly in size, as with a high price of unmet demand.
WITH_SCALING = {"simplex_scale_strategy": 2}
# Without an objective or a crossover, an interior-point method ends near the middle of what is feasible.
# IPX on the dual problem takes half the time of HiPO here.
CENTRING = {
    "solver": "ipx",
    "ipx_dualize_strategy": 1,
    "run_crossover": "off",
    "presolve": "off",
    "ipm_optimality_tolerance": 1e-2,
}


class Estimate(NamedTuple):
    """The `design` that looks best so far, and the `cost` that the master expects of it.

    If it `is_bound`, no design costs less. Otherwise the master is unbounded, and this is the best of those nearby.
    """

    design: Array
    cost: float
    is_bound: bool


class Master:
    """The master in HiGHS, with all cuts so far. With a `weight` of 0 it has no costs but those of slack."""

    def __init__(self, split: Split, outlines: Sequence[Outline], units: Units, weight: float, clock: Clock) -> None:
        self._split, self._clock = split, clock
        self._size = len(split.costs)
        self._cost_unit = units.price * units.quantity / TYPICAL
        flat = _assemble(split, outlines, weight, LARGEST_COST * units.price)
        self._first_block_cost = len(flat.lower) - len(split.blocks)

        self._column_units = np.where(flat.integer, 1.0, units.quantity / TYPICAL)
        self._column_units[self._first_block_cost :] = self._cost_unit
        self._flat = _scaled(flat, self._column_units)
        self._costs = np.zeros(len(flat.lower))
        self._costs[: self._size] = weight * split.costs
        self._costs[self._first_block_cost :] = 1.0
        self._costs *= self._column_units / self._cost_unit

        self._lower, self._upper = self._flat.lower, self._flat.upper  # narrower while the integer columns are fixed
        self._cuts = sp.csr_array((0, len(flat.lower)))
        self._cut_floors = np.zeros(0)
        self._idle_rounds = np.zeros(0, int)
        self._highs = highs.load(FlatProblem(self._flat.relaxed(), self._costs), {})
        highs.set_options(self._highs, ESTIMATING)

    def add_cuts(self, design: Array, answers: Mapping[int, Answer]) -> None:
        """Take in what some blocks, by their numbers, have answered for a design."""
        shared = [self._split.blocks[number].shared for number in answers]
        cost_columns = self._first_block_cost + np.array(list(answers))
        starts = np.cumsum([0, *map(len, shared)])
        entries = np.concatenate([answer.slope for answer in answers.values()]), np.concatenate(shared), starts
        slopes = sp.csr_array(entries, shape=(len(answers), len(self._costs)))
        slopes.data *= self._column_units[slopes.indices] / self._cost_unit
        # A cut of a block with slack is steep. It is divided down, since HiGHS's tolerances are absolute.
        divisors = np.clip(abs(slopes).max(axis=1).toarray().ravel() / TYPICAL, 1.0, 1 / SMALLEST)
        block_costs = sp.csr_array((np.ones(len(answers)), cost_columns, np.arange(len(answers) + 1)), slopes.shape)
        cuts = sp.csr_array(sp.diags_array(1 / divisors) @ (block_costs - slopes))
        cuts.data[np.abs(cuts.data) <= NEGLIGIBLE] = 0
        cuts.eliminate_zeros()

        point = np.zeros(len(self._costs))
        point[: self._size] = design
        point[cost_columns] = [answer.cost for answer in answers.values()]
        floors = cuts @ (point / self._column_units)
        highs.add_rows(self._highs, cuts, floors, np.full(len(floors), np.inf))
        self._cuts = sp.vstack([self._cuts, cuts], format="csr")
        self._cut_floors = np.append(self._cut_floors, floors)
        self._idle_rounds = np.append(self._idle_rounds, np.zeros(len(floors), int))

    def estimate(self, near: Array | None) -> Estimate:
        """Return the design that looks best, with the integer columns relaxed or as they were last chosen.

        If the master is unbounded, it is kept to designs not much larger than `near`.
        """
        result = self._run_within(self._lower, self._upper)
        is_bound = result.status == "optimal"
        if result.status == "infeasible":
            raise InfeasibleMaster
        while result.status != "optimal":
            reach = self._reach(near)
            result = self._run_within(*self._boxed(reach))
            near = np.full(self._size, reach) * self._column_units[: self._size]
        duals = np.array(self._highs.getSolution().row_dual)[len(self._flat.floor) :]
        self._idle_rounds = np.where(np.abs(duals) > NEGLIGIBLE, 0, self._idle_rounds + 1)
        return Estimate(self._design_in(result), result.bound * self._cost_unit, is_bound)

    def find_centre(self, level: float, estimate: Estimate) -> Array | None:
        """Return a design well inside those that may cost no more than `level`, or None if HiGHS finds none.

        Going there, and not to the design that looks best, is what keeps the rounds few: see Pecci and Jenkins, IEEE
        Transactions on Power Systems 40(4), 2025.
        """
        flat = self._with_cuts(np.flatnonzero(self._idle_rounds <= IDLE_ROUNDS)).relaxed()
        lower, upper = self._boxed(self._reach(estimate.design))
        if estimate.is_bound:  # the level bounds the other columns, which may be much larger than any of the design
            lower[self._size :], upper[self._size :] = self._lower[self._size :], self._upper[self._size :]
        flat = flat._replace(
            matrix=sp.vstack([flat.matrix, sp.csr_array(self._costs[None, :])], format="csr"),
            floor=np.append(flat.floor, -np.inf),
            ceiling=np.append(flat.ceiling, level / self._cost_unit),
            lower=lower,
            upper=upper,
        )
        result = run_once(FlatProblem(flat, np.zeros(len(lower))), CENTRING, self._clock)
        # HiGHS says `unknown` if the duals are not exact, and they do not matter here.
        if result.status not in ("optimal", "unknown") or not np.isfinite(result.values).all():
            return None
        return self._design_in(result)

    def choose_integers(self, allowance: float) -> float:
        """Fix the integer columns at the values that look best, and return a lower bound for any values.

        The choice may be worse than the best by `allowance`.
        """
        flat = self._with_cuts(np.arange(len(self._cut_floors)))
        options = {"mip_rel_gap": 0.0, "mip_abs_gap": allowance / self._cost_unit, "mip_feasibility_tolerance": 1e-8}
        result = run_once(FlatProblem(flat, self._costs), options, self._clock)
        if result.status == "infeasible":
            raise InfeasibleMaster
        if result.status != "optimal":
            raise CannotDecompose(f"the choice of its integer variables ended as `{result.status}`")
        chosen = np.round(result.values)
        self._lower = np.where(flat.integer, chosen, flat.lower)
        self._upper = np.where(flat.integer, chosen, flat.upper)
        return result.bound * self._cost_unit

    def own_rows(self) -> Flat:
        """Return the master as it was split off, but with the integer columns relaxed, or fixed as last chosen."""
        own = self._split.master
        lower = np.where(own.integer, self._lower[: self._size], own.lower)
        upper = np.where(own.integer, self._upper[: self._size], own.upper)
        return own._replace(lower=lower, upper=upper).relaxed()

    def _run_within(self, lower: Array, upper: Array) -> Result:
        """Solve the loaded LP within these bounds. If that gives no optimum, start afresh and let HiGHS scale it."""
        self._highs.changeColsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)
        result = run_loaded(self._highs, self._clock)
        if result.status != "optimal":
            self._highs.clearSolver()
            highs.set_options(self._highs, WITH_SCALING)
            result = run_loaded(self._highs, self._clock)
        return result

    def _reach(self, near: Array | None) -> float:
        """Return how far from 0 a column without a bound may go, in HiGHS's units, given a known design."""
        largest = TYPICAL
        if near is not None:
            largest = np.abs(near / self._column_units[: self._size]).max(initial=TYPICAL)
        if largest > FARTHEST * TYPICAL:
            raise MayBeUnbounded
        return REACH * largest

    def _boxed(self, reach: float) -> tuple[Array, Array]:
        """Return the lower and upper bounds of the columns, with `reach` in place of those that are infinite."""
        lower = np.where(np.isinf(self._lower), np.minimum(self._upper, 0) - reach, self._lower)
        upper = np.where(np.isinf(self._upper), np.maximum(self._lower, 0) + reach, self._upper)
        return lower, upper

    def _with_cuts(self, chosen: Array) -> Flat:
        """Return the master with some of its cuts."""
        return self._flat._replace(
            matrix=sp.vstack([self._flat.matrix, self._cuts[chosen]], format="csr"),
            floor=np.append(self._flat.floor, self._cut_floors[chosen]),
            ceiling=np.append(self._flat.ceiling, np.full(len(chosen), np.inf)),
        )

    def _design_in(self, result: Result) -> Array:
        own = self.own_rows()
        design: Array = np.clip((result.values * self._column_units)[: self._size], own.lower, own.upper)
        return design


def _assemble(split: Split, outlines: Sequence[Outline], weight: float, largest_cost: float) -> Flat:
    """Return the master before any cut. The blocks of an outline together cost at least what the outline does."""
    flat = attach_block(split.master, merge_blocks([outline.block for outline in outlines], split.master))
    costs, least_costs = [], []
    for outline in outlines:
        own_costs = outline.block.costs
        own_costs = np.where(outline.block.own.lower >= 0, np.minimum(own_costs, largest_cost), own_costs)
        is_telling = weight > 0 and (np.abs(own_costs) <= largest_cost).all()
        costs.append(sp.csr_array(np.where(is_telling, own_costs, 0.0)[None, :] * weight))
        least_costs.append(0.0 if is_telling else -np.inf)
    outline_of_block = np.repeat(np.arange(len(outlines)), [len(outline.members) for outline in outlines])
    count = len(split.blocks)
    membership = sp.csr_array((np.ones(count), (outline_of_block, np.arange(count))))
    cost_terms = sp.hstack([sp.csr_array((len(outlines), len(split.costs))), -sp.block_diag(costs)])
    return Flat(
        matrix=sp.block_array([[flat.matrix, None], [cost_terms, membership]], format="csr"),
        floor=np.append(flat.floor, least_costs),
        ceiling=np.append(flat.ceiling, np.full(len(outlines), np.inf)),
        lower=np.append(flat.lower, [block.least_cost() if weight else 0.0 for block in split.blocks]),
        upper=np.append(flat.upper, np.full(count, np.inf)),
        integer=np.append(flat.integer, np.zeros(count, bool)),
    )


def _scaled(flat: Flat, column_units: Array) -> Flat:
    """Return a problem in other units for its columns, with each row divided so that its coefficients are near 1."""
    matrix = sp.csr_array(flat.matrix * column_units)
    continuous = abs(sp.csr_array(matrix * ~flat.integer))
    continuous.eliminate_zeros()
    largest, inverse_of_smallest = (part.max(axis=1).toarray().ravel() for part in (continuous, continuous.power(-1.0)))
    divisors = np.ones(len(largest))
    has_terms = largest > 0
    keeping_smallest = 1 / inverse_of_smallest[has_terms] / SMALLEST
    divisors[has_terms] = np.clip(keeping_smallest, SMALLEST * largest[has_terms], largest[has_terms])
    matrix = sp.csr_array(sp.diags_array(1 / divisors) @ matrix)
    limits = flat.floor / divisors, flat.ceiling / divisors, flat.lower / column_units, flat.upper / column_units
    return Flat(matrix, *limits, flat.integer)
