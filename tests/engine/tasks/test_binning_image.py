import shutil
import subprocess
import warnings

import numpy as np
import pytest
from astropy.io import fits
from astropy.wcs import WCS

import fvengine
from fvengine.tasks.binning import BinRequest, histogram_image, resolve

SKY = {
    "TCTYP1": "RA---TAN", "TCRVL1": 83.6, "TCRPX1": 50.5, "TCDLT1": -0.01, "TCUNI1": "deg",
    "TCTYP2": "DEC--TAN", "TCRVL2": 22.0, "TCRPX2": 40.0, "TCDLT2": 0.02, "TCUNI2": "deg",
}  # fmt: skip
EVENT_LISTS = ["chandra_acis_events.fits", "nustar_events.evt", "rosat_pspc_events.evt"]


@pytest.fixture
def events(tmp_path):
    def make(keywords):
        x, y, time = np.random.default_rng(2).uniform(1, 100, (3, 300))
        columns = [("X", "pixel", x), ("Y", "pixel", y), ("TIME", "s", 6e8 + time)]
        hdu = fits.BinTableHDU.from_columns(
            [fits.Column(name, "D", unit, array=data) for name, unit, data in columns]
        )
        hdu.header.update(keywords)
        hdu.writeto(tmp_path / "events.fits", checksum=True)
        return fvengine.open(tmp_path / "events.fits")[1]

    return make


def saved(table, requests, folder, **options):
    bins = [resolve(table, request) for request in requests]
    histogram_image(table, bins, **options).save(folder / "image.fits")
    if shutil.which("fitsverify"):
        command = ["fitsverify", "-e", folder / "image.fits"]
        verdict = subprocess.run(command, capture_output=True, text=True)
        assert verdict.returncode == 0, verdict.stderr
    return fits.getdata(folder / "image.fits", header=True, memmap=False)


def wcs_of(header, **options):
    with warnings.catch_warnings(action="ignore"):
        return WCS(header, **options)


def sky_of_columns(table, names):
    """The positions of the events, from astropy's reading of the columns' own keywords."""
    numbers = [
        [column.name.upper() for column in table.columns].index(n) + 1 for n in sorted(names)
    ]
    header = fits.getheader(table.document.path, table.index)
    wcs = wcs_of(header, keysel=["pixel"], colsel=numbers)
    return wcs.wcs_pix2world(*(table.read(name).data.astype(float) for name in sorted(names)), 1)


def pixels_of(table, header, names):
    return [
        header[f"LTM{axis}_{axis}"] * table.read(name).data.astype(float) + header[f"LTV{axis}"]
        for axis, name in enumerate(names, 1)
    ]


@pytest.mark.parametrize("names", ["XY", "YX"])
@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"TCROT2": 25.0},
        {"TP1_1": 0.8, "TP1_2": -0.6, "TP2_1": 0.6, "TP2_2": 0.8},
        {"TC1_1": -0.01, "TC1_2": 0.003, "TC2_1": 0.002, "TC2_2": 0.02},
        {"TCTYP1": "RA---SIN", "TCTYP2": "DEC--SIN", "TV2_1": 0.1, "TV2_2": 0.3, "LONP1": 170.0},
        {"TCTYP1": "GLON-CAR", "TCTYP2": "GLAT-CAR"},
    ],
)
def test_events_keep_their_place_on_the_sky(events, tmp_path, names, keywords):
    table = events(SKY | keywords)
    requests = [BinRequest(names[0], width=4), BinRequest(names[1], width=2.5)]
    data, header = saved(table, requests, tmp_path)
    x, y = pixels_of(table, header, names)
    sky = wcs_of(header).wcs_pix2world(x, y, 1)[:: 1 if names == "XY" else -1]
    np.testing.assert_allclose(sky, sky_of_columns(table, names), rtol=0, atol=1e-9)
    edges = [np.arange(length + 1) + 0.5 for length in data.shape]
    np.testing.assert_array_equal(data, np.histogram2d(y, x, edges)[0])
    physical = wcs_of(header, key="P").wcs_pix2world(x, y, 1)
    np.testing.assert_allclose(physical, [table.read(name) for name in names])


