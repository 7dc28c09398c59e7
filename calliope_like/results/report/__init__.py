"""Draws the charts that the math's `report` section asks for.

Each entry of that section passes through these modules, in this order:

- `entries` reads it, and gives each dimension a role: the axis, the colours or a menu.
- `values` evaluates its expressions on the results of one run.
- `frames` sums those values down to what a chart can hold.
- `views` joins the frames of all runs into a chart, with a view for each choice in its menus.
- `figures` and `network` turn a view into a Plotly figure.
- `page` puts all figures in one HTML file, and `plot` returns them one at a time.
"""
