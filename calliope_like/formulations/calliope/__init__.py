"""What is particular to Calliope models: technologies at nodes, links, carriers and timesteps."""
