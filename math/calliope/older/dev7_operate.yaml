# Takes the `operate` math of 0.7.0 back to 0.7.0.dev7.

variables:
  link_flow_cap: {active: false}

checks:
  upkeep_without_investment: {active: false}
