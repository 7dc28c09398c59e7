# Takes the `operate` math of 0.7.0.dev7 back to 0.7.0.dev6.

lookups:
  config_mode: {dtype: string, default: operate}

checks:
  operate_mode_cyclic_storage: {errors: warn}
