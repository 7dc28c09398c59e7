# Gravel goes from three quarries to four building sites, at least cost. All data is invented.
#
# The model brings all of its own math, so it has no nodes, technologies or time.

config:
  init:
    name: Gravel transport
    math_paths: {base: math.yaml}
  build:
    objective: total_cost
  solve:
    shadow_prices: [deliver_orders]

data_definitions:
  haulage_rate: 0.2
  output_max: {data: [550, 350, 400], index: [ridge, riverbed, old_pit], dims: quarries}
  gate_price: {data: [9, 11, 8], index: [ridge, riverbed, old_pit], dims: quarries}
  order: {data: [300, 250, 400, 150], index: [bridge, school, bypass, harbour], dims: sites}

data_tables:
  # An empty cell means that there is no road.
  roads:
    table: data/roads.csv
    rows: quarries
    columns: sites
    add_dims: {inputs: road_length}
