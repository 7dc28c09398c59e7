"""`Model`, the functions that read one, and the views of it that users hold."""

from calliope_like.model.model import Model
from calliope_like.model.reading import read, read_dict, read_netcdf, read_yaml

__all__ = ["Model", "read", "read_dict", "read_netcdf", "read_yaml"]
