"""Makes a large MESSAGEix scenario, and shows how time and memory grow with it.

    python benchmarks/message_scenario.py                    # build a tenth and the whole, each in its own process
    python benchmarks/message_scenario.py --solve            # solve them too
    python benchmarks/message_scenario.py --write big.xlsx   # save the whole as a workbook

The whole has 12 regions, 300 technologies and 14 periods, with up to 8 vintages alive. Technologies come in sectors of
30: a chain of 10 stages, with 3 competing technologies in each. All use the first sector's power, which is traded,
and share one emission budget, with offsets.
The data is made in memory, so the figures leave reading aside.
"""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.backend.solver import Solver
from calliope_like.compiler.compiler import Compiler
from calliope_like.formulations.message.workbook import write_workbook
from calliope_like.language.layering import merge_layers
from calliope_like.readers.draft import Draft
from calliope_like.readers.math_files import shipped_layer
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet

STAGES, RIVALS, STEP, FIRST_YEAR, PAST_PERIODS = 10, 3, 5, 2025, 3
SECTOR = STAGES * RIVALS
USUAL = {"mode": "standard", "time": "year", "time_origin": "year", "time_dest": "year"}


def _column(labels: Any, count: int) -> pd.Categorical:
    """Columns stay coded, so that making the data takes less memory than building from it."""
    return (
        pd.Categorical.from_codes(np.zeros(count, np.int8), [labels]) if np.isscalar(labels) else pd.Categorical(labels)
    )