@pytest.mark.parametrize("angles", [{"TCROT2": 25.0}, {"TCROT1": 10.0, "TCROT2": 25.0}])
def test_a_region_covers_the_same_events_in_an_image_with_latitude_first(events, tmp_path, angles):
    swapped = {"TCTYP1": "DEC--TAN", "TCTYP2": "RA---TAN", "TCRVL1": 22.0, "TCRVL2": 83.6}
    table = events(SKY | swapped | angles)
    _, header = saved(table, [BinRequest("X", width=4), BinRequest("Y", width=2.5)], tmp_path)
    dec, ra = wcs_of(header).wcs_pix2world(*pixels_of(table, header, "XY"), 1)
    row = int(ra.argmax())
    assert table.select(f"region('fk5; circle({ra[row]}, {dec[row]}, 1e-5)')")[row]


def test_linear_axes_and_a_mean(events, tmp_path):
    requests = [BinRequest("TIME", width=10, low=6e8), BinRequest("X", width=50, high=150)]
    data, header = saved(events(SKY), requests, tmp_path, weight="Y", statistic="mean")
    described = [header[stem + axis] for axis in "12" for stem in ("CTYPE", "CUNIT")]
    assert (*described, header["BUNIT"]) == ("TIME", "s", "X", "pixel", "pixel")
    assert wcs_of(header).wcs_pix2world([[1, 1]], 1).tolist() == [[6e8 + 5, 25]]
    assert np.isnan(data).all(axis=1).tolist() == [False, False, True]


@pytest.mark.parametrize("expr", ["$UU---SIN$", "(+Y)-0", "(Y) - 0"])
def test_a_name_is_not_taken_for_a_projection(events, tmp_path, expr):
    table = events({"EPOCH": 1950.0}).change_column("X", name="UU---SIN")
    _, header = saved(table, [BinRequest(expr, width=10)], tmp_path)
    assert wcs_of(header).wcs_pix2world([[1]], 1).tolist() == [[5]]
    assert (header["EQUINOX"], "EPOCH" in header) == (1950, False)


def test_one_logarithmic_axis_of_some_rows(events, tmp_path):
    table = events(SKY)
    rows = table.select("X > 10")
    data, header = saved(table, [BinRequest("X", width=1, log=True)], tmp_path, rows=rows)
    assert data.tolist() == [0, rows.sum()]
    assert (header["CTYPE1"], header["CRVAL1"], header["BUNIT"]) == ("log10(X)", 0.5, "count")


def test_only_the_keywords_of_the_observation_are_kept(events, tmp_path):
    dropped = {"TLMIN1": 0, "HDUCLAS1": "EVENTS", "MFORM1": "X,Y", "DSTYP1": "TIME", "CD1_1": 3.0}
    kept = {"OBJECT": "Crab", "EXPOSURE": 99.5, "EQUINOX": "J1950", "RADECSYS": "FK4"}
    _, header = saved(events(SKY | dropped | kept), map(BinRequest, "XY"), tmp_path)
    assert not {*dropped, *SKY, "TFIELDS", "TTYPE1", "XTENSION", "PCOUNT"} & {*header}
    found = [header[name] for name in ("OBJECT", "EXPOSURE", "EQUINOX", "RADESYS")]
    assert found == ["Crab", 99.5, 1950, "FK4"]
    assert "counts by X from" in header["HISTORY"][0]


@pytest.mark.parametrize("name", EVENT_LISTS)
def test_real_event_lists(samples, tmp_path, name):
    document = fvengine.open(samples / name)
    table = document["EVENTS" if "EVENTS" in document else "STDEVT"]
    data, header = saved(table, [BinRequest(axis, width=16) for axis in "XY"], tmp_path)
    sky = wcs_of(header).wcs_pix2world(*pixels_of(table, header, "XY"), 1)
    np.testing.assert_allclose(sky, sky_of_columns(table, "XY"), rtol=0, atol=1e-9)
    assert data.sum() == table.select("!isnull(X + Y)").sum()
    if shutil.which("fitscopy"):
        source = f"{samples / name}[{table.index}][bin (X,Y)=16]"
        subprocess.run(["fitscopy", source, tmp_path / "peer.fits"], check=True)
        peer, peer_header = fits.getdata(tmp_path / "peer.fits", header=True, memmap=False)
        # For real columns, CFITSIO adds an empty bin beyond TLMAX.
        np.testing.assert_array_equal(data, peer[: len(data), : data.shape[1]])
        assert peer.sum() == data.sum()
        assert len(peer) - len(data) in (0, 1)
        for keyword in (stem + axis for stem in ("CRPIX", "CRVAL", "CDELT") for axis in "12"):
            assert header[keyword] == pytest.approx(peer_header[keyword], rel=1e-6)
