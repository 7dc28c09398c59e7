"""Typesets math from its syntax trees: tree, then `layout`, then a `document`, then one module for each format."""
