"""The rounds of a decomposition, which bring the best feasible point and the lower bound together.

In a round, the master estimates the least cost. The next design lies between the best one so far and the centre of
those that promise a good part of the saving. Every block is solved for it, and their cuts go to the master.

Integer capacities are relaxed at first. After that, the master chooses their values, and the same rounds find the best
design that has them, until no choice promises enough.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calliope_like.backend.decomposition.blocks import Answer, Prices
from calliope_like.backend.decomposition.ends import (
    CannotDecompose,
    Infeasible,
    InfeasibleMaster,
    MayBeUnbounded,
    Stalled,
)
from calliope_like.backend.decomposition.master import Estimate, Master
from calliope_like.backend.decomposition.outline import Outline
from calliope_like.backend.decomposition.running import Clock
from calliope_like.backend.decomposition.split import Split
from calliope_like.backend.decomposition.trials import (
    Trial,
    blend,
    find_excess,
    repair,
    sum_up_answers,
    trim,
    with_real_cost,
)
from calliope_like.backend.decomposition.units import Units
from calliope_like.backend.decomposition.workers import Workers
from calliope_like.tables import Array

# The level lies this far from the master's estimate towards the best cost,
LEVEL = 0.3
# and the next design a step from the best one towards the centre. Short steps also save pivots in the blocks.
SHORTEST_STEP, LONGEST_STEP = 0.5, 0.8
STEP_GROWTH, STEP_SHRINKAGE = 1.2, 0.7
# From a design with slack, it goes back to this share of the way from the best one, up to so many times.
BACK, STEPS_BACK = 0.6, 3
# If none of this many designs is feasible, the search is for any that is, whatever it costs.
ROUNDS_BEFORE_FEASIBILITY = 8
# The penalty starts at this share of a typical price. The lower it is, the more a cut with slack tells the master.
FIRST_PENALTY = 0.2
LARGEST_PENALTY = 1e10
# While no design is feasible, the penalty is raised once the gap with slack is below this.
NEARLY_CLOSED = 0.1
# After every so many rises of the penalty in a row, something else is tried to get rid of slack.
RISES_BEFORE_REPAIR = 4
# A round is idle if it narrows the gap by less than 1 %. After every so many, the design that looks best is tried.
IDLE_BEFORE_VERTEX = 8
IDLE_BEFORE_STALL = 40
# Costs that differ by less than this share of a typical price times a typical quantity are the same.
ROUNDING = 1e-8
# If every design needs more slack than this share of a typical quantity, the problem is infeasible.
LEAST_REAL_SLACK = 1e-6


@dataclass(frozen=True, slots=True)
class Task:
    """What a search is given. `gap` is where it may stop, as a share of the best cost."""

    split: Split
    outlines: Sequence[Outline]
    units: Units
    workers: Workers
    gap: float
    clock: Clock


@dataclass(slots=True)
class Stage:
    """The state of the rounds while the integer columns are relaxed, or have one choice of values."""

    is_relaxed: bool
    best: Trial | None = None  # the cheapest feasible trial or, while there is none, the cheapest with its penalty
    step: float = SHORTEST_STEP  # it grows with each better trial, and shrinks with any other
    rises: int = 0  # of the penalty, since the last better feasible trial
    idle_rounds: int = 0
    narrowest: float = np.inf  # the gap at the last round that was not idle


class Search:
    """Looks for the cheapest design. `best` and `bound` hold at any moment, so it can be stopped at any."""

    weight = 1.0  # of the problem's own costs

    def __init__(self, task: Task, report: Callable[[], None]) -> None:
        self.task = task
        self.best: Trial | None = None  # it has no slack, and whole numbers in the integer columns
        self.bound = -np.inf
        self.rounds = 0
        self._report = report
        self._prices = Prices(self.weight, FIRST_PENALTY * task.units.price)
        self._master = Master(task.split, task.outlines, task.units, self.weight, task.clock)
        self._has_integers = bool(task.split.master.integer.any())
        self._has_sought_feasibility = False

    def run(self) -> None:
        """Go round until the gap is closed. Any exception of `ends` may come instead."""
        try:
            self.run_stages()
        except InfeasibleMaster:
            # Costs of very different sizes can make the master seem infeasible, so only a search without them counts.
            if self.best is None:
                self._seek_feasibility(Stage(is_relaxed=True))
            raise CannotDecompose("its costs differ too much in size") from None
        if self.best is not None and self.bound - self.best.cost > self._allowance(self.best.cost):
            self.bound = -np.inf
            raise CannotDecompose("rounding errors put its bound above a feasible cost")

    def run_stages(self) -> None:
        """Go round with the integer columns relaxed, and then with one choice of their values after another."""
        relaxed = self._run_stage(Stage(is_relaxed=True))
        times_chosen = Counter[bytes]()
        while self._has_integers and not self.is_done():
            self.bound = max(self.bound, self._master.choose_integers(self._allowance(relaxed) / 4))
            self._report()
            if self.is_done():
                return
            choice = self._master.own_rows().lower.tobytes()
            times_chosen[choice] += 1
            if times_chosen[choice] > IDLE_BEFORE_STALL:
                raise Stalled
            try:
                self._run_stage(Stage(is_relaxed=False))
            except InfeasibleMaster:
                raise Stalled from None  # only rounding can have led to such a choice

    def is_done(self) -> bool:
        """Return whether the best feasible trial is as close to the bound as was asked."""
        return self.best is not None and self.best.cost - self.bound <= self._allowance(self.best.cost)

    def trim_best(self, clock: Clock) -> None:
        """Take the capacity that is not used out of the best trial."""
        if self.best is not None:
            own = self.task.split.master
            lower, upper = (np.where(own.integer, self.best.design, bounds) for bounds in (own.lower, own.upper))
            self.best = trim(self.task.split, own._replace(lower=lower, upper=upper).relaxed(), self.best, clock)

    def _allowance(self, cost: float) -> float:
        """Return how far below a cost the bound may be. The gap is a share of the objective, with its constant."""
        units = self.task.units
        return max(self.task.gap * abs(cost + self.task.split.constant), ROUNDING * units.price * units.quantity)

    def _run_stage(self, stage: Stage) -> float:
        """Go round until the stage has no more to give, and return the master's last estimate of its least cost."""
        while True:
            estimate = self._master.estimate(stage.best.design if stage.best else None)
            if estimate.is_bound and stage.is_relaxed:
                self.bound = max(self.bound, estimate.cost)
            self._report()
            if self.is_done() or (self._has_integers and self._is_stage_over(stage, estimate)):
                return estimate.cost
            trial = self._try_design(self._propose_design(stage, estimate))
            self._take_trial(stage, trial)
            factor = STEP_GROWTH if stage.best is trial else STEP_SHRINKAGE
            stage.step = min(max(stage.step * factor, SHORTEST_STEP), LONGEST_STEP)
            if not trial.is_feasible:
                if self._is_slack_too_cheap(stage, trial, estimate):
                    self._fight_slack(stage, trial)
                self._step_back(stage, trial)
            if self._is_feasibility_in_doubt(stage):
                self._seek_feasibility(stage)
            self._count_idle_rounds(stage, estimate)

    def _is_feasibility_in_doubt(self, stage: Stage) -> bool:
        """Return whether several rounds have gone by without a feasible design."""
        assert stage.best is not None
        has_feasible = self.best is not None or stage.best.is_feasible
        return not has_feasible and not self._has_sought_feasibility and self.rounds >= ROUNDS_BEFORE_FEASIBILITY

    def _is_stage_over(self, stage: Stage, estimate: Estimate) -> bool:
        """Return whether it is time to choose the values of the integer columns, or to choose them again."""
        if stage.best is None or not estimate.is_bound:
            return False
        if not stage.is_relaxed and not stage.best.is_feasible and stage.rises:
            return True  # the higher penalty speaks against these values
        if self.best is not None and self.best.cost - estimate.cost <= self._allowance(self.best.cost) / 2:
            return True
        # There is little use in knowing the cost of these values much better than that of the others.
        enough = max(self._allowance(stage.best.cost) / 2, (estimate.cost - self.bound) / 2)
        return stage.best.is_feasible and stage.best.cost - estimate.cost <= enough

    def _propose_design(self, stage: Stage, estimate: Estimate) -> Array:
        """Return the design to try next."""
        if stage.idle_rounds % IDLE_BEFORE_VERTEX == IDLE_BEFORE_VERTEX - 1:
            return estimate.design
        size = max(abs(estimate.cost), self.task.units.price * self.task.units.quantity / 100)
        if stage.best is None:
            margin = size if stage.is_relaxed else max(estimate.cost - self.bound, self._allowance(estimate.cost))
            return self._find_centre(estimate, margin)
        saving = stage.best.penalised_cost(self._prices) - estimate.cost
        step = stage.step if stage.best.is_feasible else LONGEST_STEP
        if stage.best.is_feasible and saving > size:  # a design near one that is this expensive would teach nothing
            step = 1 - (1 - step) * size / saving
        centre = self._find_centre(estimate, LEVEL * min(saving, 3 * size))
        design: Array = stage.best.design + step * (centre - stage.best.design)
        return design

    def _find_centre(self, estimate: Estimate, margin: float) -> Array:
        """Return the centre of the designs that may cost up to `margin` more than the estimate, or else its design."""
        centre = self._master.find_centre(estimate.cost + margin, estimate) if margin > 0 else None
        if centre is None or find_excess(self.task.split.master, centre):
            return estimate.design
        return centre

    def _ask_blocks(self, numbers: Sequence[int], design: Array) -> dict[int, Answer]:
        """Solve some blocks for a design, and give their cuts to the master."""
        while True:
            answers = self.task.workers.solve(numbers, design, self._prices, self.task.clock)
            statuses = {answer.status for answer in answers.values()} - {"optimal"}
            if not statuses:
                self._master.add_cuts(design, answers)
                return answers
            if not all("unbounded" in status for status in statuses):
                raise CannotDecompose(f"the solve of a block ended as `{min(statuses)}`")
            self._raise_penalty(100, MayBeUnbounded())  # or else slack is so cheap that there is a profit in it

    def _try_design(self, design: Array) -> Trial:
        """Solve every block for a design."""
        answers = self._ask_blocks(range(len(self.task.split.blocks)), design)
        self.rounds += 1
        return sum_up_answers(self.task.split, design, list(answers.values()), self._prices)

    def _step_back(self, stage: Stage, trial: Trial) -> None:
        """Look for a better feasible design on the way back from a trial with slack to the best one.

        Only the blocks that needed slack are solved again, so this takes a small part of a round.
        """
        split, best = self.task.split, stage.best
        if best is None or not best.is_feasible or trial.cost >= best.cost or find_excess(split.master, trial.design):
            return
        for _ in range(STEPS_BACK):
            design, values = blend(best, trial, BACK)
            for number, answer in self._ask_blocks(trial.blocks_with_slack(), design).items():
                values[number] = answer.values
            trial = replace(trial, design=design, block_values=values)
            if not trial.blocks_with_slack():
                self._take_trial(stage, with_real_cost(split, replace(trial, slack=0.0)))
                return

    def _take_trial(self, stage: Stage, trial: Trial) -> None:
        """Keep a trial if it is the best of its stage, or of all."""

        def rank(trial: Trial) -> tuple[bool, float]:
            return not trial.is_feasible, trial.penalised_cost(self._prices)

        if stage.best is None or rank(trial) < rank(stage.best):
            stage.best = trial
        if trial.is_feasible and stage.best is trial:
            stage.rises = 0
            if not (stage.is_relaxed and self._has_integers) and (self.best is None or trial.cost < self.best.cost):
                self.best = trial

    def _is_slack_too_cheap(self, stage: Stage, trial: Trial, estimate: Estimate) -> bool:
        """Return whether the rounds are closing in on a design with slack."""
        assert stage.best is not None
        best_cost = stage.best.penalised_cost(self._prices)
        if stage.best.is_feasible:
            return trial.penalised_cost(self._prices) < best_cost
        return not estimate.is_bound or best_cost - estimate.cost <= NEARLY_CLOSED * abs(best_cost)

    def _fight_slack(self, stage: Stage, trial: Trial) -> None:
        """Raise the penalty. If that has not helped several times, repair the trial."""
        assert stage.best is not None
        self._raise_penalty(2 if stage.best.is_feasible else 4, CannotDecompose("every design needed slack"))
        stage.rises += 1
        # With integer values that may not be tried again, there is no waiting for further rises.
        if stage.is_relaxed and stage.rises % RISES_BEFORE_REPAIR:
            return
        most_blocks = max(len(self.task.split.blocks) // 16, 3) * max(stage.rises // RISES_BEFORE_REPAIR, 1)
        repaired = repair(self.task.split, self._master.own_rows(), trial, most_blocks, self.task.clock)
        if repaired is not None:
            self._take_trial(stage, repaired)

    def _seek_feasibility(self, stage: Stage) -> None:
        """Look for any feasible design to go on from. Raise `Infeasible` if there is none."""
        self._has_sought_feasibility = True
        search = FeasibilitySearch(self.task, self._report)
        try:
            search.run_stages()
        except InfeasibleMaster:
            raise Infeasible from None
        except Stalled:
            pass
        finally:
            self.rounds += search.rounds
        if search.best is not None:
            self.best = with_real_cost(self.task.split, search.best)
            self.trim_best(self.task.clock)
            if stage.is_relaxed:
                stage.best = self.best

    def _raise_penalty(self, factor: float, end: CannotDecompose) -> None:
        """Multiply the penalty, or raise `end` if it is too high for that. All cuts hold, as no block gets cheaper."""
        if self._prices.penalty > LARGEST_PENALTY * self.task.units.price:
            raise end
        self._prices = self._prices._replace(penalty=self._prices.penalty * factor)

    def _count_idle_rounds(self, stage: Stage, estimate: Estimate) -> None:
        """Raise `Stalled` if the gap has hardly changed for many rounds."""
        assert stage.best is not None
        gap = stage.best.penalised_cost(self._prices) - estimate.cost
        stage.idle_rounds += 1
        if abs(gap - stage.narrowest) > 0.01 * abs(gap):
            stage.idle_rounds, stage.narrowest = 0, gap
        if stage.idle_rounds > IDLE_BEFORE_STALL:
            raise Stalled


class FeasibilitySearch(Search):
    """Looks for the least slack, whatever it costs, to find out whether the problem is infeasible."""

    weight = 0.0

    def is_done(self) -> bool:
        """Return whether a design is feasible, or it is time to give up. Raise `Infeasible` if there is none."""
        if self.bound > LEAST_REAL_SLACK * self.task.units.quantity * self._prices.penalty:
            raise Infeasible
        return self.best is not None or self.rounds > 2 * IDLE_BEFORE_STALL

    def _is_stage_over(self, stage: Stage, estimate: Estimate) -> bool:
        return stage.best is not None and (stage.best.is_feasible or estimate.cost > self._allowance(0.0))

    def _allowance(self, cost: float) -> float:
        return LEAST_REAL_SLACK * self.task.units.quantity * self._prices.penalty

    def _is_slack_too_cheap(self, stage: Stage, trial: Trial, estimate: Estimate) -> bool:
        return False

    def _is_feasibility_in_doubt(self, stage: Stage) -> bool:
        return False
