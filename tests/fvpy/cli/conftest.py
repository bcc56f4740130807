from typing import NamedTuple

import numpy as np
import pytest
from astropy.io import fits

from fvpy.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def fvpy(capsys):
    def run(*words):
        outcome = Outcome(main(list(map(str, words))), *capsys.readouterr())
        assert "Traceback" not in outcome.err
        assert "fvpy: unexpected" not in outcome.err
        return outcome

    return run


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The current folder, which holds obs.fits."""
    primary = fits.PrimaryHDU(np.zeros((2, 3), "i2"))
    primary.header["OBJECT"] = "Crab"
    primary.header["HISTORY"] = "first"
    primary.header["HISTORY"] = "second"
    events = np.rec.fromarrays([np.int32([10, 20, 30, 40]), [0.5, 1.5, np.nan, 4.0]], names="PI,X")
    hdus = [primary]
    for version in (3, 7):
        times = np.rec.fromarrays([[float(version)], [9.0]], names="START,STOP")
        hdus.append(fits.BinTableHDU(times, name="GTI", ver=version))
    hdus.append(fits.BinTableHDU(events, fits.Header({"EXPOSURE": 2.5}), name="EVENTS"))
    fits.HDUList(hdus).writeto(tmp_path / "obs.fits", checksum=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path
