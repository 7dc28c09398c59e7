# Constraints that users state as data: a weighted sum of capacities and activities against a constant.

dimensions:
  UDC:
    description: User-defined constraints.
    iterator: u

parameters:
  UDCMultiplierTotalCapacity:
    description: The weight of standing capacity.
    unit: 1/capacity
    dims: [REGION, TECHNOLOGY, UDC, YEAR]
    default: 0
  UDCMultiplierNewCapacity:
    description: The weight of a year's building.
    unit: 1/capacity
    dims: [REGION, TECHNOLOGY, UDC, YEAR]
    default: 0
  UDCMultiplierActivity:
    description: The weight of a year's activity.
    unit: 1/activity
    dims: [REGION, TECHNOLOGY, UDC, YEAR]
    default: 0
  UDCConstant:
    description: What the weighted sum is compared with.
    unit: number
    dims: [REGION, UDC, YEAR]
    default: 0
  UDCTag:
    description: 0 for at most the constant, 1 for equal to it, anything else for no constraint.
    unit: switch
    dims: [REGION, UDC]
    default: -1

functions:
  weighted_sum:
    description: The left side of a user-defined constraint.
    expression: >-
      sum(UDCMultiplierTotalCapacity * TotalCapacityAnnual + UDCMultiplierNewCapacity * NewCapacity
      + UDCMultiplierActivity * TotalTechnologyAnnualActivity, over=TECHNOLOGY)

constraints:
  UDC1_UserDefinedConstraintInequality:
    description: The weighted sum is at most the constant.
    foreach: [REGION, UDC, YEAR]
    where: UDCTag == 0
    equations:
      - expression: weighted_sum() <= UDCConstant
  UDC2_UserDefinedConstraintEquality:
    description: The weighted sum equals the constant.
    foreach: [REGION, UDC, YEAR]
    where: UDCTag == 1
    equations:
      - expression: weighted_sum() == UDCConstant
