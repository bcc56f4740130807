import pytest

from tests.engine.files.building import Folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)
