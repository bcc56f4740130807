import pytest

from tests.fvpy.window.plots.events import FLUX, PI, TIME, X, Y, write_table


@pytest.fixture
def plotted(app, tmp_path):
    """The window on a table of events, with a plot of Y against X."""
    app.open(write_table(tmp_path / "events.fits", TIME=TIME, X=X, Y=Y, FLUX=FLUX, PI=PI))
    app.press("Ctrl+P")
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    app.settle()
    return app
