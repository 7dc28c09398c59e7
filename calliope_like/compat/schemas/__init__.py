"""Stand-ins for those of Calliope's schema classes that scripts use. The schemas themselves are JSON files."""

from calliope_like.compat.schemas import math_schema

__all__ = ["math_schema"]
