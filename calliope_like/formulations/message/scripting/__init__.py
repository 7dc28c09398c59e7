"""Being called from message_ix: after `register_with_message_ix`, `Scenario.solve()` runs here.

`registration` puts a class into ixmp's table of models, `arguments` reads what `solve` was called with, `running`
solves, and `databases` moves data frames out of and into a scenario. Nothing else in the package imports ixmp.
"""
