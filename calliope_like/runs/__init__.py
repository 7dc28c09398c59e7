"""Several solves in a row or side by side: operate mode, SPORES and sweeps."""
