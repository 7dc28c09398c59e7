"""Typesets math from its syntax trees.

`notation` and `calls` turn a tree into a formula of `layout`, and `statements` does so for a whole component.
`document` gathers the components of a page, and one module for each format writes it out.
"""
