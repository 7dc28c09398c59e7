from calliope_like.compat.util.logging import *  # noqa: F403
