# A technology whose capacity is fixed at 0 may still take up area.

constraints:
  force_zero_area_use: {active: false}
