"""One small model, written as each of Calliope 0.7.0.dev4 to dev7 would have it, that meets their differences."""

import textwrap
from pathlib import Path

SERIES = """
nodes,a,b,b,a
techs,homes,homes,pipe_users,mill
parameters,sink_use_equals,sink_use_equals,sink_use_equals,export_max
timesteps,,,,
2030-01-01 00:00,10,5,3,1
2030-01-01 01:00,30,8,4,3
2030-01-01 02:00,12,40,6,2
2030-01-01 03:00,14,22,9,6
2030-01-01 04:00,50,4,2,4
"""

MODEL = """
config:
  init: {{calliope_version: 0.7.0, {init}}}
  build: {{ensure_feasibility: true, {build}}}
templates:
  user: {{base_tech: demand}}
  bare: {{base_tech: supply, carrier_out: power}}
  priced:
    cost_flow_cap: {{data: 900, index: monetary, dims: costs}}
    cost_interest_rate: {{data: 0.05, index: monetary, dims: costs}}
    lifetime: 10
  burner: {{template: priced, base_tech: supply, carrier_out: power}}
  store:
    template: priced
    base_tech: storage
    carrier_in: power
    carrier_out: power
    flow_out_eff: 0.9
    cost_storage_cap: {{data: 300, index: monetary, dims: costs}}
{definitions}:
  fuel_limit: {{data: [95, 500], index: [1, 2], dims: tiers}}
{tables}:
  series: {{{table}: series.csv, rows: timesteps, columns: [nodes, techs, parameters]}}
techs:
  homes: {{template: user, carrier_in: power}}
  pipe_users: {{template: user, carrier_in: heat}}
  gas:
    template: burner
    flow_out_eff: 0.5
    fuel: fossil
    flow_cap_max: 25
    cost_flow_in: {{data: 1, index: monetary, dims: costs}}
    cost_om_annual: {{data: 500, index: monetary, dims: costs}}
  mill:
    template: burner
    carrier_export: power
    cap_method: integer
    integer_dispatch: true
    flow_cap_per_unit: 4
    purchased_units_max: 3
    flow_cap_min_systemwide: 6
    cost_export: {{data: -9, index: monetary, dims: costs}}
  diesel:
    template: burner
    cap_method: integer
    purchased_units_max: 1
    flow_cap_min: 70
    flow_cap_max: 90
    cost_purchase: {{data: 4000000, index: monetary, dims: costs}}
    cost_flow_out: {{data: 30, index: monetary, dims: costs}}
  oil:
    template: bare
    cost_flow_out: {{data: 18, index: monetary, dims: costs}}
    cost_om_annual: {{data: 7000, index: monetary, dims: costs}}
  boiler:
    template: burner
    carrier_out: heat
    cost_flow_out: {{data: 0.5, index: monetary, dims: costs}}
  cell: {{template: store, cyclic_storage: false, charge_limit: 3}}
  tank: {{template: store, storage_cap_max: 15}}
  duct:
    template: priced
    base_tech: transmission
    carrier_in: [power, heat]
    carrier_out: [power, heat]
    flow_out_eff: 0.95
    one_way: true
    {start}: a
    {end}: b
nodes:
  a.techs: {{homes: , gas: , mill: , boiler: , cell: , diesel: , oil: }}
  b.techs: {{homes: , pipe_users: , oil: , tank: }}
"""

MATH = """
constraints:
  fuel_cap:
    foreach: [tiers]
    where: "[1] in tiers AND fuel_limit"
    equations:
      - expression: sum(burnt, over=[nodes, techs]) <= fuel_limit
  early_limit:
    foreach: [nodes, techs, carriers, timesteps]
    where: base_tech{eq}storage AND NOT(timesteps{eq}get_val_at_index(timesteps=-1)) AND {has_gas}
    equations:
      - expression: flow_in <= default_if_empty(charge_limit, 5) + default_if_empty(purchased_units, 100)
  system_balance:
    sub_expressions:
      flow_export:
        - where: any(carrier_export, over=techs)
          expression: 1.1 * sum(flow_export, over=techs)
        - where: NOT any(carrier_export, over=techs)
          expression: "0"
global_expressions:
  burnt:
    foreach: [nodes, techs]
    where: fuel{eq}fossil AND {is_burner}
    equations:
      - expression: sum(source_use, over=timesteps)
"""

DECLARATIONS = """
dimensions.tiers.dtype: integer
parameters: {fuel_limit.default: .nan, charge_limit.default: .nan}
lookups.fuel.dtype: string
"""


def write_model(release, folder=Path()):
    """Write the model as the release `dev<release>` spells it, and return its path."""
    steps = "time_resample: 2h"
    settings = {
        4: {"init": f"{steps}, add_math: [own.yaml]", "build": "mode: plan"},
        5: {"init": steps, "build": "add_math: [own.yaml]"},
        6: {"init": steps, "build": "add_math: [own.yaml], mode: plan"},
        7: {"init": "resample.timesteps: 2h, math_paths.own: own.yaml, extra_math: [milp, own]", "build": ""},
    }
    model = MODEL.format(
        **settings[release],
        definitions="parameters" if release < 7 else "data_definitions",
        tables="data_sources" if release == 4 else "data_tables",
        table="source" if release == 4 else "data",
        start="from" if release < 6 else "link_from",
        end="to" if release < 6 else "link_to",
    )
    math = MATH.format(
        eq="=" if release < 7 else "==",
        has_gas="defined(techs=[gas, mill], within=nodes, how=all)",
        is_burner="inheritance(techs=priced)" if release < 6 else "source_use",
    )
    files = {"series.csv": SERIES, "own.yaml": math + DECLARATIONS * (release == 7), "model.yaml": model}
    for name, text in files.items():
        (folder / name).write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    return folder / "model.yaml"
