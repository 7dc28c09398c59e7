from calliope_like.compat.examples import *  # noqa: F403
