from calliope_like.compat.attrdict import *  # noqa: F403
