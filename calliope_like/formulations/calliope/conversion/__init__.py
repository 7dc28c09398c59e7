"""Writes a model of an earlier Calliope release anew in the spelling of 0.7.0. The way in is `convert`."""
