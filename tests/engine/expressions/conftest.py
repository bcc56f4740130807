from itertools import count

import pytest

from tests.engine.expressions.tables import binary, written


@pytest.fixture
def file_of(tmp_path):
    """Writes extensions to a new file, and gives the first."""
    numbers = count()
    return lambda *extensions: written(tmp_path / f"table{next(numbers)}.fits", *extensions)


@pytest.fixture
def table_of(file_of):
    return lambda **columns: file_of(binary(**columns))
