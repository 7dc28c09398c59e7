"""One solve, and what a mode that solves several times in a row is made from."""
