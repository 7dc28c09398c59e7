# With `dims` declared, the lengths and weights of the timesteps are read as data, and not worked out from their labels.

parameters:
  timestep_resolution:
    description: Length of a timestep.
    dims: [timesteps]
  timestep_weights:
    dims: [timesteps]
