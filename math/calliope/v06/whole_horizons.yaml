# Operate mode as in Calliope 0.6, near the end of the data.

lookups:
  operate_whole_horizons:
    description: Whether a window looks ahead only if the data reaches to the end of its horizon.
    dtype: bool
    dims: []
    default: true
