import sys

import numpy as np
import pandas as pd
import pytest
from yaml_models import hourly, labels, refusal, rows, series, town

from calliope_like.errors import ModelWarning
from calliope_like.readers.load import reconfigure

DAYS = "data_tables.days: {table: days.csv, rows: datesteps, add_dims.inputs: days}\nconfig.init.time_cluster: days"


def over_time(name, tech="gas"):
    return f"data_tables.{name}: {{table: {name}.csv, rows: timesteps, add_dims: {{techs: {tech}, inputs: {name}}}}}\n"


def clustered(*days, **options):
    lines = "".join(f"2030-01-0{date},2030-01-0{day}\n" for date, day in enumerate(days, 1))
    return town(DAYS, load=hourly(range(8), step=12), files={"days.csv": "datesteps,day\n" + lines}, **options)


def test_a_step_lasts_until_the_next_and_the_last_repeats():
    source = town(load="timesteps,v\n2030-01-01 03:00,1\n2030-01-01 00:00,2\n2030-01-01 00:30,3")
    assert series(source, "sink_use_equals") == [2, 3, 1]
    assert (series(source, "timestep_resolution"), series(source, "timestep_weights")) == ([0.5, 2.5, 2.5], [1, 1, 1])


def test_a_lone_step_lasts_an_hour():
    with pytest.warns(ModelWarning, match="only one timestep"):
        assert series(town(load=[5]), "timestep_resolution") == [1]


def test_a_model_needs_timesteps():
    assert "at least one input over `timesteps`" in refusal(town, "data_tables.load._REPLACE_: null")


def test_given_step_weights_are_replaced_with_a_notice():
    with pytest.warns(ModelWarning, match="`timestep_weights` is ignored"):
        assert series(town("data_definitions.timestep_weights: 4"), "timestep_weights") == [1, 1]


def test_a_gap_in_demand_is_named():
    with pytest.warns(ModelWarning, match="1 gap.*techs=homes, timesteps=2030-01-01 01:00"):
        assert len(labels(town(load=[1, "", 3]), "timesteps")) == 3


def test_times_follow_the_stated_format():
    source = town(load="timesteps,v\n02/01/2030 00.00,1\n02/01/2030 06.00,2", datetime_format="%d/%m/%Y %H.%M")
    assert labels(source, "timesteps") == [pd.Timestamp(2030, 1, 2), pd.Timestamp(2030, 1, 2, 6)]
    assert "load.csv, line 3" in refusal(town, load="timesteps,v\n2030-01-01,1\nnoon,2")


@pytest.mark.parametrize(
    ("ends", "kept"),
    [
        (["2030-01-31", "2030-01-31"], [2, 3]),
        (["2030-02", "2030-02"], [4, 5]),
        (["2030-01-30 12:00", "2030-01-31 00:00"], [1, 2]),
        ([2030, 2030], [0, 1, 2, 3, 4, 5]),
    ],
)
def test_a_subset_of_time_includes_the_whole_period_of_each_end(ends, kept):
    source = town(load=hourly(range(6), "2030-01-30", 12), subset={"timesteps": ends})
    assert series(source, "sink_use_equals") == kept


@pytest.mark.parametrize(
    ("setting", "fault"),
    [
        ("subset.timesteps: [2031-01-01, 2031-01-02]", "The data runs from 2030-01-01"),
        ("subset.timesteps: [2030-01-01]", "first and last label"),
        ("subset.timesteps: [2030-01-01, 2030-02-31]", "`2030-02-31` is not a date"),
        ("subset.techs: [gass]", "Did you mean `gas`?"),
        ("resample.timesteps: often", "not a length of time"),
        ("resample.timesteps: 1ns", "would give more than"),
        ("resample.nodes: 2h", "only a dimension of dates or times"),
        ("time_cluster: days", "no input `days`"),
        ("time_cluster: base_tech", "must be over `datesteps` alone"),
        ("time_cluster: 2", "cannot choose 2 days from 1"),
    ],
)
def test_a_setting_that_does_not_fit_the_data_is_refused_by_line(setting, fault):
    message = refusal(town, f"config.init.{setting}")
    assert message.startswith("model.yaml, line 3: config.init.")
    assert fault in message


def test_a_subset_of_nodes_drops_loose_links():
    assert list(rows(town(subset={"nodes": ["a"], "costs": ["x"], "techs": None}), "active")) == ["a gas", "a homes"]
    with pytest.warns(ModelWarning, match="no such dimension.* Did you mean `nodes`"):
        town(subset={"node": ["a"]})


