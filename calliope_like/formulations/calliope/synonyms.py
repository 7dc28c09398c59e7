"""The inputs that people mean when they write a name of Calliope 0.6, or an everyday word."""

import re

# Whole names.
SYNONYMS = {
    "parent": "base_tech",
    "type": "base_tech",
    "resource": "source_use_max",
    "resource_unit": "source_unit",
    "resource_eff": "source_eff",
    "capacity_factor": "source_use_max",
    "demand": "sink_use_equals",
    "load": "sink_use_equals",
    "efficiency": "flow_out_eff",
    "energy_eff": "flow_out_eff",
    "parasitic_eff": "flow_out_parasitic_eff",
    "energy_cap_min_use": "flow_out_min_relative",
    "energy_ramping": "flow_ramping",
    "capacity": "flow_cap_max",
    "max_capacity": "flow_cap_max",
    "capex": "cost_flow_cap",
    "capital_cost": "cost_flow_cap",
    "investment_cost": "cost_flow_cap",
    "opex": "cost_om_annual",
    "fixed_cost": "cost_om_annual",
    "marginal_cost": "cost_flow_out",
    "variable_cost": "cost_flow_out",
    "cost_om_prod": "cost_flow_out",
    "cost_om_con": "cost_flow_in",
    "interest_rate": "cost_interest_rate",
    "discount_rate": "cost_interest_rate",
}
# Words within names.
RENAMED_WORDS = {"energy_cap": "flow_cap", "resource_area": "area_use", "resource_cap": "source_cap"}


def input_meant_by(name: str) -> str:
    """Return the name that Calliope 0.7 has for what `name` says, or `name` itself if none is known."""
    if name.lower() in SYNONYMS:
        return SYNONYMS[name.lower()]
    return re.sub("|".join(RENAMED_WORDS), lambda word: RENAMED_WORDS[word[0]], name)
