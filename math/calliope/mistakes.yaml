# Warnings for data that is valid and almost surely not what was meant. None of them changes a number.
#
# They have no `foreach`, so they cover whatever dimensions the data has. Each limit leaves room for values that are
# unusual but real, such as the efficiency of a heat pump.

functions:
  is_far_above_capacity:
    description: Whether a source for each unit of capacity would yield over ten times what that capacity can give out.
    arguments: [source]
    expression: NOT include_storage AND source * source_eff * flow_out_eff > 10 * timestep_resolution
  paid_on_both_sides:
    description: Whether a price of capacity is the same for a carrier that is taken in and for one that is given out.
    arguments: [price]
    expression: >-
      any(price > 0 AND carrier_in AND NOT carrier_out, over=carriers)
      AND max(if(carrier_in AND NOT carrier_out, price), over=carriers) == (max(if(carrier_out, price), over=carriers))
  has_only:
    description: Whether a technology has carriers on one side, and on the other has none at any node.
    arguments: [side, other_side]
    expression: base_tech AND any(side, over=[nodes, carriers]) AND NOT any(other_side, over=[nodes, carriers])
  is_set_for_some:
    description: Whether an input is above 0 for a technology, and was not simply given to all of them.
    arguments: [value]
    expression: >-
      any(value AND value > 0, over=timesteps) AND NOT all(any(value, over=[nodes, timesteps]), over=techs)
  is_series_of_shares:
    description: Whether an input rises and falls over time as wind and sun do, and stays at or below 1.
    arguments: [value]
    expression: >-
      any(value < 0.2, over=timesteps) AND any(value >= 0.2 AND value <= 1, over=timesteps)
      AND NOT any(value AND value > 1, over=timesteps)
  produces_or_uses:
    description: Whether a technology produces or uses its carriers, rather than storing or moving them.
    expression: base_tech == supply OR base_tech == conversion OR base_tech == demand
  has_no_storage:
    description: Whether a technology is known to be one that stores nothing.
    expression: base_tech AND NOT base_tech == storage AND NOT include_storage

