"""Names from Calliope's math that several modules of this package need."""

# The math of Calliope 0.7.0 that a model can name. Each is a file under `math/calliope/`.
MATH_NAMES = ("base", "milp", "operate", "spores", "storage_inter_cluster")
# Math that Calliope itself does not have. Its users may well have given these names to math of their own.
PLANNING_MATH = ("pathways", "futures")
OBJECTIVE = "min_cost_optimisation"
MATH_OF_0_6 = "calliope_06"  # the math that a model of Calliope 0.6 is given, also once it is converted
