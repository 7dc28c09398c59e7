# Up to 0.7.0.dev7, a component exists only for the carriers of a technology, and some functions treat arrays otherwise.
# Applied even if a model replaces `base`.

settings:
  mask: active AND definition_matrix
  where_keeps_slices: true
  unmasking: [group_sum, group_datetime]

lookups:
  definition_matrix:
    description: Whether a technology stands at a node and takes in or gives out a carrier there.
    dtype: bool
    default: false
