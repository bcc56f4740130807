import re
from pathlib import Path

import fvengine


def test_the_example_of_the_manual_runs(tmp_path, monkeypatch):
    page = (Path(__file__).parents[3] / "docs" / "spectra.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert fvengine.open("map.fits")[0].shape == (1, 3)
