"""The examples in Calliope's format. Expected objectives come from runs of Calliope 0.7.0 on the same files."""

from pathlib import Path

import pytest

import calliope_like as cl

EXAMPLES = Path(__file__).parent.parent / "example_models"

pytestmark = pytest.mark.filterwarnings("error::calliope_like.errors.ModelWarning")


def solved(example, scenario=None, **options):
    model = cl.read(EXAMPLES / example / "model.yaml", scenario=scenario, **options)
    model.build()
    model.solve(solver_options={"mip_rel_gap": 0})
    return model


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "scenario", "objective"),
    [
        ("power_system", None, 78125337.91314505),
        ("power_system", "resampled", 77386027.24534933),
        ("power_system", "clustered", 82744103.7557172),
        ("power_system", "carbon_price,resampled", 83464047.37426652),
        ("power_system", "carbon_cap,resampled", 78323805.49811111),
        ("power_system", "no_gas,resampled", 84233907.18036823),
        ("power_system", "weak_grid,resampled", 83722177.70974147),
        ("power_system", "cheap_batteries,resampled", 68774076.20303674),
        ("power_system", "green_push,resampled", 69157612.97256696),
        ("national_scale", None, 123321.00315844188),
        ("national_scale", "time_resampling", 120198.66891940303),
        ("national_scale", "time_clustering", 114443.07988971016),
        ("district_heating", None, 66211.5867105528),
        ("district_heating", "cold_snap", 30645.996677605395),
        ("district_heating", "milp", 30847.009748338995),
    ],
)
def test_example_reaches_calliopes_optimum_without_a_warning(example, scenario, objective):
    assert solved(example, scenario).objective_value == pytest.approx(objective, rel=1e-7)


def test_price_of_the_carbon_cap_as_a_tax_gives_the_same_total():
    capped = solved("power_system", "carbon_cap,resampled")
    price = -capped.results.shadow_price_emission_cap.item()
    emitted = capped.results.cost.sel(costs="co2").sum().item()
    assert price > 1
    taxed = solved(
        "power_system", "resampled", override_dict={"data_definitions.objective_cost_weights.data": [1, price]}
    )
    assert taxed.objective_value == pytest.approx(capped.objective_value + price * emitted, rel=1e-7)


def test_engines_make_heat_and_power_in_fixed_shares():
    made = solved("district_heating", "cold_snap").results.flow_out.sel(nodes="energy_centre", techs="chp")
    assert made.sum() > 0
    assert made.sel(carriers="heat").values == pytest.approx(made.sel(carriers="electricity").values * 0.46 / 0.41)


def test_transport_needs_only_its_own_math_and_data():
    # Each site takes its cheapest delivered price: bridge 12 and harbour 13 from the riverbed, school 10, bypass 12.
    # The riverbed is 100 short, which the bridge makes up from the ridge at 13. That puts 1 on the riverbed's prices.
    model = solved("transport")
    assert model.objective_value == pytest.approx(200 * 12 + 100 * 13 + 150 * 13 + 250 * 10 + 400 * 12)
    prices = model.results.shadow_price_deliver_orders.to_series().to_dict()
    assert prices == pytest.approx({"bridge": 13, "harbour": 14, "school": 10, "bypass": 12})
    assert set(model.results.dims) == {"quarries", "sites"}


@pytest.mark.slow
def test_the_district_in_operate_mode_has_calliopes_running_cost():
    costs = solved("district_heating", "operate").results.cost_operation_variable
    assert costs.sel(costs="monetary").sum().item() == pytest.approx(55668.27679822799, rel=1e-7)


@pytest.mark.slow
def test_the_power_system_in_operate_mode_and_spores_starts_from_calliopes_optimum():
    # Only the first window is compared. A window may have several optima, which hand on different storage levels.
    assert solved("power_system", "operate").results.min_cost_optimisation[0] == pytest.approx(1704072.22882194)
    costs = solved("power_system", "spores,resampled").results.min_cost_optimisation.values
    assert costs == pytest.approx([39442027.73109635, *[39442027.73109635 * 1.1] * 3])


def test_the_island_in_operate_mode_and_spores_starts_from_calliopes_optimum():
    assert solved("national_scale", "operate").results.min_cost_optimisation[0] == pytest.approx(5647.029351295)
    costs = solved("national_scale", "spores,time_resampling").results.min_cost_optimisation.values
    assert costs == pytest.approx([120198.66891940303, *[120198.66891940303 * 1.15] * 3])
