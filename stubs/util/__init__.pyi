from calliope_like.util import logging as logging
