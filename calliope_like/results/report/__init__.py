"""Draws the charts that the math's `report` section asks for.

Each entry of that section passes through these modules, in this order:

- `entries` reads it, and gives each dimension a role: the axis, the colours or a menu.
- `values` evaluates its expressions on the results of one run.
- `frames` sums those values down to what a chart can hold.
- `views` joins the frames of all runs into a chart, with a view for each choice in its menus.
- `figures` and `network` turn a view into a Plotly figure, in the colours that `colours` picks.
- `packing` turns the figures and their numbers into the data that `page.js` draws.
- `page` puts all of it in one HTML file, and `plot` returns the figures one at a time.

`overview` makes the page's table of statistics. The summary and the statistics share `sums`, `units`, `names`, which
guesses what a label stands for, and `upgrade`, which gives older saved models today's entries.
"""
