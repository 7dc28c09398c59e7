import numpy as np
import pandas as pd
import pytest
from yaml_models import hourly, labels, refusal, rows, series, town, write

from calliope_like.errors import ModelWarning
from calliope_like.readers.load import read_source


def table(entry, content, **options):
    return town(f"data_tables.t: {{table: t.csv, {entry}}}", files={"t.csv": content}, **options)


@pytest.mark.parametrize(
    ("entry", "content"),
    [
        ("rows: [nodes, techs], columns: inputs", "nodes,techs,lifetime\na,gas,1\nb,gas,2"),
        ("rows: [inputs, nodes, techs]", ",,,\nlifetime,b,gas,2\nlifetime,a,gas,1"),
        ("rows: techs, columns: [inputs, nodes]", "inputs,lifetime,lifetime\nnodes,a,b\ntechs,,\ngas,1,2"),
        ("columns: nodes, add_dims: {techs: gas, inputs: lifetime}", "a,b\n1,2"),
        ("rows: nodes, rename_dims: {site: nodes}, add_dims: {techs: gas, inputs: lifetime}", "site,x\na,1\nb,2"),
        (
            "rows: [case, nodes], columns: techs, select: {case: 2030}, drop: case, add_dims.inputs: lifetime",
            "case,nodes,gas\n2020,a,7\n2030,a,1\n2030,b,2",
        ),
        (
            "rows: [techs, note], columns: [nodes, unit], drop: [note, unit], add_dims.inputs: lifetime",
            "nodes,,a,b\nunit,,years,\ngas,,1,\ngas,later,,2",
        ),
    ],
)
def test_every_layout_gives_the_same_input(entry, content):
    assert rows(table(entry, content), "lifetime") == {"a gas": 1, "b gas": 2}


def test_added_dimensions_copy_the_data():
    source = table("rows: techs, add_dims: {inputs: [cost_flow_cap, cost_flow_out], costs: [x, y]}", "techs,v\ngas,4")
    assert rows(source, "cost_flow_cap") == rows(source, "cost_flow_out") == {"gas x": 4, "gas y": 4}


def test_a_table_over_inputs_alone_gives_scalars():
    assert rows(table("rows: inputs", "inputs,value\nbigM,5"), "bigM") == {"": 5}


@pytest.mark.parametrize(
    ("entry", "fault"),
    [
        ("rows: techs", "has 2 columns of values, so `columns` must name their dimension"),
        ("rows: techs, columns: costs", "must have `inputs`"),
        ("rows: nodes, columns: inputs", "`rows` has `nodes` where t.csv has `techs`"),
        ("rows: techs, columns: techs", "in both `rows` and `columns`"),
        ("drop: x", "needs `rows`, `columns` or both"),
        ("rows: techs, columns: inputs, select.techs: gass", "no `gass` in `techs` to select. Did you mean `gas`?"),
        ("rows: techs, columns: inputs, drop: tech", "no dimension `tech` to drop"),
        ("rows: techs, columns: inputs, add_dims.techs: x", "`techs` is added, but is already"),
        ("rows: techs, columns: inputs, rename_dims.x: y", "`rename_dims` gives `y`"),
        ("rows: techs, columns: x, drop: x, add_dims.inputs: template", "only in YAML"),
    ],
)
def test_a_definition_that_does_not_fit_its_table_is_refused(entry, fault):
    message = refusal(table, entry, "techs,lifetime,flow_cap_max\ngas,1,2")
    assert message.startswith("model.yaml, line 3: data_tables.t: ")
    assert fault in message


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("nodes,techs,lifetime\na,gas,1\nb,gas,long", "t.csv, line 3: lifetime: `long` is not a number"),
        ("nodes,techs,lifetime\na,gas,1\na,gas,1", "t.csv, line 3: lifetime[nodes=a, techs=gas] is given twice"),
        ("nodes,techs,lifetime\na,gas,1\n,gas,2", "t.csv, line 3: nodes: a label is missing"),
        ("nodes,techs,lifetime\nc,line,1", "the link `line` has data at `c`, which is not one of its ends"),
    ],
)
def test_a_faulty_cell_is_refused_by_line(content, fault):
    assert fault in refusal(table, "rows: [nodes, techs], columns: inputs", content)


def test_a_link_can_have_data_at_each_of_its_ends():
    source = table(
        "rows: [nodes, techs], columns: inputs", "nodes,techs,flow_out_eff\na,line,0.9\nb,line,0.8\nb,gas,0.5"
    )
    assert rows(source, "flow_out_eff") == {"a line": 0.9, "b gas": 0.5, "b line": 0.8}


def test_a_missing_file_names_the_nearest():
    assert "Did you mean `load.csv`?" in refusal(town, "data_tables.load.table: lod.csv")
    assert "nor a key of `data_table_dfs`" in refusal(town, "data_tables.load.table: frame")


def test_selecting_on_an_absent_dimension_is_noticed():
    with pytest.warns(ModelWarning, match="no dimension `tech`, so `select` does nothing"):
        table("rows: techs, columns: inputs, select.tech: x", "techs,lifetime\ngas,1")


