import pytest

from tests.fvpy.window.images.pictures import Pictures


@pytest.fixture
def pictures(app, tmp_path):
    return Pictures(app, tmp_path)
