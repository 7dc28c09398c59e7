from pathlib import Path

import pytest
from yaml_models import BASE, hourly, labels, refusal, rows, town, write

import calliope_like
from calliope_like.errors import ModelWarning
from calliope_like.files.yaml import parse_yaml
from calliope_like.readers.load import read_source, reconfigure, source_from_dict, source_from_yaml

SHOP = """
dimensions: {goods: {}, weeks: {dtype: integer, ordered: true}}
parameters:
  price: {dims: [goods], default: 0}
  need: {dims: [weeks], default: 0}
sets.stocked.dims: [goods]
variables.bought: {foreach: [goods, weeks], where: stocked, bounds.min: 0, default: 0}
constraints.enough: {foreach: [weeks], equations: [expression: "sum(bought, over=goods) >= need"]}
objectives.bill: {sense: minimise, equations: [expression: "sum(price * bought, over=[goods, weeks])"]}
"""
SHOPPING = """
config.init.math_paths.base: shop.yaml
data_definitions:
  stocked: [rice, oats]
  price: {data: [3, 2, 1], index: [rice, oats, rye]}
  need: {data: [10, 20], index: [1, 2]}
"""
# One year in which coal, at 2 a unit, or gas, at 5, meets a demand of 10. Nothing is discounted.
OSEMOSYS = """
set REGION := R; set YEAR := 2030; set TIMESLICE := ALL; set MODE_OF_OPERATION := 1;
set TECHNOLOGY := COAL GAS; set FUEL := POWER;
param DiscountRate default 0 := ;
param YearSplit := ALL 2030 1;
param AccumulatedAnnualDemand default 0 := R POWER 2030 10;
param OutputActivityRatio default 0 := R COAL POWER 1 2030 1  R GAS POWER 1 2030 1;
param VariableCost default 0 := R COAL 1 2030 2  R GAS 1 2030 5;
end;
"""
COAL_LIMIT = """
parameters.CoalLimit.default: 4
constraints.coal_limit.equations:
  - expression: sum(RateOfActivity[TECHNOLOGY=COAL], over=[REGION, TIMESLICE, MODE_OF_OPERATION, YEAR]) <= CoalLimit
"""


def optimum(path, **options):
    model = calliope_like.read(path, **options)
    model.build()
    model.solve()
    return model.objective_value


def layers(source):
    return [layer.name.removeprefix("calliope/") for layer in source.math.layers]


def test_math_is_layered_settings_base_mode_then_extras():
    files = {"mine.yaml": "parameters.bigM.default: 1", "dir/more.yaml": "parameters.bigM.default: 2"}
    text = "config.init: {mode: spores, math_paths.mine: mine.yaml, extra_math: [mine]}"
    source = town(text, files=files, extra_math=["milp", Path("dir/more.yaml"), {"parameters.bigM.default": 3}])
    assert layers(source) == ["settings", "base", "spores", "mine", "milp", "more", "extra_math"]
    assert source.math.components["bigM"].default == 3
    assert source.config["init"]["extra_math"] == ["mine", "milp", "more", "extra_math"]


def test_as_a_keyword_of_read_yaml_names_replace_the_list_and_files_add():
    town()
    write("own.yaml", BASE + "config.init.extra_math: [milp]")
    assert layers(source_from_yaml("own.yaml", extra_math=[])) == ["settings", "base"]
    assert layers(source_from_yaml("own.yaml", extra_math=["spores"]))[2:] == ["spores"]
    assert layers(source_from_yaml("own.yaml", extra_math=write("milp.yaml", "parameters: {}")))[2:] == [
        "milp",
        "milp_2",
    ]


