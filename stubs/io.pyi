from calliope_like.compat.io import *  # noqa: F403
