"""Adds to a variant's math those features of the other variant that a model has data for.

A feature is the other variant's own math file, and sometimes one from `math/osemosys/mixtures` that fits it in. They
become part of the model's `base` math, so a model without such data is not touched.
"""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any

from calliope_like.formulations.osemosys import names
from calliope_like.formulations.osemosys.reader import choose_config
from calliope_like.formulations.osemosys.survey import Survey, survey_source
from calliope_like.language.layering import merge_trees
from calliope_like.language.math import INPUT_SECTIONS, Layer
from calliope_like.readers.data_tables import NAMES
from calliope_like.readers.entries import DEFINITIONS
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.math_files import ON_TOP, Library, formulation_layer, priority, shipped_layer
from calliope_like.readers.request import ReadRequest

# For each variant, the names that it lacks, and the files under math/osemosys that any one of them brings in.
FEATURES: dict[str, dict[tuple[str, ...], tuple[str, ...]]] = {
    names.STANDARD: {
        names.MODE_LIMITS: ("muio/modes", "mixtures/standard_modes"),
        names.USER_CONSTRAINTS: ("muio/user_constraints",),
        names.CAPACITY_INPUTS: ("muio/capacity_inputs",),
        names.ACTIVITY_CHANGE: ("muio/activity_change", "mixtures/standard_activity_change"),
        names.STORAGE_CYCLES: ("muio/storage_cycles",),
    },
    names.MUIO: {
        names.TARGETS: ("standard/targets",),
        names.EXOGENOUS_EMISSIONS: ("standard/exogenous_emissions", "mixtures/muio_exogenous_emissions"),
        names.CHARGE_RATES: ("standard/charge_rates", "mixtures/muio_charge_rates"),
        names.STORAGE_DISCOUNTING: ("standard/storage_discounting",),
        names.DEPRECIATION: ("standard/depreciation",),
    },
}
# Data with one of these and nothing on financing was made for a model file from before OSeMOSYS 1.0 and MUIO 5.
OLDER_MIXTURES = {names.STANDARD: names.MODE_LIMITS, names.MUIO: (*names.TARGETS, *names.EXOGENOUS_EMISSIONS)}
FINANCING = ("DiscountRateIdv", *names.ANNUITY_FACTORS)
RATE_BY_TECHNOLOGY = ("standard/storage_discounting", "mixtures/no_financing", "mixtures/rate_by_technology")


def _data_entries(layer: Layer) -> Iterator[tuple[str, Any]]:
    """Yield the name and the entry of each dimension and input in a layer, which may not have been validated."""
    for section in ("dimensions", *INPUT_SECTIONS):
        entries = layer.content.get(section)
        if isinstance(entries, Mapping):
            yield from entries.items()


def _declared_by_user(request: ReadRequest) -> dict[str, Any]:
    """Return the dimensions and inputs that the user's math declares. To set only a default is not to declare one."""
    applied = priority(request.config)
    layers = [layer for name, layer in request.library.items() if name.removesuffix(ON_TOP) in applied]
    entries = (item for layer in layers for item in _data_entries(layer))
    return {name: entry for name, entry in entries if not (isinstance(entry, Mapping) and set(entry) == {"default"})}


def _names_in_model_file(request: ReadRequest) -> set[str]:
    """Return the inputs that a model's `data_definitions` and data tables give."""
    found = set(request.definition.get(DEFINITIONS) or ())
    for matrix in request.tables.read():
        found.update(matrix.labels(NAMES).dropna().unique())
    return found


def _files_for_older_data(variant: str, used: set[str]) -> list[str]:
    """Return the files that give a mixture the meaning that it has in most model files without DiscountRateIdv."""
    is_standard = variant == names.STANDARD
    files = []
    if is_standard:
        files += ["mixtures/older_storage", "mixtures/older_checks"]
    else:
        files += ["mixtures/no_financing", *FEATURES[variant][names.EXOGENOUS_EMISSIONS]]
    if is_standard or not used.isdisjoint(names.TARGETS):
        files.append("mixtures/older_target")
    if is_standard or not used.isdisjoint(names.DEPRECIATION):
        files.append("mixtures/older_depreciation")
    return files


def _choose_files(variant: str, source: Survey, used: set[str]) -> list[str]:
    """Return the math files to add, in order. `used` has the names of the source and of the model file."""
    files = [file for feature, needed in FEATURES[variant].items() if not used.isdisjoint(feature) for file in needed]
    # Only the source tells which model file the data was made for. What a model file adds changes no other meaning.
    if not source.used.isdisjoint(OLDER_MIXTURES[variant]) and source.named.isdisjoint(FINANCING):
        files += _files_for_older_data(variant, used)
    if source.has_rate_by_technology:
        files += RATE_BY_TECHNOLOGY
    return files


def add_mixtures(formulation: Formulation, request: ReadRequest) -> Library:
    """Return a model's math files, with a `base` that has the features that its data needs.

    What the user's own math declares is left to that math, and a `base` of the user's is left as it is.
    """
    if "base" in request.library:
        return request.library
    base = formulation_layer(formulation.math["base"][0], formulation)
    own = _declared_by_user(request)
    known = dict(_data_entries(base)) | own
    source = Survey()
    if (path := request.path_in("source")) is not None:
        source = survey_source(path, known, choose_config(path, request.path_in("otoole_config")))
    if isinstance(own.get("DiscountRate"), Mapping) and "dims" in own["DiscountRate"]:
        source.has_rate_by_technology = False
    used = source.used | (_names_in_model_file(request) - known.keys())
    files = _choose_files(formulation.name, source, used)
    if not files:
        return request.library
    content = reduce(merge_trees, (shipped_layer(f"osemosys/{file}").content for file in files), base.content)
    return request.library | {"base": Layer(base.name, content, shipped=True)}
