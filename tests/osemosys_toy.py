"""A small OSeMOSYS model as the text of a data file, for either variant, with any statement replaced."""

import itertools

import calliope_like as cl

YEARS = "2020 2021 2022"


def yearly(*rows, years=YEARS):
    """Records with the same value in each year: `"R COAL 3"` is `R COAL 2020 3`, `R COAL 2021 3`, ..."""
    parts = [row.rpartition(" ") for row in rows]
    return "\n".join(f"{index} {year} {value}" for index, _, value in parts for year in years.split())


def base(years):
    """Coal, sun, and a dear backstop that needs no investment, meet a demand by day and by night."""
    return {
        "REGION": "R",
        "YEAR": years,
        "TIMESLICE": "DAY NIGHT",
        "TECHNOLOGY": "COAL SUN BACK",
        "FUEL": "POWER HEAT",
        "EMISSION": "CO2",
        "MODE_OF_OPERATION": "1 2",
        "YearSplit": yearly("DAY 0.6", "NIGHT 0.4", years=years),
        "DiscountRate": "R 0.08",
        "SpecifiedAnnualDemand": " ".join(f"R POWER {year} {10 + 2 * n}" for n, year in enumerate(years.split())),
        "SpecifiedDemandProfile": yearly("R POWER DAY 0.7", "R POWER NIGHT 0.3", years=years),
        "OutputActivityRatio": yearly("R COAL POWER 1 1", "R SUN POWER 1 1", "R BACK POWER 1 1", years=years),
        "CapacityFactor": yearly("R SUN DAY 0.5", "R SUN NIGHT 0", years=years),
        "CapacityToActivityUnit": "R COAL 2 R SUN 3",
        "OperationalLife": "R COAL 5 R SUN 2",
        "ResidualCapacity": "R COAL 2020 1",
        "CapitalCost": yearly("R COAL 20", "R SUN 9", years=years),
        "FixedCost": yearly("R COAL 0.7", years=years),
        "VariableCost": yearly("R COAL 1 3", "R BACK 1 40", years=years),
        "EmissionActivityRatio": yearly("R COAL CO2 1 0.9", years=years),
    }


def storage(sun):
    """A store in two seasons of two kinds of day in three parts. `sun` has a digit for each: tenths of full sun."""
    cells = list(itertools.product("12", "12", "123"))
    slices = ["S" + "".join(cell) for cell in cells]
    return {
        "TECHNOLOGY": "COAL SUN BACK PUMP",
        "STORAGE": "LAKE",
        "TIMESLICE": " ".join(slices),
        "SEASON": "1 2",
        "DAYTYPE": "1 2",
        "DAILYTIMEBRACKET": "1 2 3",
        **{
            name: " ".join(f"{label} {cell[part]} 1" for label, cell in zip(slices, cells, strict=True))
            for part, name in enumerate(["Conversionls", "Conversionld", "Conversionlh"])
        },
        "YearSplit": f"default {1 / 12} :=",
        "DaySplit": "default 0.02 :=",
        "DaysInDayType": yearly("1 1 5", "1 2 2", "2 1 4", "2 2 3"),
        "SpecifiedDemandProfile": f"default {1 / 12} :=",
        "CapacityFactor": yearly(*(f"R SUN {label} 0.{digit}" for label, digit in zip(slices, sun, strict=True))),
        "OutputActivityRatio": yearly("R SUN POWER 1 1", "R BACK POWER 1 1", "R PUMP POWER 2 1"),
        "InputActivityRatio": yearly("R PUMP POWER 1 1.1"),
        "TechnologyToStorage": "R PUMP LAKE 1 1",
        "TechnologyFromStorage": "R PUMP LAKE 2 1",
        "ResidualStorageCapacity": "default 0 :=",
        "OperationalLifeStorage": "R LAKE 4",
        "CapitalCostStorage": yearly("R LAKE 30"),
    }


def data(variant="standard", years=YEARS, **changes):
    """A change is the members of a set, the records of a parameter, `default ... := ...`, or None to leave it out."""
    lines = []
    for name, body in (base(years) | changes).items():
        keyword = "set" if name.isupper() else "param"
        name = "COMMODITY" if (name, variant) == ("FUEL", "muio") else name
        if body is not None:
            lines.append(f"{keyword} {name} {body if body.startswith('default') else ':= ' + body};\n")
    return "".join(lines)


def read(folder, variant="standard", extra_math=None, **changes):
    path = folder / "data.txt"
    path.write_text(data(variant, **changes))
    return cl.read(path, extra_math=extra_math)


def solved(model, **options):
    model.build()
    model.solve(solver_options={"mip_rel_gap": 0, "solver": "simplex"}, **options)
    return model


def rows(model, name):
    """The rows of a result that are not 0."""
    return {row[:-1]: row[-1] for row in model.table(name).itertuples(index=False, name=None) if abs(row[-1]) > 1e-9}
