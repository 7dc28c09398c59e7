# Lies under every Calliope model, even one that replaces `base` with math of its own.

settings:
  mask: active
  array_rules: true
  follows: Calliope
  decompose_over: timesteps

lookups:
  active:
    description: Whether a technology stands at a node. True throughout in a model that has neither.
    dtype: bool
    default: true

functions:
  reduce_carrier_dim:
    description: Sum over the carriers that a technology takes in, or gives out. Missing if it has none.
    arguments: [array, flow_direction]
    choices:
      flow_direction: {in: carrier_in, out: carrier_out}
    expression: sum(if(flow_direction, array, where(0, False)), over=carriers)
