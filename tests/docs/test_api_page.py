"""The API reference has every public name, and no other."""

import re
from pathlib import Path

import calliope_like as cl

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
LISTED = {name for names in re.findall(r"^<!-- api: (.+) -->$", PAGE, re.MULTILINE) for name in names.split()}
LINES = (ROOT / "tests" / "public_interface.txt").read_text(encoding="utf-8").splitlines()
PUBLIC = {line for line in LINES if re.fullmatch(r"[\w.]+", line)}
# `Model.backend.shadow_prices` is on record through its members.
HOLDERS = {name.rpartition(".")[0] for name in PUBLIC}


def test_only_public_names_are_listed():
    assert sorted(LISTED - PUBLIC - HOLDERS) == []


def test_each_public_name_is_listed_itself_or_with_its_class():
    # A module has no entry of its own, and neither has a second path to something that `calliope_like` exports.
    names = {name for name in PUBLIC - HOLDERS if not set(name.split(".")[1:]) & set(cl.__all__)}
    assert {name for name in names if not {name, name.rpartition(".")[0]} & LISTED} == set()
