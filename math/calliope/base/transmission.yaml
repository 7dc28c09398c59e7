# Links. A link is one technology that stands at two nodes, and may flow either way.

parameters:
  distance:
    description: Length of a link. Left out, it is worked out from the coordinates of its ends, if they have any.
    unit: distance
    default: 1
    resample_method: mean
  flow_in_eff_per_distance:
    description: Share of a link's inflow that is left after one unit of distance. It compounds over `distance`.
    unit: fraction
    default: 1
    resample_method: mean
  flow_out_eff_per_distance:
    description: Share of a link's outflow that is left after one unit of distance. It compounds over `distance`.
    unit: fraction
    default: 1
    resample_method: mean

lookups:
  link_from:
    description: The node at which a link starts.
    dtype: string
  link_to:
    description: The node at which a link ends.
    dtype: string
  one_way:
    description: Whether a link flows from `link_from` to `link_to` only.
    dtype: bool
    default: false
  latitude:
    description: Position of a node, north of the equator (WGS84).
    unit: degree
    dtype: float
    resample_method: mean
  longitude:
    description: Position of a node, east of Greenwich (WGS84).
    unit: degree
    dtype: float
    resample_method: mean

constraints:
  balance_transmission:
    description: What leaves a link is what entered it, after losses.
    foreach: [techs, timesteps]
    where: base_tech == transmission
    equations:
      - expression: sum(flow_out_inc_eff, over=[nodes, carriers]) == sum(flow_in_inc_eff, over=[nodes, carriers])
  symmetric_transmission:
    description: A link that is active at both ends has the same capacity at each.
    foreach: [techs, carriers]
    where: >-
      base_tech == transmission AND any(carrier_out, over=nodes)
      AND any(active AND nodes == (link_from), over=nodes) AND any(active AND nodes == (link_to), over=nodes)
    equations:
      - expression: >-
          sum(flow_cap, over=nodes, where=nodes == (link_from)) == sum(flow_cap, over=nodes, where=nodes == (link_to))

checks:
  distance_only_for_transmission:
    foreach: [techs]
    where: >-
      (distance OR cost_flow_cap_per_distance OR flow_in_eff_per_distance OR flow_out_eff_per_distance)
      AND NOT base_tech == transmission
    message: "`distance` and the `*_per_distance` inputs belong to transmission technologies only."
  all_or_nothing_lat_lon:
    foreach: [nodes]
    where: NOT latitude AND NOT longitude AND any(latitude OR longitude, over=nodes)
    message: Some nodes have a `latitude` and `longitude`, but these do not. Give them to all nodes, or to none.
