from calliope_like.schemas import math_schema as math_schema