def test_a_whole_model_can_be_tables_with_a_node_called_na():
    write(
        "kinds.csv",
        "techs,base_tech,link_from,link_to,one_way\ngas,supply,,,\nhomes,demand,,,\nline,transmission,NA,b,False",
    )
    write(
        "carriers.csv",
        "techs,inputs,power\ngas,carrier_out,1\nhomes,carrier_in,x\nline,carrier_in,1\nline,carrier_out,1",
    )
    write("sites.csv", "nodes,techs,lifetime\nNA,gas,5\nb,homes,5")
    write("load.csv", hourly([1, 2]))
    text = """
    data_tables:
      kinds: {table: kinds.csv, rows: techs, columns: inputs}
      carriers: {table: carriers.csv, rows: [techs, inputs], columns: carriers}
      sites: {table: sites.csv, rows: [nodes, techs], columns: inputs}
      load: {table: load.csv, rows: timesteps, add_dims: {techs: homes, inputs: sink_use_equals}}
    """
    source = read_source(write("model.yaml", text))
    assert list(rows(source, "active")) == ["NA gas", "NA line", "b homes", "b line"]
    assert (rows(source, "link_from"), rows(source, "one_way")) == ({"line": "NA"}, {"line": False})


def test_a_zero_among_carriers_means_no_and_yaml_replaces_the_list():
    entry, content = "rows: techs, columns: carriers, add_dims.inputs: carrier_in", "techs,heat,coal\ngas,0,1\nhomes,1,"
    with pytest.warns(ModelWarning, match="0 and false are read as no"):
        carriers = rows(table(entry, content), "carrier_in")
    assert [key for key in carriers if key.startswith("a ")] == ["a gas coal", "a homes power", "a line power"]


def test_a_misspelt_technology_or_node_is_flagged():
    with pytest.warns(ModelWarning, match="data for `gass`, which is left out.* Did you mean `gas`"):
        assert "lifetime" not in table("rows: techs, columns: inputs", "techs,lifetime\ngass,1").inputs.tables
    with (
        pytest.warns(ModelWarning, match="`A` and `a` are different labels"),
        pytest.warns(ModelWarning, match="adds the node `A`.* Did you mean `a`"),
    ):
        table("rows: [nodes, techs], columns: inputs", "nodes,techs,lifetime\nA,gas,1")


@pytest.mark.parametrize("hours", [3, 40])
@pytest.mark.parametrize("order", [1, -1])
def test_tables_that_do_not_overlap_lose_nothing_in_any_order(hours, order):
    entries = [
        "data_tables.x: {table: x.csv, rows: timesteps, add_dims: {techs: gas, inputs: flow_out_eff}}",
        "data_tables.y: {table: y.csv, rows: timesteps, add_dims: {techs: homes, nodes: a, inputs: flow_out_eff}}",
    ]
    header, *lines = hourly(range(100, 100 + hours)).splitlines()
    files = {"x.csv": hourly(range(hours)), "y.csv": "\n".join([header, *lines[::-1]])}
    source = town("\n".join(entries[::order]) + "\ntechs.line.flow_out_eff: 0.5", load=[1] * hours, files=files)
    gas, homes, line = list(range(hours)), list(range(100, 100 + hours)), [0.5] * hours
    assert series(source, "flow_out_eff") == gas + homes + line + gas + line


def test_a_later_table_wins_only_where_it_has_values():
    later = "data_tables.x: {table: x.csv, rows: timesteps, add_dims: {techs: homes, inputs: sink_use_equals}}"
    with pytest.warns(
        ModelWarning, match=r"x takes precedence over data_tables.load.*01:00:00\] from 1.0 to 7.0, and 17"
    ):
        source = town(later, load=[1] * 20, files={"x.csv": hourly(["", *[7] * 18, ""])})
    assert series(source, "sink_use_equals") == [1, *[7] * 18, 1]


def test_long_series_are_held_without_an_index_entry_for_each_value():
    domain = town(load=range(500)).inputs.tables["sink_use_equals"].domain
    assert (domain.tail, domain.columns["techs"].size) == ("timesteps", 1)


def test_a_repeated_time_in_a_long_series_is_refused_by_line():
    assert "load.csv, line 32" in refusal(town, load=hourly(range(30)) + "2030-01-01T03:00,5\n")


def test_data_frames_stand_in_for_files():
    times = pd.date_range("2030-01-01", periods=20, freq="h")
    frames = {
        "load": pd.DataFrame({"value": np.arange(20)}, times),
        "mixed": pd.DataFrame({"lifetime": [5, None], "include_storage": [None, False]}, ["gas", "homes"]),
    }
    text = "data_tables: {load.table: load, t: {table: mixed, rows: techs, columns: inputs}}"
    source = town(text, data_table_dfs=frames)
    assert (series(source, "sink_use_equals"), labels(source, "timesteps")) == (list(range(20)), list(times))
    assert (rows(source, "lifetime"), rows(source, "include_storage")) == ({"gas": 5}, {"homes": False})
    assert frames["mixed"].index.name is None
    assert "must be a pandas DataFrame" in refusal(town, text, data_table_dfs=frames | {"load": [1]})
