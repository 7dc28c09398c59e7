"""Limited foresight: the years are decided one window after another, each without a look beyond its end.

`windows` says which years a window has and gives its problem, `past` carries decisions from one window into the next,
and `solve` runs them in turn. The math says which dimension and variables are meant, under `settings.foresight`.
"""
