"""Chooses the colour of each series: the model's own, the customary one of its kind, or one from a palette."""

import re

import numpy as np

from calliope_like.results.report.frames import ALL, RUN
from calliope_like.results.report.names import Kind, guess_kind
from calliope_like.results.report.views import OTHER, Chart, View

PALETTE = (
    *("#3b74b8", "#e8923a", "#4aa564", "#cf4f4f", "#8e6bbf", "#3fb0b8", "#e3c13f", "#9a6b4f", "#dd7fb4", "#7f9a35"),
    *("#1f3f73", "#f4bd8a", "#9bd2a2", "#8a2d3b", "#c3addf", "#17706e", "#9fc4e8", "#5c5c70"),
)
# For labels of no known kind beside those of a known one. None of these can be taken for solar, wind or gas.
MUTED = (
    *("#c98a94", "#7f8fa9", "#a9b89a", "#9c6f8a", "#c7bfa8", "#5f7a76", "#e3bcc6"),
    *("#b7c2d6", "#77785a", "#6e5f80", "#a3c4bc", "#8a4a57", "#d8cde6", "#4d5a70"),
)
GREY = "#c4c9d1"


def _mix(colour: str, grey_level: int, share: float) -> str:
    """Mix a colour of the form `#rrggbb` with a `share` of black (0) or white (255). Any other is returned as it is."""
    if not re.fullmatch("#[0-9a-fA-F]{6}", colour):
        return colour
    return "#" + bytes(round((1 - share) * part + share * grey_level) for part in bytes.fromhex(colour[1:])).hex()


def customary_colour(label: str) -> str | None:
    """Return the colour of the kind of technology that a label names, or None if it names none."""
    kind = guess_kind(label)
    return None if kind is None else kind.shades[0]


def _list_options(kind: Kind | None, is_beside_kinds: bool) -> tuple[str, ...]:
    """Return the colours that suit a label of some kind, or of none, the best first."""
    if kind is None:
        return MUTED if is_beside_kinds else PALETTE
    lighter = (_mix(shade, 255, 0.3) for shade in kind.shades)
    darker = (_mix(shade, 0, 0.2) for shade in kind.shades)
    return (*kind.shades, *lighter, *darker)


class ColourPicker:
    """Gives a label one colour throughout a report, unless another label in the same view has it already."""

    def __init__(self) -> None:
        # For each dimension, the colour of each label, in order of first use.
        self._usual: dict[str | None, dict[str, str]] = {}

    def pick(self, chart: Chart, view: View) -> list[str]:
        """Return a colour for each series of a view. Of those that are new to the report, the largest picks first."""
        series = view.series
        sizes = dict(zip(series, np.abs(np.nan_to_num(view.values)).sum(axis=1), strict=True))
        chosen = {OTHER: GREY, "": PALETTE[0]}
        taken: set[str] = set()
        for name in series:
            if colour := chart.colours.get(name):
                chosen[name] = _mix(colour, 255, 0.45) if colour in taken else colour
                taken.add(colour)

        usual = self._usual.setdefault(chart.layout.series, {})
        ages = {name: age for age, name in enumerate(usual)}
        # Lines of several runs have the runs' names in theirs, and a run called `no_gas` is not gas.
        names_runs = chart.layout.kind == "line" and RUN in chart.menus and view.choice[0] == ALL
        kinds = {name: None if names_runs else guess_kind(name) for name in series}
        for name in sorted(sizes, key=lambda name: (ages.get(name, len(ages)), -sizes[name])):
            if name in chosen:
                continue
            options = _list_options(kinds[name], any(kinds.values()))
            if name in usual:
                options = (usual[name], *options)
            elif kinds[name] is None:  # prefer a colour that no other label has anywhere
                in_use = set(usual.values())
                options = tuple(sorted(options, key=lambda colour: colour in in_use))
            chosen[name] = next((colour for colour in options if colour not in taken), options[0])
            usual.setdefault(name, chosen[name])
            taken.add(chosen[name])
        return [chosen[name] for name in series]
