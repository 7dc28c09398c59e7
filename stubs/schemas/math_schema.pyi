from calliope_like.compat.schemas.math_schema import *  # noqa: F403
