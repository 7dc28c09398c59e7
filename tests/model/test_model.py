import gc
import warnings
import weakref

import handmade
import pytest
from handmade import OBJECTIVE, rows, solved

import calliope_like as cl


def test_a_solve_gives_the_objective_with_its_constant_and_a_record():
    model = handmade.model()
    assert (model.is_built, model.is_solved, model.objective_value) == (False, False, None)
    assert not model.results.data_vars
    solved(model)
    assert model.objective_value == model.results.total.item() == pytest.approx(OBJECTIVE)
    assert (model.is_built, model.is_solved) == (True, True)
    runtime = model.runtime
    assert (runtime.termination_condition, runtime.formulation, runtime.version) == (
        "optimal",
        "custom",
        cl.__version__,
    )
    assert runtime.solver.solver == "highs"
    assert runtime.timings.build_start <= runtime.timings.build_complete <= runtime.timings.solve_complete


def test_building_or_solving_again_needs_force():
    model = handmade.model()
    with pytest.raises(cl.ModelError, match="not built"):
        model.solve()
    solved(model)
    with pytest.raises(cl.ModelError, match=r"build\(force=True\)"):
        model.build()
    model.build(force=True)
    with pytest.raises(cl.ModelError, match=r"solve\(force=True\)"):
        model.solve()
    with pytest.warns(FutureWarning):
        model.run(force_rerun=True)


def test_an_infeasible_solve_warns_and_drops_the_earlier_results():
    model = solved(handmade.model())
    model.inputs["limit"] = 1.0
    with pytest.warns(cl.ModelWarning, match="infeasible"):
        solved(model)
    assert (model.runtime.termination_condition, model.objective_value) == ("infeasible", None)
    assert not model.is_solved
    assert not model.results.data_vars


def test_keywords_stay_in_the_read_only_config():
    model = solved(handmade.model(), solver_options={"time_limit": 50})
    assert model.config.solve.solver_options == {"time_limit": 50}
    assert model.config["solve.solver"] == "highs"
    with pytest.raises(AttributeError, match="read-only"):
        model.config.solve.solver = "cbc"
    with pytest.raises(cl.ModelError, match="zero_threshold"):
        model.solve(force=True, zero_treshold=1)


def test_shadow_prices_are_the_price_of_the_marginal_plant():
    with pytest.warns(cl.ModelWarning, match="no constraint `suply`. Did you mean `supply`"):
        model = solved(handmade.model(), shadow_prices=["supply", "suply"])
    assert rows(model, "shadow_price_supply") == {2030: 2, 2040: 3}


def test_an_integer_model_says_why_it_has_no_shadow_prices():
    with pytest.warns(cl.ModelWarning, match="integer variables"):
        model = solved(handmade.model("variables.output.domain: integer"), shadow_prices=["supply"])
    assert "shadow_price_supply" not in model.results


def test_small_results_become_zero_and_postprocessing_can_be_off():
    model = solved(handmade.model(), zero_threshold=9, postprocessing_active=False)
    assert rows(model, "output") == {("coal", 2030): 10, ("coal", 2040): 12, ("gas", 2030): 0, ("gas", 2040): 0}
    assert "share" not in model.results
    with pytest.raises(cl.ModelError, match="postprocessing_active"):
        model.table("share")


def test_a_check_of_the_solution_cannot_cost_the_solve():
    model = handmade.model("checks.busy: {when: solved, where: output > 11, message: Working hard.}")
    with warnings.catch_warnings(action="error"), pytest.raises(cl.ModelWarning, match="Working hard"):
        solved(model)
    assert model.objective_value == pytest.approx(OBJECTIVE)


def test_a_hint_is_given_only_when_the_model_is_infeasible():
    hint = "checks.tight: {when: infeasible, where: limit < 20, show: [limit], message: Is the limit too low}"
    with warnings.catch_warnings(action="error"):
        solved(handmade.model(hint))
    impossible = "constraints.impossible.equations: [{expression: 'sum(output, over=[plant, year]) <= -1'}]"
    with pytest.warns(cl.ModelWarning) as caught:
        solved(handmade.model(f"{hint}\n{impossible}"))
    ending, hinted = (str(item.message) for item in caught)
    assert "`infeasible`" in ending
    assert "Is the limit too low" in hinted
    assert "limit = 12" in hinted


def test_table_gives_inputs_derived_inputs_and_labels_before_any_build():
    model = handmade.model()
    assert rows(model, "limit") == {"coal": 12}
    assert rows(model, "bill") == {("coal", 2030): 20, ("coal", 2040): 40, ("gas", 2030): 30, ("gas", 2040): 60}
    assert model.table("year")["year"].tolist() == [2030, 2040]
    for name, cause in {"output": "Solve it first", "supply": "shadow_prices", "prise": "Did you mean `price`"}.items():
        with pytest.raises(cl.ModelError, match=cause):
            model.table(name)


@pytest.mark.parametrize("attrs", [cl.Model.all_attrs, cl.Model.dump_all_attrs])
def test_a_model_can_be_put_together_from_the_parts_of_another(attrs):
    first = solved(handmade.model(defaults={"limit": 50.0}))
    whole = cl.Model(first.inputs.copy(deep=True).load(), attrs(first), first.results)
    assert (whole.is_solved, whole.is_built, whole.objective_value) == (True, False, first.objective_value)
    assert rows(whole, "share") == rows(first, "share")
    part = cl.Model(first.inputs.sel(year=[2040]), attrs(first))
    assert (part.is_solved, part.objective_value, part.inputs.limit.attrs["default"]) == (False, None, 50)
    assert solved(part).objective_value == pytest.approx(12 * 2 + 8 * 3 + 7)


def test_math_and_info_describe_the_model():
    model = handmade.model()
    assert model.math.build.parameters["price"].unit == "EUR/MWh"
    assert "plant 2, year 2" in model.info()


def test_a_solved_model_is_freed_without_a_garbage_collection():
    model = solved(handmade.model())
    model.results.load()
    problem = weakref.ref(model._built)
    gc.disable()
    try:
        del model
        assert problem() is None
    finally:
        gc.enable()
