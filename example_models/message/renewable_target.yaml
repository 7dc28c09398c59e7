# A target for the share of renewables in all regions together, and the price of meeting it.
parameters:
  least_renewable_share:
    description: The share of the power fed into the grids that renewable technologies must generate.
    unit: 1
    dims: [year_act]

constraints:
  RENEWABLE_TARGET:
    description: Renewable generation reaches its share.
    foreach: [year_act]
    where: least_renewable_share
    equations:
      - expression: >-
          sum(ACT, over=[node_loc, technology, year_vtg, mode, time], where=cat_tec[type_tec=renewable])
          >= least_renewable_share * sum(ACT[technology=grid], over=[node_loc, year_vtg, mode, time])

postprocessed:
  PRICE_CERTIFICATE:
    description: What the last unit of renewable generation costs above the price of power, not discounted.
    unit: USD/kWa
    foreach: [year_act]
    where: least_renewable_share
    equations:
      - expression: dual(RENEWABLE_TARGET) / df_period[year=year_act]
  PRICE_COMMODITY.unit: USD/kWa
  PRICE_EMISSION.unit: USD/t CO2

# An IAMC table takes its units from the math.
variables:
  ACT.unit: GWa
  CAP.unit: GW
  CAP_NEW.unit: GW/yr
  EMISS.unit: Mt CO2/yr
global_expressions:
  COST_NODAL.unit: million USD/yr
