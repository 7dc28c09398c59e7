"""Prints PyPSA's optima for the system in `tests/two_regions.py`. The tests of pathways and futures hold them.

Run it with the Python of an environment that has PyPSA 1.0 or later:

python benchmarks/differential/pypsa_planning.py
"""

import logging
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))

import two_regions as data


def vintage(tech, step):
    """Return the attributes of what can be built in a step. Its annuity is for the modelled hours only."""
    lifetime = data.LIFETIME[tech]
    annuity = data.INTEREST / (1 - (1 + data.INTEREST) ** -lifetime)
    return {
        "p_nom_extendable": True,
        "build_year": data.STEPS[step],
        "lifetime": lifetime,
        "capital_cost": data.PRICE[tech][step] * annuity * data.HOURS / 8760,
    }


def make_network(step_count):
    """Return the system over its first steps. With one step, it is a network without investment periods."""
    network = pypsa.Network()
    network.set_snapshots(range(data.HOURS))
    if step_count > 1:
        network.set_investment_periods(data.STEPS)
        network.investment_period_weightings["years"] = data.STEP_YEARS
        network.investment_period_weightings["objective"] = [
            sum((1 + data.DISCOUNT_RATE) ** (data.STEPS[0] - year) for year in range(first, first + years))
            for first, years in zip(data.STEPS, data.STEP_YEARS, strict=True)
        ]

    def series(by_step, by_hour):
        return pd.Series(np.outer(by_step[:step_count], by_hour).ravel(), network.snapshots)

    every_step, every_hour = np.ones(step_count), np.ones(data.HOURS)
    network.add("Carrier", "gas", co2_emissions=data.EMISSION_RATE)
    for node, demand in data.DEMAND.items():
        network.add("Bus", node)
        network.add("Load", node, bus=node, p_set=series(data.DEMAND_GROWTH, demand))
    gas = {"bus": "coast", "carrier": "gas", "marginal_cost": series(data.FUEL_PRICE, every_hour)}
    network.add("Generator", "gas old", p_nom=1, p_max_pu=series(data.OLD_GAS, every_hour), **gas)
    for step, year in enumerate(data.STEPS[:step_count]):
        sun, wind = series(every_step, data.SUN), series(every_step, data.WIND)
        network.add("Generator", f"gas {year}", **gas, **vintage("gas", step))
        network.add("Generator", f"solar {year}", bus="hills", p_max_pu=sun, **vintage("solar", step))
        network.add(
            "Generator",
            f"wind {year}",
            bus="coast",
            p_max_pu=wind,
            p_nom_max=data.MOST_NEW_WIND,
            **vintage("wind", step),
        )
        network.add("Link", f"line {year}", bus0="coast", bus1="hills", p_min_pu=-1, **vintage("line", step))
        network.add(
            "StorageUnit",
            f"battery {year}",
            bus="hills",
            max_hours=data.BATTERY_HOURS,
            efficiency_store=data.BATTERY_EFFICIENCY,
            efficiency_dispatch=data.BATTERY_EFFICIENCY,
            cyclic_state_of_charge=True,
            cyclic_state_of_charge_per_period=True,
            **vintage("battery", step),
        )
    return network


def with_budget(network):
    """Limit the emissions of all years together."""
    network.add(
        "GlobalConstraint", "budget", carrier_attribute="co2_emissions", sense="<=", constant=data.EMISSION_BUDGET
    )
    return network


def with_futures(network, is_averse=False):
    """Give the network its futures, which differ in the wind and in the price of fuel."""
    network.set_scenarios({name: probability for name, (probability, _, _) in data.FUTURES.items()})
    for table, tech, factor in (
        (network.generators_t.p_max_pu, "wind", 1),
        (network.generators_t.marginal_cost, "gas", 2),
    ):
        for future, name in table.columns:
            if name.startswith(tech):
                table[future, name] *= data.FUTURES[future][factor]
    if is_averse:
        network.set_risk_preference(alpha=data.RISK_LEVEL, omega=data.RISK_AVERSION)
    return network


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    steps = len(data.STEPS)
    print("PyPSA", pypsa.__version__)
    for title, network in {
        "one step": make_network(1),
        "pathways": make_network(steps),
        "pathways with a budget": with_budget(make_network(steps)),
        "futures": with_futures(make_network(1)),
        "futures, averse to risk": with_futures(make_network(1), is_averse=True),
        "pathways and futures": with_futures(make_network(steps)),
        "pathways and futures, averse to risk": with_futures(make_network(steps), is_averse=True),
    }.items():
        _, status = network.optimize(multi_investment_periods=network.has_periods, log_to_console=False)
        print(f"{title}: {status} {network.objective:.6f}")
