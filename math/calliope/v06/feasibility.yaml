# The objective of a model that is only checked for feasibility.

objectives:
  check_feasibility:
    title: Feasibility
    description: A constant, so that any solution will do.
    sense: minimise
    equations:
      - expression: "1"
