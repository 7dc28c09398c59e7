"""Finds the math, schemas and example models that ship with the package, installed or in a checkout."""

from pathlib import Path
from typing import Literal


def shipped(folder: Literal["math", "schemas", "example_models"]) -> Path:
    """Return one of the folders that ship with the package."""
    package = Path(__file__).resolve().parent
    installed = package / "data" / folder
    return installed if installed.is_dir() else package.parent / folder
