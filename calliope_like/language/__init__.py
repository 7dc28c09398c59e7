"""The math language: grammar, syntax tree, and math files with their schema and layering. Sees no data."""
