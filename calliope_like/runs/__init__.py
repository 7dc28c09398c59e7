"""One solve, or several in a row: operate mode and SPORES."""
