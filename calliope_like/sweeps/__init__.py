"""Many runs of one model on Dask. Runs are read and saved where the sweep is started, and solved by the workers."""
