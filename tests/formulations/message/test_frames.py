"""A scenario as data frames, and registering without message_ix. `test_scripts.py` has the rest, with message_ix."""

import sys

import pandas as pd
import pytest
from message_toy import math

import calliope_like as cl
from calliope_like.formulations.message.frames import read_frames


@pytest.fixture
def frames():
    sets = {"node": ["NA"], "year": ["100", "90"], "level": ["lake"], "level_storage": ["lake"]}
    rates = pd.DataFrame({"value": [0.1, 0.0], "year": ["100", "90"], "unit": "-"})
    return {name: pd.DataFrame({name: labels}) for name, labels in sets.items()} | {"interestrate": rates}


def test_sets_and_parameters_are_read_by_their_columns(frames):
    inputs = read_frames(frames | {"demand": pd.DataFrame(), "drate": frames["interestrate"]}, math(), "here")
    assert set(inputs.tables) == {"interestrate", "level_storage"}
    assert inputs.frame("interestrate").to_numpy().tolist() == [[90, 0], [100, 0.1]]
    assert inputs.frame("level_storage")["level"].tolist() == ["lake"]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"year": ["90"], "node": ["NA"], "value": [1]}, r"is over \[year, node\], but must be over \[year\]"),
        ({"value": [1]}, r"is over \[\], but must be over \[year\]"),
        ({"year": ["90"]}, "is a set, but a parameter in the math"),
        ({"year": ["80"], "value": [1]}, "`80` is not a member of year"),
    ],
)
def test_a_frame_that_does_not_fit_is_refused(frames, columns, cause):
    with pytest.raises(cl.ModelError, match=f"here: .*interestrate.*{cause}"):
        read_frames(frames | {"interestrate": pd.DataFrame(columns)}, math(), "here")


def test_registering_without_message_ix_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "message_ix", None)
    with pytest.raises(cl.ModelError, match="pip install message_ix"):
        cl.register_with_message_ix()
