from itertools import count

import pytest

import fvengine
from tests.engine.embedded.tables import write


@pytest.fixture
def table_of(tmp_path, monkeypatch):
    """Writes HDUs to a file in the current folder, and opens the first of them."""
    monkeypatch.chdir(tmp_path)
    names = (f"{number}.fits" for number in count())
    return lambda *hdus: fvengine.open(write(next(names), *hdus))[1]


@pytest.fixture
def read(table_of):
    return lambda *hdus: fvengine.read_function(table_of(*hdus))
