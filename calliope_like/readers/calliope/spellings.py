"""Rewrites the spellings of earlier Calliope releases. `load` calls it, and nothing after it knows of any release."""

from pathlib import Path

from calliope_like.errors import Key, located, place_of, warn
from calliope_like.readers.definition import Tree, merged
from calliope_like.readers.math_files import Library

RELEASE = "0.7"


def modernised(definition: Tree, folder: Path) -> tuple[Tree, Library]:
    """Return a definition in the spelling of Calliope 0.7.0, and any math that it needs to keep its meaning.

    `definition` has had its overrides, templates and keywords applied, and is not validated yet; `folder` is what its
    paths are relative to. The math joins the model's library, over `math_paths`, and is applied if it is `base` or
    the returned `config.init.extra_math` names it.
    """
    if "locations" in definition:
        place = place_of(definition, "locations")
        warn(located(place, "`locations` is the old name of `nodes`; please rename it."))
        rest = {key: value for key, value in definition.items() if key != "locations"}
        definition = merged({Key.at("nodes", place): definition["locations"]}, rest)
    init = config.get("init") if isinstance(config := definition.get("config"), dict) else None
    version = init.get("calliope_version") if isinstance(init, dict) else None
    if version is not None and not f"{version}.".startswith(f"{RELEASE}."):
        cause = f"the model is written for Calliope {version}, but is read as Calliope {RELEASE}."
        warn(located(place_of(init, "calliope_version"), cause))
    return definition, {}
