import os

import dask.config
import handmade
import pytest
from distributed import Client, LocalCluster

MODEL = """
config.init.math_paths.base: math.yaml
data_definitions:
  price: {data: [2, 3], index: [coal, gas], dims: plant}
  limit: {data: [12], index: [coal], dims: plant}
data_tables.need: {table: need.csv, rows: year, add_dims: {inputs: need}}
overrides:
  short: {data_definitions.limit: 1}
  dear: {data_definitions.price.data: [4, 6]}
  "007": {data_definitions.limit.data: [20]}
"""


@pytest.fixture
def model(tmp_path, monkeypatch):
    """The model of `handmade`, as files in the working folder."""
    (tmp_path / "math.yaml").write_text(handmade.MATH)
    (tmp_path / "need.csv").write_text("year,need\n2030,10\n2040,20\n")
    (tmp_path / "model.yaml").write_text(MODEL)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "model.yaml"


@pytest.fixture(scope="session")
def client(tmp_path_factory):
    """A scheduler and two worker processes on loopback, started in a folder from which they cannot find the model."""
    before, environment = os.getcwd(), dict(os.environ)  # noqa: PTH109
    os.chdir(tmp_path_factory.mktemp("workers"))
    # With no failures allowed, the scheduler gives up on all that a dead worker held, and the sweep must make it good.
    with dask.config.set({"distributed.scheduler.allowed-failures": 0}):
        cluster = LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        )
    os.chdir(before)
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client
    os.environ.clear()
    os.environ.update(environment)
