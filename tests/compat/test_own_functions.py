import pytest
import xarray as xr
from town import plant, solved

import calliope_like as cl
from calliope_like.backend import helper_functions
from calliope_like.compiler.functions import LOWERINGS
from calliope_like.language.builtins import BUILTINS

pytestmark = pytest.mark.filterwarnings("ignore::calliope_like.ModelWarning")


@pytest.fixture
def register():
    def make(name, function, places=("expression",)):
        members = {"NAME": name, "ALLOWED_IN": list(places), "as_array": function}
        return type(name.title(), (helper_functions.ParsingHelperFunction,), members)

    registries = [(registry, dict(registry)) for registry in (BUILTINS, LOWERINGS, helper_functions._REGISTERED)]
    yield make
    for registry, before in registries:
        registry.clear()
        registry.update(before)


def with_rule(expression, where="True"):
    rule = {"foreach": ["nodes", "techs", "carriers", "timesteps"], "where": f"flow_out AND {where}"}
    math = {"constraints": {"own": rule | {"equations": [{"expression": expression}]}}}
    return solved(plant=plant(flow_cap_max=15), math=math)[0]


def test_a_function_can_work_on_variables(register):
    register("so_far", lambda self, array, *, over: (2 * array - array / 2).cumsum(over.name) / 1.5)
    model = with_rule("so_far(flow_out, over=timesteps) <= 18", where="[plant] in techs")
    assert model.objective_value == pytest.approx(18 + 10 * 12)


@pytest.mark.parametrize("name", ["mod", "sin", "label", "is_label"])
def test_a_function_keeps_a_name_that_was_built_in_later(register, name):
    register(name, lambda self, array: 2 * array)
    model = with_rule(f"{name}(flow_out) <= 8", where="[plant] in techs")
    assert model.objective_value == pytest.approx(8 + 220)


def test_a_function_can_be_a_condition(register):
    register("starts", lambda self, dim, word: dim.str.startswith(word), ["where"])
    assert with_rule("flow_out <= 4", where="starts(techs, pl)").objective_value == pytest.approx(8 + 220)


def test_a_function_that_reads_inputs_follows_their_updates(register):
    register("share", lambda self, part: part * self._attrs.input_data.flow_cap_max.dropna("techs"))
    model = with_rule("flow_out <= share(0.2)", where="flow_cap_max")
    assert model.objective_value == pytest.approx(6 + 240)
    model.backend.update_input("flow_cap_max", xr.DataArray(50, {"techs": "plant"}))
    model.solve(force=True)
    assert model.objective_value == pytest.approx(20 + 100)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda self, array: array * array, "not linear"),
        (lambda self, array: array.sum("hours"), "Odd.as_array raised ValueError"),
        (lambda self, array: array.rename(nodes="places"), "`places`, which is not a dimension"),
        (lambda self, array: None, "not NoneType"),
    ],
)
def test_a_fault_in_a_function_names_the_component(register, function, message):
    register("odd", function)
    with pytest.raises(cl.ModelError, match=rf"constraints.own: in `odd\(...\)`.*{message}"):
        with_rule("odd(flow_out) <= 1")


def test_names_and_places_are_checked(register):
    with pytest.raises(ValueError, match="`sum` already exists"):
        register("sum", lambda self: 1)
    register("one", lambda self: 1)
    register("one", lambda self: 1)  # the same class again
    with pytest.raises(cl.ModelError, match="lacks `where`"):
        with_rule("flow_out <= 1", where="one()")
