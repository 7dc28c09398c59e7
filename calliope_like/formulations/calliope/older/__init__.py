"""Reads the models of Calliope 0.7.0.dev4 to dev7: a rewrite of their definition and math, and overlays on ours."""