checks:
  efficiency_in_per_cent:
    where: >-
      (flow_in_eff > 10 AND flow_in_eff <= 500) OR (flow_out_eff > 10 AND flow_out_eff <= 500)
      OR (source_eff > 10 AND source_eff <= 500) OR (flow_out_parasitic_eff > 10 AND flow_out_parasitic_eff <= 500)
      OR flow_in_eff_per_distance > 10 OR flow_out_eff_per_distance > 10
    message: This efficiency looks like a percentage. Write 95 % as 0.95, or the technology makes energy from nothing.
    show:
      - flow_in_eff
      - flow_out_eff
      - source_eff
      - flow_out_parasitic_eff
      - flow_in_eff_per_distance
      - flow_out_eff_per_distance
    errors: warn
  efficiency_above_one:
    where: >-
      (base_tech == storage OR base_tech == transmission) AND carrier_in AND carrier_out
      AND flow_in_eff * flow_out_eff > 1.000001
      AND NOT (flow_in_eff > 10 AND flow_in_eff <= 500) AND NOT (flow_out_eff > 10 AND flow_out_eff <= 500)
    message: This storage or link gives back more than it takes in, as its efficiencies multiply to more than 1.
    show: [flow_in_eff, flow_out_eff]
    errors: warn
  rate_in_per_cent:
    where: cost_interest_rate > 1 OR cost_om_annual_investment_fraction > 1
    message: This interest rate or yearly share is above 100 %, so it looks like a percentage. Write 7 % as 0.07.
    show: [cost_interest_rate, cost_om_annual_investment_fraction]
    errors: warn
  share_in_per_cent:
    where: flow_out_min_relative > 1 OR storage_loss > 1 OR storage_discharge_depth > 1
    message: This share is above 1, so it looks like a percentage. Write 20 % as 0.2.
    show: [flow_out_min_relative, storage_loss, storage_discharge_depth]
    errors: warn
  capacity_factor_in_per_cent:
    where: >-
      (source_unit == per_cap AND source_use_max AND is_far_above_capacity(source_use_max))
      OR (source_unit == per_cap AND source_use_equals AND is_far_above_capacity(source_use_equals))
    message: >-
      With `source_unit: per_cap` this is a capacity factor, but it is far above 1. Write 80 % as 0.8, or use
      `source_unit: absolute` for amounts of energy.
    show: [source_use_max, source_use_equals]
    errors: warn
  cost_on_both_sides:
    where: >-
      (base_tech == conversion AND paid_on_both_sides(cost_flow_cap))
      OR (base_tech == conversion AND paid_on_both_sides(cost_om_annual))
    message: >-
      A conversion technology pays this `cost_flow_cap` or `cost_om_annual` twice: on its input capacity and on its
      output capacity. Name one carrier, as in `{data: 800, index: [[monetary, heat]], dims: [costs, carriers]}`.
    show: ["max(cost_flow_cap, over=carriers)", "max(cost_om_annual, over=carriers)"]
    errors: warn
  missing_carrier_out:
    where: NOT base_tech == demand AND has_only(carrier_in, carrier_out)
    message: This technology has no `carrier_out`, so it can give nothing out. Only a demand needs none.
    show: [base_tech]
    errors: warn
  missing_carrier_in:
    where: NOT base_tech == supply AND has_only(carrier_out, carrier_in)
    message: This technology has no `carrier_in`, so it can take nothing in. Only a supply needs none.
    show: [base_tech]
    errors: warn
  demand_without_supply:
    where: >-
      carrier_in AND base_tech == demand AND any(sink_use_equals > 0 OR sink_use_min > 0, over=timesteps)
      AND NOT any(active AND carrier_out AND NOT base_tech == storage, over=techs)
    message: There is a demand for this carrier at a node where no technology or link gives it out.
    errors: warn
  input_without_supply:
    where: >-
      carrier_in AND base_tech == conversion
      AND NOT any(active AND carrier_out AND produces_or_uses(), over=[nodes, techs])
    message: This technology takes in a carrier that nothing in the model produces.
    errors: warn
  output_without_use:
    where: >-
      carrier_out AND produces_or_uses() AND NOT carrier_export
      AND NOT any(active AND carrier_in AND produces_or_uses(), over=[nodes, techs])
    message: >-
      This technology gives out a carrier that nothing in the model uses, so it cannot produce any. For a by-product,
      add a demand without `sink_use_equals`, which takes any amount.
    errors: warn
  negative_demand:
    where: base_tech == demand AND sink_use_equals < 0
    message: A demand is a positive number. No flow can meet a negative `sink_use_equals`.
    show: [sink_use_equals]
    errors: warn
  capacity_factor_without_unit:
    where: >-
      is_series_of_shares(source_use_max) AND NOT source_unit AND any(cost_flow_cap > 0, over=[carriers, costs])
      AND any(sink_use_equals > 20, over=[nodes, techs, timesteps])
    message: >-
      This `source_use_max` lies between 0 and 1, like a capacity factor, but it limits the energy in each timestep
      whatever the capacity. For a capacity factor, add `source_unit: per_cap`.
    errors: warn
  input_of_another_kind:
    where: >-
      (NOT base_tech == supply AND is_set_for_some(source_use_max))
      OR (NOT base_tech == supply AND is_set_for_some(source_use_equals))
      OR (NOT base_tech == demand AND is_set_for_some(sink_use_equals))
      OR (NOT base_tech == demand AND is_set_for_some(sink_use_max))
    show:
      - max(source_use_max, over=timesteps)
      - max(source_use_equals, over=timesteps)
      - max(sink_use_equals, over=timesteps)
      - max(sink_use_max, over=timesteps)
    message: >-
      This input has no effect on this kind of technology. A demand takes `sink_use_equals` or `sink_use_max`, and a
      supply `source_use_equals` or `source_use_max`.
    errors: warn
  storage_input_without_storage:
    where: >-
      (has_no_storage() AND is_set_for_some(cost_storage_cap))
      OR (has_no_storage() AND is_set_for_some(storage_cap_max))
    message: >-
      This technology has no storage, so its `cost_storage_cap` or `storage_cap_max` has no effect. Use `cost_flow_cap`
      or `flow_cap_max`, or add `include_storage: true`.
    show: [cost_storage_cap, storage_cap_max]
    errors: warn
  lifetime_not_positive:
    where: lifetime <= 0 AND cost_investment AND NOT cost_depreciation_rate
    message: An investment is paid off over its `lifetime`, so that must be more than 0 years.
    show: [lifetime]
    errors: warn
