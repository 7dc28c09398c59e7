"""Lays parts of a formulation's math over a study's own: its results and its report, and what front ends add to data.

Where the study has a name itself, that is what the borrowed parts read. A part that would need a variable or a
constraint which the study lacks, or has over other dimensions, is left out.
"""

from collections.abc import Iterable
from typing import Any

from calliope_like.language.layering import merge_trees
from calliope_like.language.math import Component, Math
from calliope_like.language.references import mentioned_by, words_in

RESULT_SECTIONS = ("global_expressions", "postprocessed")
# Borrowing one of these would change the problem.
OF_THE_PROBLEM = ("variables", "constraints", "piecewise_constraints", "objectives")
REPORT_SETTINGS = ("unit_fallbacks", "stand_in_colors")


class Borrower:
    """Works out what can be taken from the formulation's math, `known`, to go with the study's, `own`."""

    def __init__(self, own: Math, known: Math) -> None:
        self.own = own
        self.known = known
        self._parts = {**known.components, **known.functions}
        self._available: dict[str, bool] = {}

    def is_available(self, name: str) -> bool:
        """Return whether a word of the formulation's math keeps its meaning beside the study's."""
        if name not in self._available:
            self._available[name] = True  # for a name that is reached again on the way
            self._available[name] = self._find_out(name)
        return self._available[name]

    def _find_out(self, name: str) -> bool:
        part = self._parts.get(name)
        if part is None:  # a label, a built-in function or an argument
            return True
        if name in self.own.components:
            return self._can_stand_in(self.own.components[name], part)
        if name in self.own.inactive or part.section in OF_THE_PROBLEM:
            return False
        return all(map(self.is_available, _needs(part)))

    def _can_stand_in(self, theirs: Component, ours: Component) -> bool:
        if "dimensions" in (theirs.section, ours.section):
            return theirs.section == ours.section and self.own.root(theirs.name) == self.known.root(ours.name)
        if ours.section in ("constraints", "objectives") or theirs.section in ("constraints", "objectives"):
            is_same_kind = theirs.section == ours.section
        else:
            is_same_kind = (theirs.section == "sets") == (ours.section == "sets") and (
                theirs.is_input or not ours.is_input
            )
        return is_same_kind and set(theirs.dims or ()) == set(ours.dims or ())

    def with_needs(self, names: Iterable[str]) -> dict[str, Any]:
        """Return math that defines those of `names` that the study lacks, and all that they need in turn."""
        taken = set()
        waiting = list(names)
        while waiting:
            name = waiting.pop()
            if name in self._parts and name not in taken and name not in self.own.components:
                taken.add(name)
                waiting += _needs(self._parts[name])
        content: dict[str, Any] = {}
        for name, part in self._parts.items():
            if name in taken:
                key = next(key for key in self.known.merged[part.section] if key == name)  # it knows its place
                content.setdefault(part.section, {})[key] = self.known.merged[part.section][name]
        return content

    def results(self) -> dict[str, Any]:
        """Return math with every result and every chart of the formulation that fits the study."""
        names = [name for name in self.known.section(*RESULT_SECTIONS) if self.is_available(name)]
        report = {}
        for key, entry in self.known.merged.get("report", {}).items():
            if key in self.known.report and (fitted := self._fitted_entry(entry)):
                report[key] = fitted
                names += words_in(str(fitted))
        content = self.with_needs(filter(self.is_available, names))
        settings = {key: value for key, value in self.known.settings.items() if key in REPORT_SETTINGS}
        if foresight := self._foresight():
            settings["foresight"] = foresight
        if settings:
            content["settings"] = settings
        return content | {"report": report} if report else content

    def _foresight(self) -> dict[str, Any] | None:
        """Return the formulation's settings for limited foresight, if the study has the years that they speak of."""
        rules = dict(self.known.settings.get("foresight") or {})
        names = [rules[key] for key in ("dimension", "period_length") if key in rules]
        if not rules or "foresight" in self.own.settings or not all(name in self.own.components for name in names):
            return None
        if "fixed" in rules:
            rules["fixed"] = [name for name in rules["fixed"] if name in self.own.section("variables")]
        return rules

    def _fitted_entry(self, entry: dict[str, Any]) -> dict[str, Any] | None:
        """Return an entry of the report without the parts that cannot be had, or None if nothing is left of it."""

        def fits(value: Any) -> bool:
            return all(map(self.is_available, words_in(str(value))))

        if not all(fits(entry.get(key, "")) for key in ("result", "per", "where", "by")):
            return None
        fitted = {key: value for key, value in entry.items() if key not in ("links", "ends") or fits(entry["links"])}
        result = self.known.components.get(entry.get("result", ""))
        if result is not None and result.unit:  # the study's own variable of that name has no unit
            fitted.setdefault("unit", result.unit)
        if "parts" in entry:
            fitted["parts"] = {name: text for name, text in entry["parts"].items() if fits(text)}
        return fitted if fitted.get("parts", True) else None


def _needs(part: Component) -> set[str]:
    """Return the words that a component depends on."""
    needs = mentioned_by(part) | set(part.dims or ()) | {part.labels_of or part.name}
    return needs - {part.name, *part.arguments}


def front_end_math(own: Math, front_end: Math) -> dict[str, Any]:
    """Return math that derives each input which the study expects from a front end, in case its data lacks it.

    `front_end` is the formulation's math, with those derivations as its last layer.
    """
    borrower = Borrower(own, front_end)
    content: dict[str, Any] = {}
    for section, entries in front_end.layers[-1].content.items():
        if section == "rename":
            continue
        for name, entry in entries.items():
            theirs, ours = own.components.get(name), front_end.components[name]
            is_expected = theirs is not None and theirs.section == section and not theirs.is_derived
            if is_expected and borrower.is_available(name) and all(map(borrower.is_available, _needs(ours))):
                derivation = {key: front_end.merged[section][name][key] for key in entry if key != "dims"}
                content = merge_trees(content, {section: {name: derivation}})
                content = merge_trees(borrower.with_needs(_needs(ours)), content)
    return content
