"""A model as a NetCDF file, and back. `docs/results.md` describes the format, which every later release must read."""

FORMAT_VERSION = 1
VERSION_ATTRIBUTE = "calliope_like_format"
