"""Chooses which math to typeset or check, and writes the documents."""
