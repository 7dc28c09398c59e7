"""Answers a modeller's questions in the model's own terms: what is wrong, why is it infeasible, what is this row."""
