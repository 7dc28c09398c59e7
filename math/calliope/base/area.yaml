# The land or roof that technologies take up.

parameters:
  area_use_min:
    description: Smallest `area_use` at a node.
    unit: area
    default: 0
  area_use_max:
    description: Largest `area_use` at a node.
    unit: area
    default: .inf
  area_use_per_flow_cap:
    description: Area that each unit of `flow_cap` takes up.
    unit: area / power
  available_area:
    description: Area that the technologies of a node have to share.
    unit: area
    default: .inf
    resample_method: mean

variables:
  area_use:
    title: Area
    description: Area that a technology takes up. It exists once any input of the technology speaks of area.
    unit: area
    foreach: [nodes, techs]
    where: source_unit == per_area OR sink_unit == per_area OR area_use_per_flow_cap OR area_use_min OR area_use_max
    bounds: {min: area_use_min, max: area_use_max}
    default: 0

constraints:
  area_use_per_flow_capacity:
    description: Area grows in step with capacity.
    foreach: [nodes, techs, carriers]
    where: area_use_per_flow_cap AND area_use AND flow_cap
    equations:
      - expression: area_use == area_use_per_flow_cap * flow_cap
  area_use_capacity_per_loc:
    description: The technologies of a node fit on its area.
    foreach: [nodes]
    where: available_area AND area_use
    equations:
      - expression: sum(area_use, over=techs) <= available_area
  force_zero_area_use:
    description: A technology that may not be built takes up no area.
    foreach: [nodes, techs]
    where: flow_cap_max == 0 AND area_use
    equations:
      - expression: area_use == 0