def _technologies(regions: list[str], count: int, random: np.random.Generator) -> pd.DataFrame:
    number = np.arange(count)
    kinds = pd.DataFrame({"sector": number // SECTOR, "stage": number % SECTOR // RIVALS, "rival": number % RIVALS})
    kinds["technology"] = pd.Categorical([f"tech_{item:03}" for item in number])
    kinds["life"] = random.choice([30, 35, 38, 40], count)
    placed = pd.DataFrame({"node_loc": pd.Categorical(regions)}).merge(kinds, how="cross")
    return placed.assign(luck=random.uniform(0.8, 1.2, len(placed)))


def scenario(technologies: int = 300, regions: int = 12, periods: int = 14) -> Source:
    """Return the scenario as a reader would. `technologies` is a multiple of 30."""
    math = merge_layers([shipped_layer("message/base")])
    draft, random = Draft(math), np.random.default_rng(0)

    def add(name: str, rows: pd.DataFrame, value: Any = True, **fixed: Any) -> None:
        dims = math.components[name].dims or ()
        columns = {
            dim: _column(fixed[dim] if dim in fixed else rows.get(dim, USUAL.get(dim)), len(rows)) for dim in dims
        }
        draft.add(name, columns, np.broadcast_to(value, len(rows)), "generated")

    def product(rows: pd.DataFrame, stage: Any) -> Any:
        goods = [f"good_{item}" for item in range(technologies // RIVALS)]
        return pd.Categorical.from_codes(rows.sector * STAGES + stage, goods)

    names = [f"region_{item:02}" for item in range(regions)]
    years = FIRST_YEAR + STEP * np.arange(-PAST_PERIODS, periods)
    horizon, one = years[PAST_PERIODS:], pd.DataFrame(index=[0])
    add("cat_year", one, type_year="firstmodelyear", year=FIRST_YEAR)
    add("interestrate", pd.DataFrame({"year": years}), 0.05)
    add("map_node", pd.DataFrame({"node": names}), node_parent="World")
    add("cat_emission", one, type_emission="GHG", emission="CO2")

    placed = _technologies(names, technologies, random)
    vintages = placed.merge(pd.DataFrame({"year_vtg": years}), how="cross")
    alive = vintages.merge(pd.DataFrame({"year_act": horizon}), how="cross")
    alive = alive[(alive.year_vtg <= alive.year_act) & (alive.year_act - alive.year_vtg < alive.life)]
    alive = alive.assign(node_origin=alive.node_loc, node_dest=alive.node_loc)
    learning = (1 - 0.005 * vintages.rival) ** (vintages.year_vtg - FIRST_YEAR)
    add("technical_lifetime", vintages, vintages.life)
    add("inv_cost", vintages, 300 * (1 + vintages.rival) * vintages.luck * learning)
    add("historical_new_capacity", vintages[(vintages.year_vtg < FIRST_YEAR) & (vintages.rival == 0)], 4.0)
    add("fix_cost", alive, 10 * alive.luck)
    add("var_cost", alive, 20 / (1 + alive.rival) / alive.luck)
    add("capacity_factor", alive, 0.9 - 0.1 * alive.rival)
    emitters = alive[alive.rival < 2]
    add("emission_factor", emitters, 1 - 0.6 * emitters.rival, emission="CO2")

    later = alive[alive.stage > 0]
    efficiency = 1.1 - 0.001 * (later.year_vtg - FIRST_YEAR) - 0.01 * later.rival
    add("input", later, efficiency, commodity=product(later, later.stage - 1), level="main")
    add("input", alive, 0.002, commodity="good_0", level="grid")
    add("output", alive, 1.0, commodity=product(alive, alive.stage), level="main")
    add("output", alive, 0.1, commodity="heat", level="waste")

    # The power of each region's first stage reaches its own grid, or at a loss that of the next region.
    lines = pd.DataFrame({"node_loc": names, "neighbour": np.roll(names, 1)})
    lines = lines.merge(pd.DataFrame({"year_act": horizon}), how="cross")
    lines = lines.assign(technology="grid", year_vtg=lines.year_act, commodity="good_0")
    for mode, target, arrives in (("standard", lines.node_loc, 1.0), ("export", lines.neighbour, 0.95)):
        add("input", lines, 1.0, mode=mode, node_origin=lines.node_loc, level="main")
        add("output", lines, arrives, mode=mode, node_dest=target, level="grid")

    # Dear offsets keep the budget within reach at any size.
    offsets = lines.assign(technology="offset")
    add("output", offsets, 1.0, node_dest=offsets.node_loc, commodity="heat", level="waste")
    add("var_cost", offsets, 500.0)
    add("emission_factor", offsets, -1.0, emission="CO2")

    yearly = placed.merge(pd.DataFrame({"year_act": horizon}), how="cross")
    add("growth_activity_up", yearly[yearly.rival > 0], 0.08)
    add("initial_activity_up", yearly[yearly.rival > 0], 2.0)
    users = yearly[(yearly.stage == STAGES - 1) & (yearly.rival == 0)]
    need = 50 * users.luck * 1.01 ** (users.year_act - FIRST_YEAR)
    add(
        "demand",
        users,
        need,
        node=users.node_loc,
        year=users.year_act,
        commodity=product(users, STAGES - 1),
        level="main",
    )
    budget = 0.4 * STAGES * need.sum() / periods
    add("bound_emission", one, budget, node="World", type_emission="GHG", type_tec="all", type_year="cumulative")
    return Source("message", draft.finish(), math, {"init": {}, "build": {}, "solve": {}})


@contextmanager
def _measured(figures: dict[str, float], stage: str, baseline: float) -> Iterator[None]:
    """Record the time of a block, and the most memory that the process has held by its end, above `baseline`."""
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    figures[f"{stage}, wall s"] = time.perf_counter() - wall
    figures[f"{stage}, CPU s"] = time.process_time() - cpu
    figures[f"{stage}, peak MB"] = _peak_megabytes() - baseline


def _peak_megabytes() -> float:
    import resource  # not on Windows, where the generator still works

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def measure(technologies: int, solve: bool) -> dict[str, float]:
    """Memory is counted from the peak of a warm-up on a tiny scenario, so it includes the inputs."""
    tiny = scenario(SECTOR, regions=2, periods=2)
    Solver(Compiler(tiny.math, tiny.inputs, {}).problem()).solve()
    baseline, source = _peak_megabytes(), scenario(technologies)
    flows = sum(source.inputs.tables[name].domain.count for name in ("input", "output"))
    figures: dict[str, float] = {"rows of input and output": flows}
    with _measured(figures, "build", baseline):
        problem = Compiler(source.math, source.inputs, {}).problem()
        solver = Solver(problem)
    figures["non-zeros"] = sum(rows.matrix.nnz for rows in problem.constraints.values())
    if solve:
        with _measured(figures, "solve", baseline):
            solution = solver.solve()
        if solution.status != "optimal":
            sys.exit(f"The solve ended as {solution.status}.")
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--technologies", type=int, default=300, help="of the whole; a multiple of 300 to compare")
    parser.add_argument("--solve", action="store_true", help="solve as well as build")
    parser.add_argument("--write", metavar="FILE", help="save the scenario as a workbook, and measure nothing")
    parser.add_argument("--one", action="store_true", help="measure only that size, and print JSON")
    options = parser.parse_args()
    if options.technologies <= 0 or options.technologies % (SECTOR if options.write or options.one else 10 * SECTOR):
        parser.error("--technologies must be a multiple of 30, and of 300 to compare with a tenth")
    if options.write:
        write_workbook(scenario(options.technologies), TableSet(), options.write)
    elif options.one:
        print(json.dumps(measure(options.technologies, options.solve)))
    else:
        command = [sys.executable, __file__, "--one", *["--solve"] * options.solve, "--technologies"]
        runs = (
            subprocess.run([*command, str(size)], stdout=subprocess.PIPE, text=True, check=True)
            for size in (options.technologies // 10, options.technologies)
        )
        tenth, whole = (json.loads(run.stdout.splitlines()[-1]) for run in runs)
        print(f"{'':26}{'a tenth':>14}{'the whole':>14}{'ratio':>8}")
        for name, small in tenth.items():
            digits = 2 if name.endswith(" s") else 0
            print(f"{name:26}{small:14,.{digits}f}{whole[name]:14,.{digits}f}{whole[name] / small:8.1f}")


if __name__ == "__main__":
    main()
