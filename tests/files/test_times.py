import datetime
import re

import pandas as pd
import pytest

from calliope_like.errors import ModelError, ModelWarning, Place
from calliope_like.files.times import parse_times, report_gaps

pytestmark = pytest.mark.filterwarnings("error")
EXPECTED = [datetime.datetime(2030, 2, 1, 0), datetime.datetime(2030, 2, 13, 15, 30)]


def line(row):
    return Place("load.csv", row + 2)


@pytest.mark.parametrize(
    "labels",
    [
        ["2030-02-01", " 2030-02-13 15:30 "],
        ["2030-02-01T00:00:00Z", "2030-02-13T15:30:00.000+00:00"],
        ["2030-02-01 00:00+01:00", "2030-02-13 15:30+0100"],
        ["2030-02-01 00:00 UTC", "2030-02-13 15:30 UTC"],
        ["2030-02-01 0000+01:00", "2030-02-13 1530+01:00"],
        ["20300201T0000", "20300213T1530"],
        ["2030/2/1 0:00", "2030/2/13 15:30"],
        ["01/02/2030 00:00", "13/02/2030 15:30"],
        ["2/1/30 12:00 AM", "2/13/30 3:30 PM"],
        ["31.01.2030 24:00", "13.02.2030 15:30:00"],
        ["1-Feb-30", "Wed, February 13th, 2030 15:30"],
        [47515, "47527.645833333"],  # 130 years of 365 days, 33 days more to 1 January 2030, and 31 to February
        [datetime.date(2030, 2, 1), datetime.datetime(2030, 2, 13, 15, 30)],
        pd.DatetimeIndex(EXPECTED).to_numpy(),
        pd.DatetimeIndex(EXPECTED).tz_localize("UTC"),
    ],
)
def test_spellings_that_leave_no_doubt_need_no_setting(labels):
    assert list(parse_times(labels)) == EXPECTED


def test_each_row_gets_the_time_of_its_label():
    labels = pd.Categorical(["2030-02-13 15:30", "2030-02-01", "2030-02-13 15:30"])
    assert list(parse_times(labels)) == [EXPECTED[1], EXPECTED[0], EXPECTED[1]]
    assert len(parse_times([])) == 0


def test_a_pattern_matches_loosely_and_lets_iso_labels_through():
    assert list(parse_times(["from 01/02/2030 00.00 h", "2030-02-13 15:30:00"], "%d/%m/%Y %H.%M")) == EXPECTED


def test_a_pattern_with_a_zone_keeps_the_time_on_the_clock():
    assert list(parse_times(["01/02/2030 00:00+0100", "13/02/2030 15:30+0100"], "%d/%m/%Y %H:%M%z")) == EXPECTED


def test_doubt_about_day_and_month_offers_patterns_that_work():
    labels = ["01/01/2030 00:00", "01/02/2030 00:00"]
    with pytest.raises(ModelError, match=r"line 3: `01/02/2030 00:00`.*config.init.datetime_format") as error:
        parse_times(labels, origin=line)
    day_first, month_first = re.findall(r'"(.*?)"', str(error.value))
    assert parse_times(labels, day_first)[1] == datetime.datetime(2030, 2, 1)
    assert parse_times(labels, month_first)[1] == datetime.datetime(2030, 1, 2)


@pytest.mark.parametrize(
    ("labels", "format", "cause"),
    [
        (["2030-01-01", None], "ISO8601", "line 3: the date or time is missing"),
        (["2030-01-01", "2030-02-30"], "ISO8601", "line 3: `2030-02-30` is not a date or time"),
        (["now"], "ISO8601", "`now` is not a date"),
        (["9999-01-01"], "ISO8601", "`9999-01-01` is not a date"),
        (["13/01/2030", "01/13/2030"], "ISO8601", "line 3: .* in another order"),
        (["2030-03-31 01:00+01:00", "2030-03-31 03:00+02:00"], "ISO8601", "line 3: .* not in the time zone of"),
        (["2030-01-01 01:00Z", "2030-01-01 02:00"], "ISO8601", "line 3: .* not in the time zone of"),
        (["1 Jan 2030"], "%d/%m/%Y", "line 2: `1 Jan 2030` does not match `config.init.datetime_format"),
        (["1 Jan 2030"], "%Q", "cannot be read with `config.init.datetime_format"),
    ],
)
def test_a_fault_is_refused_with_its_line_and_cause(labels, format, cause):
    with pytest.raises(ModelError, match=cause):
        parse_times(labels, format, line)


def test_a_gap_in_an_even_series_is_reported():
    labels = [f"2030-01-01 {hour:02}:00" for hour in (0, 1, 2, 5, 6, 7)]
    with pytest.warns(ModelWarning, match="line 5: the times are 1 h apart, but jump from .* 2 are missing"):
        report_gaps(parse_times(labels), line)


def test_steps_of_many_lengths_are_no_gaps(recwarn):
    report_gaps(parse_times([f"2030-01-01 {hour:02}:00" for hour in (0, 1, 3, 6, 12)]), line)
    assert not recwarn
