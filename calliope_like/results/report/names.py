"""Tells from a label what it probably stands for, such as wind power from `wind_ppl` or `PWRWONFJI01`.

This chooses colours, the order of a stack, and what is shown first or in which row. It changes no number.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache


@dataclass(frozen=True, slots=True)
class Kind:
    """A kind of technology, and how models spell it."""

    name: str
    shades: tuple[str, ...]  # the customary colour, then others for further technologies of this kind
    stems: str  # each is found anywhere in a label
    words: str = ""  # each must be a whole word of the label
    codes: str = ""  # each is a whole word, or is found anywhere in a label that is written in capitals
    makes_only_power: bool = False


# In the order of a stack, from the axis outwards.
KINDS = (
    Kind("nuclear", ("#c2569b", "#dc93c1", "#8f3470"), "nuclear uranium", "lwr", "nuc urn", True),
    Kind(
        "coal",
        ("#3d3d42", "#6b6b73", "#1c1c20", "#94949c", "#55505e"),
        "coal lignite igcc peat",
        "lig",
        "coa",
    ),
    Kind(
        "oil",
        ("#8a5a44", "#b58a73", "#5e3a2a", "#d1b09c"),
        "diesel petrol gasoline kerosene crude",
        "foil loil fueloil lightoil genset",
        "oil dsl hfo lfo gsl",
    ),
    Kind(
        "gas",
        ("#e07b39", "#f2a977", "#b3531a", "#f7cbaa", "#8a3f12"),
        "ccgt ocgt ngcc scgt methane natgas",
        "ng lng chp",
        "gas ngs ccg ocg",
    ),
    Kind("waste", ("#9a9550", "#c2be85"), "waste landfill", "was", "msw"),
    Kind("biomass", ("#5a9e4b", "#93c787", "#37702c", "#bfe0b6"), "biomass biogas bagasse wood", "", "bio"),
    Kind("geothermal", ("#b5402f", "#d98172"), "geotherm", "", "geo", True),
    Kind("hydro", ("#2a62ad", "#5f8fd0", "#173e75", "#9dbbe4"), "hydro", "ror dam", "hyd", True),
    Kind("ocean", ("#1b7f8c", "#5fb0ba"), "tidal", "wave ocean", "wav", True),
    Kind(
        "wind",
        ("#5bb8dc", "#2b8fb5", "#a3dbef", "#1a6b8a", "#7fd0cf"),
        "wind onshore offshore",
        "",
        "wnd won wof win",
        True,
    ),
    Kind(
        "solar",
        ("#f6c825", "#fae07f", "#d9a400", "#fdeeb3", "#b38600"),
        "solar photovolt",
        "pv",
        "sol spv csp",
        True,
    ),
    Kind("hydrogen", ("#38b59b", "#86d6c5", "#1f7f6b"), "hydrogen electroly fuelcell", "h2"),
    Kind("battery", ("#8e6bbf", "#bba3de", "#634394"), "batter", "bess batt bat"),
    Kind("heat pump", ("#d9605a", "#eb9d99"), "heat_pump heatpump", "ashp gshp"),
    Kind("load", ("#7d8591", "#a9b0ba", "#565c66"), "demand consumer", "load"),
)
_BY_NAME = {kind.name: kind for kind in KINDS}
FALSE_FRIENDS = re.compile("boiler|window", re.IGNORECASE)  # these hold `oil` and `wind`
ELECTRICITY = re.compile(r"elec|elc|power|strom|(?<![a-z])el(?![a-z])|ele(?![a-z])", re.IGNORECASE)
# The labels that a menu opens on if it has no electricity: the main emission, and money among classes of cost.
USUAL_LABEL = re.compile(r"co2|monetary", re.IGNORECASE)


def _split_words(label: str) -> list[str]:
    """Return the words of a label in lower case. `gasCC_2` has `gas` and `cc`, and `H2` stays one word."""
    return [word.lower() for word in re.findall(r"[Hh]2|[A-Z]?[a-z]+|[A-Z]+(?![a-z])", label)]


@lru_cache(maxsize=4096)
def guess_kind(label: str) -> Kind | None:
    """Return the kind of technology that a label names, or None if it names none.

    A stem counts before a word, and a word before a code. Of two stems the longer counts, so `hydrogen` is not hydro.
    """
    label = FALSE_FRIENDS.sub(lambda match: "_" * len(match[0]), label)
    stems = [(len(stem), kind.name) for kind in KINDS for stem in kind.stems.split() if stem in label.lower()]
    if stems:
        return _BY_NAME[max(stems)[1]]
    for word in _split_words(label):
        for kind in KINDS:
            if word in kind.words.split() or word in kind.codes.split():
                return kind
    if not label.isupper():
        return None
    # Such labels are mostly made of codes of three letters, so a code at a multiple of three is the likeliest.
    places = [(label.find(code.upper()), kind.name) for kind in KINDS for code in kind.codes.split()]
    found = [(place % 3 != 0, place, name) for place, name in places if place >= 0]
    return _BY_NAME[min(found)[2]] if found else None


def rank_in_stack(label: str) -> int:
    """Return a key for sorting that puts fuels next to the axis, then renewables, then whatever has no known kind."""
    kind = guess_kind(label)
    return len(KINDS) if kind is None else KINDS.index(kind)


def rate_choice(choice: Iterable[str], suppliers: Iterable[str]) -> int:
    """Return how likely a modeller is to look first at this choice of labels, which `suppliers` deliver.

    Electricity rates highest. It is known by its name and, since that may be any code, by wind, solar, hydro and
    nuclear plants among its suppliers. The level at which they feed in thus comes before the one after the grid.
    """
    choice = list(choice)
    kinds = {kind.name for kind in map(guess_kind, suppliers) if kind is not None and kind.makes_only_power}
    is_named = any(ELECTRICITY.search(label) or USUAL_LABEL.search(label) for label in choice)
    return len(kinds) + 2 * is_named
