# Up to 0.7.0.dev7, a component exists only for the carriers of a technology. Applied even if a model replaces `base`.

settings:
  mask: active AND definition_matrix

lookups:
  definition_matrix:
    description: Whether a technology stands at a node and takes in or gives out a carrier there.
    dtype: bool
    default: false
