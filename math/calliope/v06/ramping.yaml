# Ramping of a technology with several outputs. Each is measured against the one rated capacity.

constraints:
  ramping_up:
    equations:
      - expression: $flow - roll($flow, timesteps=1) <= flow_ramping * rated_flow_cap
  ramping_down:
    equations:
      - expression: roll($flow, timesteps=1) - $flow <= flow_ramping * rated_flow_cap
