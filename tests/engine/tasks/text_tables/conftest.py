import pytest

import fvengine
from tests.engine.tasks.text_tables.tables import write_every_type


@pytest.fixture(scope="session")
def every_type(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "every.fits"
    write_every_type(path)
    return fvengine.open(path)[1]
