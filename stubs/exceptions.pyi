from calliope_like.compat.exceptions import *  # noqa: F403
