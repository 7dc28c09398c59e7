"""Translates the model section of a GNU MathProg file into a math file of our language.

    text ──scanner, statements──▶ syntax ──universes──▶ dimensions ──expressions, declarations──▶ math ──writing──▶ YAML

Nothing is evaluated here. The engine runs the result as it runs any other math.
"""
