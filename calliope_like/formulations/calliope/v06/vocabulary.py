"""The keys of Calliope 0.6, and which kinds of technology take them."""

SUPPLIES = frozenset({"supply", "supply_plus"})
CONVERTERS = frozenset({"conversion", "conversion_plus"})
PRODUCERS = SUPPLIES | CONVERTERS
STORES = frozenset({"storage", "supply_plus"})
LINKS = frozenset({"transmission"})
DEMANDS = frozenset({"demand"})
PLANTS = PRODUCERS | STORES
PARENTS = PLANTS | LINKS | DEMANDS
TIERS = ("in", "in_2", "in_3", "out", "out_2", "out_3")
SENSES = {"min": ">=", "max": "<=", "equals": "=="}


def _with_senses(name: str, parents: frozenset[str]) -> dict[str, frozenset[str]]:
    return {f"{name}_{sense}": parents for sense in SENSES}


# For each key under `constraints`, the parents that take it.
CONSTRAINTS: dict[str, frozenset[str]] = {
    **_with_senses("energy_cap", PLANTS | LINKS),
    **_with_senses("storage_cap", STORES),
    **_with_senses("energy_cap_per_storage_cap", STORES),
    **_with_senses("resource_cap", frozenset({"supply_plus"})),
    **_with_senses("resource_area", SUPPLIES),
    **_with_senses("units", PLANTS),
    **dict.fromkeys(("energy_cap_per_unit", "energy_cap_scale", "energy_eff", "energy_prod"), PLANTS | LINKS),
    **dict.fromkeys(("energy_cap_min_use", "energy_ramping", "export_cap", "export_carrier"), PLANTS),
    **dict.fromkeys(("charge_rate", "storage_cap_per_unit", "storage_initial", "storage_loss"), STORES),
    **dict.fromkeys(("storage_discharge_depth", "storage_time_max"), frozenset({"storage"})),
    **dict.fromkeys(("resource", "resource_scale", "resource_unit", "force_resource"), SUPPLIES | DEMANDS),
    **dict.fromkeys(("resource_area_per_energy_cap", "resource_min_use"), SUPPLIES),
    **dict.fromkeys(("parasitic_eff", "resource_eff", "resource_cap_equals_energy_cap"), frozenset({"supply_plus"})),
    **dict.fromkeys(("energy_eff_per_distance", "one_way"), LINKS),
    "resource_area_equals": SUPPLIES | DEMANDS,
    "lifetime": PLANTS | LINKS,
    "energy_con": PARENTS - SUPPLIES,
    "carrier_ratios": frozenset({"conversion_plus"}),
    "force_asynchronous_prod_con": LINKS | {"storage"},
}
SYSTEMWIDE = tuple(f"{name}_{sense}_systemwide" for name in ("energy_cap", "units") for sense in ("max", "equals"))
FLAGS = (
    "energy_prod",
    "energy_con",
    "force_resource",
    "one_way",
    "resource_cap_equals_energy_cap",
    "force_asynchronous_prod_con",
)
TEXTS = ("resource_unit", "export_carrier")
RESOURCE_UNITS = {"energy": "absolute", "energy_per_cap": "per_cap", "energy_per_area": "per_area"}

# For each key of a cost class, the parents that take it.
COSTS: dict[str, frozenset[str]] = {
    **dict.fromkeys(("energy_cap", "purchase", "interest_rate", "depreciation_rate"), PLANTS | LINKS),
    **dict.fromkeys(("om_annual", "om_annual_investment_fraction", "om_prod"), PLANTS | LINKS),
    **dict.fromkeys(("energy_cap_per_distance", "purchase_per_distance"), LINKS),
    "export": PLANTS,
    "om_con": PRODUCERS | DEMANDS,
    "storage_cap": STORES,
    "resource_area": SUPPLIES,
    "resource_cap": frozenset({"supply_plus"}),
}

# The keys that can come from a file, each with what Calliope 0.6 puts in a gap.
SERIES_DEFAULTS = {
    **dict.fromkeys(("resource", "om_con", "om_prod", "export", "storage_loss", "force_resource"), 0.0),
    **dict.fromkeys(("energy_eff", "parasitic_eff", "resource_eff", "energy_con", "energy_prod"), 1.0),
    "carrier_ratios": 1.0,
    "energy_ramping": float("nan"),
}

# What a model has before its own files are laid over it. An override can remove it with `_REPLACE_`.
DEFAULTS = {"run": {"objective_options": {"cost_class": {"monetary": 1}}}}
SECTIONS = ("model", "run", "tech_groups", "techs", "locations", "links", "group_constraints")
MODEL_KEYS = (
    "name",
    "calliope_version",
    "timeseries_data_path",
    "timeseries_data",
    "timeseries_dateformat",
    "subset_time",
    "time",
    "random_seed",
    "group_share",
    "reserve_margin",
    "file_allowed",
)
RUN_KEYS = (
    "mode",
    "backend",
    "bigM",
    "cyclic_storage",
    "ensure_feasibility",
    "objective",
    "objective_options",
    "operation",
    "spores_options",
    "relax_constraint",
    "solver",
    "solver_io",
    "solver_options",
    "save_logs",
    "zero_threshold",
)
