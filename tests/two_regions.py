"""The numbers of a small system with storage and a link, which is solved here and by PyPSA.

`benchmarks/differential/pypsa_planning.py` prints PyPSA's optima for it. This module imports nothing, so that it can
be read in PyPSA's environment too.
"""

HOURS = 8
STEPS = [2030, 2035, 2045, 2050]
STEP_YEARS = [5, 10, 5, 5]
DISCOUNT_RATE = 0.04
INTEREST = 0.06

DEMAND = {"coast": [30, 28, 35, 44, 50, 58, 52, 36], "hills": [12, 10, 16, 22, 20, 28, 30, 18]}
DEMAND_GROWTH = [1.0, 1.15, 1.4, 1.5]
SUN = [0, 0.1, 0.55, 0.9, 0.8, 0.35, 0, 0]
WIND = [0.7, 0.55, 0.2, 0.1, 0.15, 0.3, 0.45, 0.8]

# For each technology its lifetime, and in each step the price of a unit of power.
LIFETIME = {"gas": 20, "solar": 15, "wind": 20, "battery": 10, "line": 40}
PRICE = {
    "gas": [700e3, 700e3, 750e3, 750e3],
    "solar": [900e3, 700e3, 450e3, 400e3],
    "wind": [1900e3, 1700e3, 1500e3, 1450e3],
    "battery": [900e3, 600e3, 350e3, 300e3],
    "line": [300e3, 300e3, 300e3, 300e3],
}
OLD_GAS = [40, 40, 0, 0]
MOST_NEW_WIND = 45
FUEL_PRICE = [55, 60, 70, 80]
EMISSION_RATE = 0.4
EMISSION_BUDGET = 300
BATTERY_HOURS = 3
BATTERY_EFFICIENCY = 0.92

# For each future its probability, and its factors on the wind and on the price of fuel.
FUTURES = {"usual": (0.6, 1.0, 1.0), "calm": (0.3, 0.6, 1.2), "crisis": (0.1, 0.8, 3.0)}
RISK_AVERSION = 0.5
RISK_LEVEL = 0.8
