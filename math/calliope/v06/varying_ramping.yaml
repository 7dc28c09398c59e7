# A ramping limit that varies in time is averaged when timesteps are merged.

parameters:
  flow_ramping: {resample_method: mean}
