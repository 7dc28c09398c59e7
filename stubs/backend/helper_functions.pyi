from calliope_like.compat.helper_functions import *  # noqa: F403
