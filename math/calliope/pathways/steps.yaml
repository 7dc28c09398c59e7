# The steps of a pathway, how long each lasts, and how much it counts.

dimensions:
  investsteps:
    description: The years in which capacity can be built. Each stands for the years up to the next.
    dtype: integer
    ordered: true
    iterator: investstep
  vintagesteps:
    description: The step in which something was built.
    labels_of: investsteps
    iterator: vintage

parameters:
  discount_rate:
    description: The rate at which later costs count less. It plays no part in annuities.
    unit: 1 / year
    dims: []
    default: 0
  investstep_years:
    description: How long a step lasts. Left out, it lasts until the next, and the last as long as the one before.
    unit: year
    dims: [investsteps]
    equations:
      - expression: >-
          if(investsteps < max(investsteps, over=investsteps), shift(investsteps, investsteps=-1) - investsteps,
          position(investsteps) > 0, investsteps - shift(investsteps, investsteps=1), 1)
  investstep_weights:
    description: >-
      How many times the yearly cost of a step counts in the objective. Left out, it is the sum of the discount factors
      of the step's years, of which the very first has factor 1.
    unit: year
    dims: [investsteps]
    equations:
      - where: discount_rate == 0
        expression: investstep_years
      - where: discount_rate != 0
        expression: >-
          (1 + discount_rate) ** (min(investsteps, over=investsteps) - investsteps)
          * (1 - (1 + discount_rate) ** (-investstep_years)) / (1 - 1 / (1 + discount_rate))

functions:
  still_stands:
    description: Whether what was built in a vintage still stands in a step.
    expression: vintagesteps <= investsteps AND investsteps < vintagesteps + lifetime[investsteps=vintagesteps]
  standing:
    description: The total of a quantity over the vintages that still stand in a step.
    arguments: [of_step]
    expression: sum(of_step[investsteps=vintagesteps], over=vintagesteps, where=still_stands())
  lacks_step:
    description: Whether an input is given for other steps, but not for this one.
    arguments: [input]
    expression: any(input, over=investsteps) AND NOT input

checks:
  has_investsteps:
    where: NOT any(investsteps, over=investsteps)
    message: >-
      A pathway needs its steps. List their years under `data_definitions`, as in `investsteps: [2030, 2040, 2050]`.
  discount_rate_range:
    where: discount_rate <= -1 OR discount_rate >= 1
    message: "`discount_rate` is a fraction, so write 0.05 for 5 %."
    show: [discount_rate]
  investstep_length:
    where: investstep_years <= 0 OR investstep_weights < 0
    message: "`investstep_years` must be above 0, and `investstep_weights` may not be negative."
    show: [investstep_years, investstep_weights]
  series_lacks_step:
    foreach: [nodes, techs]
    where: >-
      lacks_step(any(sink_use_equals OR sink_use_min OR sink_use_max, over=timesteps))
      OR lacks_step(any(source_use_equals OR source_use_max, over=timesteps))
    message: >-
      A demand or a source is given for some `investsteps`, but not for these. There the demand is 0, and the source
      has no limit. Nothing is carried over from an earlier step.
    errors: warn
