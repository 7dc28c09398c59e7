"""Converts a model with all its overrides and scenarios.

Each override and each scenario is converted as a whole model, a variant. An override is then what differs between its
variant and the plain model, and a scenario stays a list of overrides if those still add up to its variant.
"""

import warnings
from pathlib import Path

from calliope_like.errors import ModelError, ModelWarning, located, place_of, warn
from calliope_like.files.yaml import load_yaml
from calliope_like.formulations.calliope.conversion.changes import leads_to, override_between
from calliope_like.formulations.calliope.conversion.folder import Folder
from calliope_like.formulations.calliope.conversion.from_dev import FromDev
from calliope_like.formulations.calliope.conversion.from_v06 import FromV06
from calliope_like.formulations.calliope.older import releases
from calliope_like.readers.definition import Tree, apply_overrides, apply_templates, branch, override_names, section
from calliope_like.readers.formulation import Converted, Formulation
from calliope_like.readers.notices import list_some

Converter = FromV06 | FromDev
Variant = tuple[str, ...]  # the overrides that make it


def _choose_converter(raw: Tree, path: Path, folder: Folder) -> Converter | None:
    if releases.is_of_0_6(raw):
        return FromV06(path, folder)
    definition = apply_templates(apply_overrides(raw, None, None, str(path))[0], str(path))
    init = branch(definition, "config", "init")
    release = releases.release_of(init)
    if init.get(releases.SETTING) is None:
        with warnings.catch_warnings(action="ignore", category=ModelWarning):  # the summary names the release
            release, _ = releases.detect_release(definition, str(path))
    return FromDev(path, release, folder) if release < releases.CURRENT else None


def _warn_left_out(name: str, kind: str, raw: Tree, error: ModelError) -> None:
    cause = f"`{name}` is left out of the {kind}, since the model cannot be read with just that: {error.args[0]}"
    warn(located(place_of(raw, kind, name), cause), name="not_converted")


def _convert_variants(converter: Converter, raw: Tree, origin: str) -> tuple[list[Variant], dict[str, Variant]]:
    """Convert the plain model and each variant that can be read. Return the variants, and that of each scenario."""
    converter.add(apply_overrides(raw, None, None, origin)[0])
    variants: list[Variant] = [()]
    scenarios: dict[str, Variant] = {}
    for kind in ("overrides", "scenarios"):
        for name in section(raw, kind):
            try:
                variant = (name,) if kind == "overrides" else tuple(override_names(name, raw, origin))
                if variant not in variants:
                    chosen = raw | {"scenarios": {}} if kind == "overrides" else raw  # they may share a name
                    converter.add(apply_overrides(chosen, name, None, origin)[0])
                    variants.append(variant)
            except ModelError as error:
                _warn_left_out(name, kind, raw, error)
                continue
            if kind == "scenarios":
                scenarios[name] = variant
    return variants, scenarios


def _with_scenarios(definitions: dict[Variant, Tree], scenarios: dict[str, Variant]) -> tuple[Tree, list[str]]:
    """Return the plain model with its overrides and scenarios, and the scenarios that needed a new override."""
    base = definitions[()]
    overrides = {variant[0]: override_between(base, new) for variant, new in definitions.items() if len(variant) == 1}
    written, joined = {}, []
    for name, variant in scenarios.items():
        parts = list(variant)
        if not overrides.keys() >= {*parts} or not leads_to(base, overrides, parts, definitions[variant]):
            parts = [f"all_of_{name}"]
            while parts[0] in overrides or parts[0] in scenarios:
                parts[0] += "_"
            overrides[parts[0]] = override_between(base, definitions[variant])
            joined.append(name)
        written[name] = parts
    return base | {"overrides": overrides, "scenarios": written}, joined


def _describe_portability(beyond: dict[Variant, list[str]], scenarios: dict[str, Variant]) -> str:
    """Say whether Calliope 0.7.0 has all that the model and its variants need."""
    if beyond[()]:
        return f"cannot give this optimum, as it lacks {' and '.join(beyond[()])}"
    named = {variant[0]: variant for variant in beyond if len(variant) == 1} | scenarios
    if others := [name for name, variant in named.items() if beyond[variant]]:
        reasons = dict.fromkeys(reason for name in others for reason in beyond[named[name]])
        return f"has all that it needs, except with {list_some(others)}: it lacks {' and '.join(reasons)}"
    return "has all that it needs"


def convert_model(calliope: Formulation, path: Path) -> Converted | None:
    """Return the files of a model in the spelling of 0.7.0, or None if it is not of an earlier release."""
    raw, folder = calliope.complete(load_yaml(path), path.parent), Folder()
    if (converter := _choose_converter(raw, path, folder)) is None:
        return None
    variants, scenarios = _convert_variants(converter, raw, str(path))
    converted = dict(zip(variants, converter.finish(), strict=True))
    definition, joined = _with_scenarios({variant: tree for variant, (tree, _) in converted.items()}, scenarios)
    folder.add_definition(definition, f"Converted from {path.name}, a model of Calliope {converter.release}.")
    facts = {"Read as": f"Calliope {converter.release}"}
    if definition["overrides"]:
        facts["Kept"] = f"{len(definition['overrides']) - len(joined)} override(s) and {len(scenarios)} scenario(s)"
        facts["Unchecked"] = "mixes of overrides that are not a scenario, such as --scenario a,b"
    if joined:
        facts["Joined"] = f"{list_some(joined)} into one override each, as their parts no longer add up"
    beyond = {variant: reasons for variant, (_, reasons) in converted.items()}
    facts["Upstream"] = f"Calliope 0.7.0 {_describe_portability(beyond, scenarios)}"
    return Converted(folder.files, facts)