@pytest.mark.parametrize("repeats", [1, 8])
def test_resampling_uses_each_inputs_method_and_skips_what_is_missing(repeats):
    values = [1, 3, "", 5, "", ""] * repeats
    names = ["flow_out_eff", "export_max"]
    files = {f"{name}.csv": hourly(values) for name in names}
    with pytest.warns(ModelWarning, match="only the first value of `export_max`"):
        source = town(
            "".join(map(over_time, names)), load=[1, 2, 3, 4, 5, 6] * repeats, files=files, resample={"timesteps": "2H"}
        )
    assert series(source, "sink_use_equals") == [3, 7, 11] * repeats
    assert series(source, "flow_out_eff") == [2, 5] * repeats
    assert series(source, "export_max") == [1, 5] * repeats
    assert series(source, "timestep_resolution") == [2, 2, 2] * repeats


def test_bins_start_at_midnight_and_a_short_one_is_named():
    with pytest.warns(ModelWarning, match="only 1 h of the 2 h from 2030-01-01 00:00"):
        source = town(load=hourly([1, 2, 3], "2030-01-01 01:00"), resample={"timesteps": "2h"})
    assert series(source, "sink_use_equals") == [1, 5]


def test_a_finer_rule_says_that_it_leaves_gaps():
    with pytest.warns(ModelWarning, match="1 of the 3 steps of `30min` hold no data"):
        town(resample={"timesteps": "30min"})


def test_clustering_keeps_the_representative_days_with_their_weights():
    source = clustered(3, 1, 3, 3)
    first, second = pd.Timestamp("2030-01-01 12:00"), pd.Timestamp("2030-01-03 12:00")
    assert series(source, "sink_use_equals") == [0, 1, 4, 5]
    assert series(source, "timestep_weights") == [1, 1, 3, 3]
    assert series(source, "timestep_resolution") == [12] * 4
    assert (series(source, "timestep_cluster"), labels(source, "clusters")) == ([0, 0, 1, 1], [0, 1])
    assert series(source, "cluster_first_timestep") == [True, False, True, False]
    assert rows(source, "lookup_cluster_last_timestep") == {"2030-01-01 00:00:00": first, "2030-01-03 00:00:00": second}
    assert series(source, "lookup_datestep_cluster") == [1, 0, 1, 1]
    assert series(source, "lookup_datestep_last_cluster_timestep") == [second, first, second, second]


@pytest.mark.parametrize(
    ("days", "notice"),
    [
        ((1, 1, 1), "`2030-01-04` have timesteps but no representative"),
        ((1, 1, 1, 1, 1), "`2030-01-05` are outside the timesteps, but still count"),
        ((1, 1, 1, 9), "no timesteps on the representative day.*2030-01-09"),
    ],
)
def test_a_mapping_that_does_not_fit_the_timesteps_is_noticed(days, notice):
    with pytest.warns(ModelWarning, match=notice):
        clustered(*days)


def test_tsam_chooses_a_real_day_for_each_kind_of_day():
    pytest.importorskip("tsam")
    # Three low days and four high ones; the medoid of each group is the day at its middle level.
    levels = [10, 50, 11, 53, 51, 15, 51]
    source = town(load=hourly(np.outer(levels, [1, 2, 3, 2]).ravel(), step=6), time_cluster=2)
    days = sorted(zip(series(source, "sink_use_equals")[::4], series(source, "timestep_weights")[::4], strict=True))
    assert days == [(11, 3), (51, 4)]
    assert series(source, "lookup_datestep_cluster") == [0, 1, 0, 1, 1, 0, 1]


def test_choosing_days_says_what_it_lacks(monkeypatch):
    monkeypatch.setitem(sys.modules, "tsam", None)
    assert 'pip install "tsam' in refusal(town, load=range(48), time_cluster=1)
    assert "steps are missing on `2030-01-02`" in refusal(town, load=range(30), time_cluster=1)
    assert "no input varies" in refusal(town, load=[1] * 48, time_cluster=1)


def test_a_model_can_be_subset_and_resampled_again():
    source = town(load=range(48), resample={"timesteps": "2h"})
    again = reconfigure(source, subset={"timesteps": ["2030-01-02", "2030-01-02"]}, resample={"timesteps": "12h"})
    assert series(again, "sink_use_equals") == [sum(range(24, 36)), sum(range(36, 48))]
    assert series(again, "timestep_resolution") == [12, 12]
    assert again.runtime["resample"] == {"timesteps": "12h"}
    assert series(reconfigure(again, name="same"), "sink_use_equals") == series(again, "sink_use_equals")
    assert len(labels(source, "timesteps")) == 24
    assert "cannot be undone" in refusal(reconfigure, again, resample={"timesteps": None})


def test_clustering_can_be_added_but_not_changed():
    with pytest.warns(ModelWarning, match="`days` is not an input"):
        plain = clustered(1, 1, 3, 3, time_cluster=None)
    source = reconfigure(plain, time_cluster="days")
    assert series(reconfigure(source, name="same"), "timestep_weights") == [2, 2, 2, 2]
    assert "already clustered" in refusal(reconfigure, source, time_cluster=None)
    assert "its time cannot change" in refusal(reconfigure, source, resample={"timesteps": "1D"})
