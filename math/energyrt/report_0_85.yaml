# Changes to the report that a model file of energyRt 0.85 borrows. It weights slices by year, keeps fixed and variable
# costs apart, and discounts by the length of a period.

parameters:
  pSliceWeight.dims: [year, slice]

functions:
  running_cost:
    description: The fixed and variable costs of a technology in a year.
    expression: >-
      pTechFixom * vTechCap + sum(pSliceWeight * pTechVarom * vTechAct, over=slice)
      + sum(pSliceWeight * (pTechCvarom * (vTechInp + vTechOut) + pTechAvarom * (vTechAInp + vTechAOut)),
      over=[comm, slice])

report:
  yearly_cost.result: vTechEac + running_cost()
  technology_costs.parts:
    Annuities: pPeriodLen * pDiscountFactor * vTechEac
    Operation: pPeriodLen * pDiscountFactor * running_cost()
    Supply: pPeriodLen * pDiscountFactor * vSupCost
    Storage: pPeriodLen * pDiscountFactor * (vStorageEac + vStorageFixom + vStorageVarom)
    Trade: null
    Other costs: >-
      pPeriodLen * pDiscountFactor * (vTotalCost - sum(vTechEac + running_cost(), over=tech, where=True)
      - sum(vSupCost, over=sup, where=True) - sum(vStorageEac + vStorageFixom + vStorageVarom, over=stg, where=True))
  costs:
    description: Not discounted. “Other” has trade, retirement, penalties and your own costs.
    parts:
      Operation: running_cost()
      Storage: vStorageEac + vStorageFixom + vStorageVarom
      Trade: null
      Other: >-
        vTotalCost - sum(vTechEac + running_cost(), over=tech, where=True)
        - sum(vSupCost, over=sup, where=True) - sum(vStorageEac + vStorageFixom + vStorageVarom, over=stg, where=True)
        - sum(vTaxCost - vSubsCost, over=comm, where=True)
