"""Words the units of the math, such as `cost / energy`, in those that `config.init.units` gives, such as `EUR/MWh`."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from calliope_like.errors import nearest, warn
from calliope_like.readers.source import Source

WORD = re.compile(r"[^\W\d]\w*")
FOR_OTHER_LABELS = "default"
SHARE = "fraction"  # the unit of a statistic that people read in per cent


def _read_fallbacks(source: Source) -> dict[str, str]:
    """Return, for some quantities of the math, the common one whose unit they take if they have none of their own."""
    return dict(source.math.settings.get("unit_fallbacks") or {})


class Units:
    """The units of one model. Each quantity has one unit, or a mapping with a unit for each of some labels."""

    def __init__(self, source: Source) -> None:
        given = source.config["init"].get("units") or {}
        self._given: dict[str, Any] = {str(name): unit for name, unit in given.items() if unit}
        self._fallbacks = _read_fallbacks(source)

    def _find(self, quantity: str, labels: Iterable[str]) -> str | None:
        """Return the unit of a quantity at these labels, or None if the model states none."""
        for name in (quantity, self._fallbacks.get(quantity, quantity)):
            unit = self._given.get(name)
            if isinstance(unit, Mapping):
                by_label = {str(label): text for label, text in unit.items() if text}
                unit = next((by_label[key] for key in (*labels, FOR_OTHER_LABELS) if key in by_label), None)
            if unit:
                return str(unit)
        if quantity == "energy" and (power := self._find("power", labels)) and power.endswith("W"):
            return f"{power}h"
        return None

    def word(self, unit: str, labels: Iterable[str] = ()) -> str:
        """Return `unit` with the model's own unit in place of each quantity that has one.

        `labels` are those that the values belong to, such as the commodity that is chosen in a menu.
        """
        labels = tuple(labels)

        def replace_quantity(match: re.Match[str]) -> str:
            own = self._find(match[0], labels) or match[0]
            is_divisor = unit[: match.start()].rstrip().endswith("/")
            return f"({own})" if is_divisor and re.search(r"[/*· ]", own) else own

        worded = WORD.sub(replace_quantity, unit)
        return unit if worded == unit else worded.replace(" / ", "/")


def warn_of_unknown_quantities(source: Source) -> None:
    """Warn of each key of `config.init.units` that stands for no quantity of the math, as a misspelt one would."""
    quantities = {word for part in source.math.parts for word in WORD.findall(part.unit)}
    known = quantities | set(_read_fallbacks(source).values())
    for name in source.config["init"].get("units") or ():
        if name not in known:
            shown = sorted({word for entry in source.math.report.values() for word in WORD.findall(entry.unit)})
            hint = nearest(str(name), known) or f" The report uses: {', '.join(shown or sorted(known))}."
            warn(
                f"The unit of `{name}` has no effect, since the math has no such quantity.{hint}", name="setting_unused"
            )
