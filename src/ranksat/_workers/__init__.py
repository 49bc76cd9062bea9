"""Running independent jobs on an executor or a Dask cluster."""
