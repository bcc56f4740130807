import numpy as np
import pytest

from tests.engine.tasks.timing.tables import gti, hdu, written

# Two events a second, and a flare of ten a second from 600 to 700.
TIME = np.sort(
    np.r_[np.arange(0.25, 400, 0.5), np.arange(450.25, 1000, 0.5), np.arange(600.0625, 700, 0.125)]
)
KEYWORDS = {
    "ONTIME": 950.0,
    "EXPOSURE": 475.0,
    "MJDREF": 50814.0,
    "TIMESYS": "TT",
    "TIMEZERO": 30.0,
}


@pytest.fixture
def events(tmp_path):
    """An event list without X and Y. The flare's events have a PI of 9."""
    table = hdu(
        "EVENTS", KEYWORDS, TIME=TIME, PI=np.where(TIME % 0.25 == 0, 1 + (TIME % 1 > 0.5), 9)
    )
    written(tmp_path / "events.fits", table, gti([(0, 400), (450, 1000)], TIMEZERO=30.0))
    return tmp_path / "events.fits"


@pytest.fixture
def curve(app, events):
    """The window on that list, with its light curve in front."""
    app.open(events)
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    app.settle()
    return app
