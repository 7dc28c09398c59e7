# On top of `shared_capacity.yaml`, in a model with units: only those that run count.

constraints:
  shared_flow_out_max:
    sub_expressions:
      running: &running
        - where: NOT operating_units
          expression: rated_flow_cap
        - where: operating_units
          expression: sum(where(flow_cap_per_unit, rated_carrier), over=carriers) * operating_units
  shared_flow_out_min:
    sub_expressions:
      running: *running
