import pytest

from tests.engine.regions.scenes import Scene


@pytest.fixture
def scene(tmp_path):
    return Scene(tmp_path)
