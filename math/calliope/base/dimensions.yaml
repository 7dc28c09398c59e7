# The axes of a model, what stands where, and the length of time.

dimensions:
  nodes:
    description: Places. Each carrier is balanced at each of them.
    dtype: string
    iterator: node
  techs:
    description: Technologies, links between nodes among them.
    dtype: string
    iterator: tech
  carriers:
    description: Whatever flows between technologies, such as electricity, heat or gas.
    dtype: string
    iterator: carrier
  costs:
    description: Cost classes, such as money and emissions.
    dtype: string
    iterator: cost
  timesteps:
    description: Periods of operation, each labelled by its start.
    dtype: datetime
    ordered: true
    iterator: timestep
  datesteps:
    description: Calendar days of a model with representative days.
    dtype: date
    ordered: true
    iterator: datestep
  clusters:
    description: Representative days, numbered from 0 in date order.
    dtype: integer
    ordered: true
    iterator: cluster

parameters:
  timestep_resolution:
    description: Length of a timestep. Worked out from the timesteps' labels.
    unit: hour
    default: 1
    resample_method: sum
  timestep_weights:
    description: How many times a timestep counts. Above 1 on a day that represents others.
    unit: dimensionless
    default: 1
    resample_method: mean

lookups:
  active:
    description: Whether a technology stands at a node, with both switched on. Nothing is built elsewhere.
    dtype: bool
    default: false
  base_tech:
    description: The kind of a technology, which decides the balance that it obeys.
    dtype: string
    one_of: [demand, supply, conversion, storage, transmission]
  carrier_in:
    description: The carriers that a technology takes from its node.
    dtype: bool
    default: false
    pivot_values_to_dim: carriers
  carrier_out:
    description: The carriers that a technology delivers to its node.
    dtype: bool
    default: false
    pivot_values_to_dim: carriers
  cluster_first_timestep:
    description: Whether a timestep opens a representative day.
    dtype: bool
    default: false
  lookup_cluster_last_timestep:
    description: At the timestep that opens a representative day, the one that closes it.
    dtype: datetime

checks:
  must_have_base:
    foreach: [techs]
    where: NOT base_tech
    message: Each technology needs a `base_tech`, which is supply, demand, conversion, storage or transmission.
