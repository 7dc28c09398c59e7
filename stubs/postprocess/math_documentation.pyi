from calliope_like.compat.postprocess.math_documentation import *  # noqa: F403
