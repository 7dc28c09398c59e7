import pytest
from town import plant, town

import calliope_like as cl

pytestmark = pytest.mark.filterwarnings("ignore::calliope_like.ModelWarning")


def limit(where, expression):
    return {
        "foreach": ["nodes", "techs", "carriers", "timesteps"],
        "where": where,
        "equations": [{"expression": expression}],
    }


def built(release):
    model = cl.read_dict(**town(plant=plant(flow_cap_max=15), config={"init.calliope_release": release}))
    model.build()
    return model


@pytest.mark.parametrize("release", ["dev4", "dev6"])
def test_added_math_may_be_spelt_as_in_the_models_release(release):
    model = built(release)
    model.backend.add_parameter("quota", 4)
    model.backend.add_constraint("rationed", limit("flow_out AND flow_cap_max=15", "flow_out <= quota"))
    model.solve()
    # The plant makes 4 in each step at 1, and the backup the other 22 at 10.
    assert model.objective_value == pytest.approx(8 + 220)
    model.build(force=True)
    model.backend.add_constraint("tighter", limit("flow_out AND flow_cap_max=15", "2 * flow_out <= quota"))
    model.solve(force=True)
    assert model.objective_value == pytest.approx(4 + 260)


def test_a_model_of_today_refuses_the_older_spelling():
    with pytest.raises(cl.exceptions.BackendError, match="=="):
        built("0.7.0").backend.add_constraint("rationed", limit("flow_cap_max=15", "flow_out <= 4"))
