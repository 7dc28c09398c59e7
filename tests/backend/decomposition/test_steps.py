"""The steps of a decomposition, one at a time."""

import numpy as np
import pytest
from screening import OPTIMUM, built, rule

from calliope_like.backend.decomposition import master as master_module
from calliope_like.backend.decomposition import outline_choice
from calliope_like.backend.decomposition.blocks import LoadedBlock, Prices
from calliope_like.backend.decomposition.ends import CannotDecompose
from calliope_like.backend.decomposition.master import Master
from calliope_like.backend.decomposition.running import Clock
from calliope_like.backend.decomposition.solve import _split, check_point
from calliope_like.backend.decomposition.trials import blend, repair, sum_up_answers, trim
from calliope_like.backend.decomposition.units import find_units

PRICES = Prices(weight=1.0, penalty=100.0)


def split_of(model, dimension="step", length=4):
    return _split(model._built.problem, [dimension], length)[0]


def trial_of(split, design):
    design = np.array(design, float)
    answers = [LoadedBlock(block).solve(design[block.shared], PRICES) for block in split.blocks]
    return sum_up_answers(split, design, answers, PRICES)


def test_the_master_has_the_capacities_a_seam_for_each_cut_and_a_budget_for_each_block(tmp_path):
    assert len(split_of(built(tmp_path)).costs) == 2
    ramp = rule("output - roll(output, step=1) <= 2", "[plant, step]")
    assert len(split_of(built(tmp_path, ramp)).costs) == 2 + 2 * 3
    assert len(split_of(built(tmp_path, rule("sum(output[plant=base], over=step) <= 70"))).costs) == 2 + 3


def test_a_block_answers_with_its_cost_and_the_worth_of_more_capacity(tmp_path):
    last = LoadedBlock(split_of(built(tmp_path)).blocks[-1])  # its demand is 9, 10, 11 and 12
    assert last._highs.getNumRow() == 4  # the other eight rows are bounds
    answer = last.solve(np.array([10.5, 5]), PRICES)
    assert (answer.cost, answer.slack) == pytest.approx((9 + 10 + 2 * 10.5 + 3 * (0.5 + 1.5), 0))
    assert answer.slope == pytest.approx([2 * (1 - 3), 0])
    answer = last.solve(np.array([10.5, 1]), PRICES)
    assert (answer.own_cost, answer.slack, answer.values) == (pytest.approx(40 + 3 * 1.5), pytest.approx(0.5), None)
    assert answer.slope == pytest.approx([(1 - 3) + (1 - 100), 3 - 100])


def test_the_outlines_alone_give_the_cost_of_meeting_each_blocks_mean_demand(tmp_path):
    # The means are 2.5, 6.5 and 10.5 for four steps each, and from two steps on `base` is the cheaper.
    split = split_of(built(tmp_path))
    units = find_units(split)
    master = Master(split, outline_choice.choose_outlines(split, units, Clock()), units, 1.0, Clock())
    assert master.estimate(None).cost == pytest.approx(10.5 * 5 + 78)


def test_a_master_that_highs_cannot_solve_as_it_is_scaled_is_left_to_highs_to_scale(tmp_path, monkeypatch):
    run_loaded = master_module.run_loaded

    def fail_without_scaling(instance, clock):
        result = run_loaded(instance, clock)
        return result if instance.getOptionValue("simplex_scale_strategy")[1] else result._replace(status="unknown")

    monkeypatch.setattr(master_module, "run_loaded", fail_without_scaling)
    split = split_of(built(tmp_path))
    units = find_units(split)
    estimate = Master(split, outline_choice.choose_outlines(split, units, Clock()), units, 1.0, Clock()).estimate(None)
    assert estimate.is_bound and estimate.cost == pytest.approx(10.5 * 5 + 78)


def test_blocks_share_outlines_unless_the_master_has_to_share_something_out_between_them(tmp_path, monkeypatch):
    monkeypatch.setattr(outline_choice, "OUTLINE_ROWS", 0)
    monkeypatch.setattr(outline_choice, "FEWEST_OUTLINES", 2)
    counts = []
    for math in (None, rule("sum(output, over=[plant, step]) <= 80")):
        split = split_of(built(tmp_path, math), length=2)
        counts.append(len(outline_choice.choose_outlines(split, find_units(split), Clock())))
    assert counts == [2, 6]


def test_a_design_with_slack_is_repaired_and_one_with_room_is_trimmed(tmp_path):
    split = split_of(built(tmp_path))
    short = trial_of(split, [10, 1])
    assert short.slack == pytest.approx(1)
    assert repair(split, split.master, short, 0, Clock()) is None
    assert repair(split, split.master, short, 1, Clock()).cost == pytest.approx(OPTIMUM)
    trimmed = trim(split, split.master, trial_of(split, [11, 7]), Clock())
    assert (*trimmed.design, trimmed.cost) == pytest.approx((11, 1, OPTIMUM))


def test_between_a_feasible_design_and_one_with_slack_only_the_blocks_with_slack_lack_values(tmp_path):
    split = split_of(built(tmp_path))
    design, values = blend(trial_of(split, [12, 2]), trial_of(split, [6, 4]), 0.5)
    assert design.tolist() == [9, 3]
    assert values[2] is None
    # The second block's demand is 5 to 8. `base` meets all of it in the first trial, and up to 6 in the second.
    assert values[1] == pytest.approx([5, 6, 6.5, 7, 0, 0, 0.5, 1])


@pytest.mark.parametrize(("column", "change", "name"), [(0, -1e-3, "within_size"), (2, 1e-3, "balance")])
def test_a_point_that_breaks_a_row_is_never_an_answer(tmp_path, column, change, name):
    model = built(tmp_path)
    model.solve()
    values = model._built.solved.solution.values.copy()
    assert check_point(model._built.problem, values) < 1e-9
    values[column] += change
    with pytest.raises(CannotDecompose, match=f"breaks `{name}` by 0.001"):
        check_point(model._built.problem, values)
