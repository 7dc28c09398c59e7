"""Rewrites a model of Calliope 0.6 as one of 0.7.0 with some math of its own. The way in is `translation`."""
