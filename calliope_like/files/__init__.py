"""Reads and writes kinds of file: text, YAML, CSV, workbooks and MathProg. It knows nothing of models or math."""
