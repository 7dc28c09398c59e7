"""Documents a model's math, under the names that Calliope's users know."""

from calliope_like.compat.postprocess import math_documentation

__all__ = ["math_documentation"]
