"""Views and files of inputs and results: lazy xarray, NetCDF, CSV, workbooks and the report."""
