# How the language of 0.7.0.dev6 and earlier differs. Applied even if a model replaces `base`.

settings:
  slices_by_presence: true

functions:
  reduce_carrier_dim:
    description: Sum over all the carriers, whatever the direction.
    expression: sum(where(array, flow_direction OR NOT flow_direction), over=carriers)