def test_math_dict_merges_into_the_math_of_its_name():
    files = {"mine.yaml": "parameters: {p.default: 1, q.default: 2}"}
    math_dict = {"base.parameters.bigM.default": 7, "mine.parameters.p.default": 8, "idle.parameters.r": {}}
    source = town("config.init: {math_paths.mine: mine.yaml, extra_math: mine}", files=files, math_dict=math_dict)
    assert [source.math.components[name].default for name in ("bigM", "p", "q")] == [7, 8, 2]
    assert ("flow_cap" in source.math.components, "r" in source.math.components) == (True, False)
    assert "r" in reconfigure(source, extra_math=["idle"]).math.components


@pytest.mark.parametrize(
    ("setting", "fault"),
    [
        ("extra_math: [mlip]", "line 3: extra_math: there is no math named `mlip`. Did you mean `milp`?"),
        ("math_paths.mine: absent.yaml", "line 3: math_paths.mine: there is no file absent.yaml"),
        ("formulation: osemosis", "line 3: there is no formulation `osemosis`. Did you mean `osemosys`?"),
        ("formulation: osemosys", "`techs` is for Calliope models"),
        ("source: absent.txt", "line 3: config.init.source: absent.txt: there is no such file"),
        ("source: base.yaml", "joined to a model with `import`"),
        ("otoole_config: c.yaml", "describes the `source` of an OSeMOSYS model"),
    ],
)
def test_a_faulty_choice_of_math_or_source_is_refused(setting, fault):
    assert fault in refusal(town, f"config.init.{setting}")


def test_unused_math_is_parsed_only_on_request():
    math = {"constraints.idle": {"where": "False", "equations": [{"expression": "1 +"}]}}
    town(extra_math=math)
    assert "constraints.idle" in refusal(town, extra_math=math, pre_validate_math_strings=True)


def test_other_math_recasts_the_inputs_that_it_declares():
    text = """
    techs.gas: {integer_dispatch: true, cap_method: integer}
    data_definitions.stage_cost: {data: [1, 2], index: [10, 9], dims: stages}
    """
    with pytest.warns(ModelWarning):
        source = town(text)
    changed = reconfigure(source, extra_math=["milp", {"dimensions.stages.dtype": "integer"}])
    flags = changed.inputs.tables["integer_dispatch"]
    assert (flags.values.dtype, flags.default, rows(changed, "integer_dispatch")) == (bool, False, {"gas": True})
    assert (labels(changed, "stages"), rows(changed, "stage_cost")) == ([9, 10], {"9": 2, "10": 1})
    assert reconfigure(source, mode="operate").math.components["flow_cap"].section == "parameters"
    assert "cannot be changed" in refusal(reconfigure, source, formulation="custom")


def test_a_dictionary_finds_its_files_beside_definition_path():
    write("folder/load.csv", hourly([1, 2]))
    write("folder/part.yaml", "techs.gas.lifetime: 9")
    definition = parse_yaml(BASE, "base") | {"import": ["part.yaml"]}
    for path in ("folder", "folder/model.yaml"):
        assert rows(source_from_dict(definition, definition_path=path), "lifetime") == {"gas": 9}
    assert "import" in definition
    assert "must be a mapping" in refusal(source_from_dict, "model.yaml")


def test_a_model_may_bring_only_its_own_math():
    write("shop.yaml", SHOP)
    source = read_source(write("model.yaml", SHOPPING), "calliope")
    assert (source.formulation, layers(source), source.config["build"]["objective"]) == ("custom", ["base"], None)
    assert optimum("model.yaml") == 2 * (10 + 20)  # oats: rye is not stocked
    with pytest.warns(ModelWarning, match="asks for 2 to 5, but the data runs only from 1 to 2"):
        assert optimum("model.yaml", subset={"weeks": [2, 5]}) == 2 * 20


def test_listing_a_dimension_keeps_its_order_and_refuses_other_labels():
    write("shop.yaml", SHOP)
    path = write("model.yaml", SHOPPING)
    listing = {"data_definitions.goods": ["rye", "rice", "oats", "teff"]}
    assert labels(read_source(path, override_dict=listing), "goods") == ["rye", "rice", "oats", "teff"]
    fault = refusal(read_source, path, override_dict={"data_definitions.goods": ["rice", "oats"]})
    assert "line 4: price: `rye` is not a member of goods" in fault


