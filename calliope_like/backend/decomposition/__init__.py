"""Solves a large problem to a stated gap, by Benders decomposition along a dimension such as time.

`places` says in which block each row and column stands, `reduction` makes the problem smaller, and `split` cuts it into
a master and blocks. `search` then goes round: `master` proposes a design, and `workers` solve each of the `blocks`
for it. `solve` joins these steps, and checks the answer against the original problem.
"""
