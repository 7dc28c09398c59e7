# One pathway for all futures. It applies by itself to a model with both `pathways` and `futures`.

add_dimensions:
  futures:
    except:
      - flow_cap_new
      - storage_cap_new
      - source_cap_new
      - area_use_new
      - purchased_units_new
      - investstep_years
      - investstep_weights
  investsteps:
    except: [future_probability, cost_at_risk, cost_above_risk_level, future_above_risk_level]

global_expressions:
  future_cost:
    description: The cost of a future, averaged over the steps by their weights. So risk is that of whole pathways.
    equations:
      - expression: >-
          sum(investstep_weights * weighted_cost(), over=investsteps) / sum(investstep_weights, over=investsteps)

report:
  prices:
    description: What one more unit of demand would cost in this future, in the money of its step.
    result: dual(system_balance) / (timestep_weights * investstep_weights * future_probability)
