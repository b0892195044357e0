import itertools

import cluster
import pytest
from databases import Warehouse
from program import run

NUMBERS = itertools.count()


@pytest.fixture(scope="session", autouse=True)
def cache_of_models(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def sql_parser():
    if "libpg_query: no" in run("--version").stdout:
        pytest.skip("built without libpg_query")


@pytest.fixture(scope="session")
def server(sql_parser):
    with cluster.cluster() as url:
        yield url


@pytest.fixture
def warehouse(server, tmp_path):
    """An empty database of its own."""
    name = f"warehouse{next(NUMBERS)}"
    with cluster.connect(server) as database:
        database.execute(f"CREATE DATABASE {name}")
    url = server.replace("/postgres?", f"/{name}?")
    with cluster.connect(url) as database:
        yield Warehouse(url, database, tmp_path)