def test_own_math_has_no_modes_and_must_exist():
    write("shop.yaml", SHOP)
    assert "a mode of Calliope models" in refusal(read_source, write("model.yaml", SHOPPING), mode="operate")
    assert "has no math" in refusal(source_from_dict, {"config.init.formulation": "custom"})


def test_a_data_file_takes_math_and_overrides_directly():
    path = write("data.txt", OSEMOSYS)
    assert optimum(path) == pytest.approx(10 * 2)
    assert optimum(path, extra_math=write("limit.yaml", COAL_LIMIT)) == pytest.approx(4 * 2 + 6 * 5)
    dear = {"overrides.dear.data_definitions.VariableCost": {"data": 9, "index": "COAL", "dims": "TECHNOLOGY"}}
    assert optimum(path, scenario="dear", override_dict=dear) == pytest.approx(10 * 5)
    assert "The model has none" in refusal(read_source, path, scenario="dear")


def test_a_model_file_adds_math_data_tables_and_scenarios_to_a_data_file():
    write("study/data.txt", OSEMOSYS)
    write("study/limit.yaml", COAL_LIMIT)
    write("study/wood.csv", "inputs,value\nVariableCost,3\nOutputActivityRatio,1")
    text = """
    config.init: {source: data.txt, math_paths.limit: limit.yaml, extra_math: [limit]}
    data_definitions.CoalLimit: 7
    overrides:
      wood:
        data_definitions.TECHNOLOGY: [WOOD]
        data_tables.wood: {table: wood.csv, rows: inputs, add_dims.TECHNOLOGY: WOOD}
      typo.data_definitions.VariableCost: {data: 1, index: GAZ, dims: TECHNOLOGY}
    """
    write("study/model.yaml", text)
    assert read_source(Path("study")).formulation == "osemosys"
    assert optimum("study") == pytest.approx(7 * 2 + 3 * 5)
    assert optimum("study", scenario="wood") == pytest.approx(7 * 2 + 3 * 3)
    fault = refusal(optimum, "study", scenario="typo")
    assert "line 7: VariableCost: `GAZ` is not a member of TECHNOLOGY. Did you mean `GAS`?" in fault


def test_a_model_file_can_hold_a_whole_osemosys_model():
    text = """
    config.init.formulation: osemosys
    data_definitions:
      REGION: [R]
      YEAR: [2030]
      TIMESLICE: [ALL]
      MODE_OF_OPERATION: [1]
      TECHNOLOGY: [COAL, GAS]
      FUEL: [POWER]
      DiscountRate: 0
      YearSplit: 1
      AccumulatedAnnualDemand: 10
      OutputActivityRatio: 1
      VariableCost: {data: [2, 5], index: [COAL, GAS], dims: TECHNOLOGY}
    """
    assert optimum(write("model.yaml", text)) == pytest.approx(10 * 2)


def test_format_overrides_what_is_detected():
    path = write("data.txt", OSEMOSYS)
    assert read_source(path, "osemosys-muio").formulation == "osemosys-muio"
    town()
    assert read_source(write("model.txt", BASE), "calliope").formulation == "calliope"


def test_a_path_that_is_no_model_is_explained():
    write("notes.txt", "Some notes.")
    Path("empty").mkdir()
    Path("saved.nc").write_bytes(b"\x89HDF\r\n")
    assert "no such file or folder. Did you mean `notes.txt`?" in refusal(read_source, Path("note.txt"))
    assert "its format is not recognised" in refusal(read_source, Path("notes.txt"))
    assert "holds no model.yaml, nor data" in refusal(read_source, Path("empty"))
    assert "this folder holds no model.yaml" in refusal(read_source, Path("empty"), "calliope")
    assert "read_netcdf" in refusal(read_source, Path("saved.nc"))
    assert "Did you mean `message`?" in refusal(read_source, Path("notes.txt"), "messageix")
