"""Hands a `Problem` to a solver and brings back a `Solution`. The only code that imports linopy or highspy."""
