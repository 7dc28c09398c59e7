# Takes the `milp` math of 0.7.0 back to 0.7.0.dev7.

parameters:
  flow_cap_min_systemwide:
    description: Smallest total of `flow_cap` over all nodes.

constraints:
  flow_capacity_systemwide_min:
    description: All nodes together build at least the system-wide minimum, however many units they buy.
    equations:
      - expression: sum(flow_cap, over=nodes) >= flow_cap_min_systemwide
