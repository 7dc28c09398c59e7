# What would be a user constraint in energyRt.
parameters:
  emission_cap:
    description: The most that all regions together may emit in a year. Where it is not given, there is no limit.
    unit: kt
    dims: [comm, year]

constraints:
  eqCnsEMISSION_CAP:
    description: Emissions stay within the cap.
    foreach: [comm, year]
    where: emission_cap
    equations:
      - expression: sum(vBalance, over=[region, slice]) <= emission_cap
