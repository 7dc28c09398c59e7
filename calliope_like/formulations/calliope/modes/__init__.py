"""Calliope's two modes that solve several times in a row: operate mode and SPORES."""
