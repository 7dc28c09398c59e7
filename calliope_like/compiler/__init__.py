"""Turns math and inputs into a sparse `Problem`, and a `Solution` into results. Knows no solver and no formulation."""
