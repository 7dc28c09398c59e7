"""Draws what the math's `report` section asks for: `entries`, their `values`, summed `frames`, `views`, `figures`."""
