import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvengine.tasks.heasoft import NeedsRegionFileError, for_heasoft

ROWS = 3000
LASSO = "{1,1, 9,2, 5,5, 8,9, 2,8, 2,5, 1,5}"
SKY_BOX = 'fk5\nbox(30.002,40.001,14",6",20)'

FILTERS = [
    # As the window writes them.
    "X = 1.2:340 && Y = -5:2",
    "X = -1e-05:1.5e+02 && -Y = -5:-2",
    "(X-Y) = 1:2",
    "ellipse(0.5,2,0.3,4,0,log10(X),Y)",
    "box(5,5,4,2,30,X,Y) && !circle(5,5,1,X,Y)",
    "A || (X = 1:2 && Y = 3:4)",
    "A && !defnull(circle(5,5,3,X,Y), F)",
    f"A && !defnull(polygon({LASSO}, X, Y), F)",
    "A && !defnull(X = 1:5 && Y = 3:4, F)",
    "sum(V = 1:2) > 0",
    "#row = 5:9 || #row == 12",
    " || ".join(f"#row == {row}" for row in range(1, 2000, 7)),
    # Polygons.
    f"polygon({LASSO}, X, Y)",
    f"!polygon({LASSO}, X, Y)",
    f"polygon({LASSO}, I, J)",
    f"polygon({LASSO}, X - Y + 3, (X + Y)/2)",
    f"polygon({LASSO}, $B-V$ + X, Y)",
    f"polygon({LASSO}, #row/300.0, 4)",
    f"sum(polygon({LASSO}, V, Y)) > 1",
    f"sum(polygon({LASSO}, X, V)) > 1",
    f"sum(polygon({LASSO}, elementnum(V), V)) > 1",
    f"polygon({LASSO}, X, Y) && !polygon({{3,3, 6,3, 4,7}}, X, Y)",
    "polygon({-14,1, -13.1,2, -13.5,9}, log10(FLUX), Y)",
    "polygon({1e-14,1, 9e-14,2, 5e-14,9}, FLUX, Y)",
    'region("polygon(1,1e-14, 2,9e-14, 9,5e-14)", Y, FLUX)',
    "polygon({1e38,1e-14, 9e38,2e-14, 5e38,9e-14}, X*1e38, FLUX)",
    "polygon({600000000.1,1, 600000000.9,2, 600000000.5,9}, 6e8 + X/10, Y)",
    "polygon({600000100,1, 600000900,2, 600000500,9}, TIME, Y)",
    "polygon({1,3, 4,3, 6,3, 8,3}, I, J)",
    # Regions.
    'region("annulus(5,5,2,4); -sector(5,5,0,30)")',
    'region("-circle(5,5,4); box(5,5,3,3,10); -diamond(5,5,2,12)", X, Y)',
    'region("circle(3,3,3); -circle(3,3,1); circle(6,6,3); -box(5,5,9,1)", X, Y)',
    'region("circle(4,4,3)*box(5,5,4,4)+circle(8,8,1)*!point(8,8)", X, Y)',
    'region("panda(5,5,300,60,1,1,4,1); line(1,1,1,9); point(2,8)", X, Y)',
    'region("panda(5,5,0,360,4,1,4,1)", X, Y)',
    'region("epanda(5,5,10,200,1,1,2,3,4,1,20); bpanda(2,2,0,90,1,1,1,3,4,1,40)", X, Y)',
    'region("ellipse(5,5,1,2,3,4,20); -box(5,5,2,1,6,5,15); rectangle(0,0,2,3,10)", X, Y)',
    'region("field(); -annulus(5,5,1,2,3)", X + Y/9, Y)',
    "region('fk5; circle(30,40,0.003)', X, Y)",
    "region('galactic; circle(137,-21,5); fk5; -box(30,40,9\",20\",20)', X, Y)",
    'regfilter("pixels.reg")',
    'regfilter("pixels.reg", X + Y/9, Y)',
    'regfilter("sky.reg", X, Y)',
    'regfilter("sky.reg", X + Y/9, Y, "X Y")',
    'regfilter("degrees.reg")',
    # Subsets.
    'subset("few") && X > 2',
    '!subset("FEW")',
    'subset("many")',
    'A && !subset("many")',
    'subset("none") || X > 9',
    # Spellings.
    "X > 5 // bright\n && sin (Y) > 0 // and",
    "atan2(Y, X) > 0.5",
    "X − Y > –1 && NAME == “b”",
    "I == 0o7 || I + 22 == 0x1F || (I & 0xFFFFFFFFFFFFFFFE) == 2",
    "X*100 > 1.5D2 && Y*100 < 5.e2",
    "X .Gt. 5 .And. Y.lt.5",
    "#$MY KEY$ < $B-V$",
    "(FLAGS & b1X0X) == b1x0x",
    "@filter.txt",
    'gtifilter("times.fits")',
    'gtifilter("times.fits[GTI]", TIME + 50)',
    'gtifind("times.fits+1") == 2',
    "gtifilter()",
    "bin > 3",
    "col > 3",
    # What CFITSIO refuses or works out wrongly.
    "X > 1/0 || Y > 5",
    "defnull(sqrt(-1), 3) < X",
    "X < angsep(1,2,4,6)",
    "X < 10*erf(0.5)",
    "X > gtioverlap('times.fits', 6e8, 6e8 + 5)",
    "TIME % 0.033 < 0.01",
    "1 + (TIME - 3) % 0.033*2 < 0.01",
    "(K & 2) == 2",
    "V[K] > 5",
    "accum(I) = 100:900",
    "A && seqdiff(I) + 1 = 0:3 && Y > 1",
    "accum(X > 5) < 100",
    "accum(2) < 100",
    "nvalid(V > 1) == 3 && nvalid(X > 1) == 1 && A",
    "sum(array(A, 2)) == 2",
    "sum(array(1.5, 3)*V) > 20",
    "sum(defnull(V, elementnum(V))) > 15",
    "isnull(setnull(2.5, I)) || I == 7",
    "(KV[1] & 1) == 1",
    # Constants that the checked tree holds in another form, or not at all.
    "V[max(1, 2)] > 5",
    "V[7 % 4] > 5",
    "FLAGS[T ? 2 : 1] == b1",
    "X**angsep(0,0,0,2) > 9",
    "X{defnull(1/0, 1)} > 5",
    "NAME == (isnull(1/0) ? 'a' : 'b')",
    "sum(V*{1, 2, erf(1)}) > 9",
    "sum(V*{1, 2, 1/0}) > 9",
    "gtifilter(T ? 'times.fits' : '')",
]


def write_observation(folder):
    random = np.random.default_rng(5)
    x, y = random.uniform(0, 10, (2, ROWS))
    x[::50] = np.nan
    vectors = random.uniform(0, 10, (ROWS, 3))
    vectors[::7, 1] = np.nan
    whole = random.integers(0, 11, (2, ROWS))
    columns = [
        ("X", "D", x),
        ("Y", "E", y),
        ("ID", "J", np.arange(ROWS)),
        ("I", "I", whole[0]),
        ("J", "J", whole[1]),
        ("K", "K", random.integers(1, 4, ROWS)),
        ("A", "L", random.random(ROWS) < 0.5),
        ("V", "3D", vectors),
        ("FLUX", "E", random.uniform(1e-15, 1e-13, ROWS)),
        ("TIME", "D", 6e8 + random.uniform(0, 1000, ROWS)),
        ("NAME", "1A", random.choice(["a", "b"], ROWS)),
        ("B-V", "D", random.random(ROWS)),
        ("FLAGS", "4X", random.random((ROWS, 4)) < 0.5),
        ("bin", "I", whole[0]),
        ("col", "I", whole[1]),
        ("KV", "2K", whole.T),
    ]
    events = fits.BinTableHDU.from_columns(
        [fits.Column(name, form, array=data) for name, form, data in columns], name="EVENTS"
    )
    for number, kind, centre, step in ((1, "RA---TAN", 30, -0.001), (2, "DEC--TAN", 40, 0.001)):
        wcs = {"TCTYP": kind, "TCRVL": centre, "TCRPX": 5, "TCDLT": step}
        events.header.update({f"{stem}{number}": value for stem, value in wcs.items()})
    events.header["HIERARCH MY KEY"] = 0.5
    times = np.rec.fromarrays(6e8 + np.array([[0, 500], [100, 800]]), names="START,STOP")
    gti = fits.BinTableHDU(times, name="GTI")
    fits.HDUList([fits.PrimaryHDU(), events, gti]).writeto(folder / "obs.fits")
    gti.writeto(folder / "times.fits")
    (folder / "pixels.reg").write_text("physical\ncircle(5,5,3) # color=red\n-box(5,5,2,1,0)\n")
    (folder / "sky.reg").write_text('# DS9\nglobal color=green\nfk5\ncircle(30,40,10")\n')
    (folder / "degrees.reg").write_text("fk5\ncircle(30,40,0.003)\n")
    (folder / "filter.txt").write_text("// bright\nX > 5 &&\nY < 5 // low\n")
    table = fvengine.open(folder / "obs.fits").looking_in(folder)["EVENTS"]
    table = table.define_subset("few", [0, 4, 5, 6, ROWS - 1]).define_subset("none", [])
    return table.define_subset("many", random.random(ROWS) < 0.4)


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return write_observation(tmp_path_factory.mktemp("heasoft"))


def rows_in_cfitsio(table, translation, folder):
    if not shutil.which("fitscopy"):
        pytest.skip("fitscopy is not installed")
    for path, text in translation.files.items():
        path.write_text(text)
    source = f"{table.document.path}[EVENTS][{translation.text}]"
    done = subprocess.run(
        ["fitscopy", source, "out.fits"], cwd=folder, capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 0, f"{translation.text}\n{done.stderr}"
    return fits.getdata(folder / "out.fits", "EVENTS", memmap=False)["ID"].tolist()


@pytest.mark.parametrize("text", FILTERS, ids=lambda text: text[:70])
def test_cfitsio_selects_the_same_rows(table, tmp_path, text):
    translation = for_heasoft(table, text, tmp_path / "a lasso.reg")
    selected = np.flatnonzero(table.select(text)).tolist()
    assert 0 < len(selected) < ROWS
    assert "\n" not in translation.text
    assert rows_in_cfitsio(table, translation, tmp_path) == selected


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        ("circle(3,3,2) # color=red; circle(7,7,2)", {}),
        ("global color=red; circle(3,3,2)\ncircle(7,7,2)", {}),
        ("circle(5,5,4)\ncircle(5,5,2) # include=no", {}),
        ("circle(5,5,4)\n-polygon(1,3,4,3,6,3)", {}),
        *(
            (SKY_BOX, {"TCTYP1": f"RA---{code}", "TCTYP2": f"DEC--{code}"})
            for code in ("SIN", "ARC", "STG", "AIT", "CAR", "ZEA")
        ),
        (SKY_BOX, {"TCUNI1": "arcsec", "TCRVL1": 108000.0, "TCDLT1": -3.6}),
        ('fk5\nbox(30,89.998,14",6",20)', {"TCRVL2": 90.0}),
    ],
)
def test_a_region_file_that_cfitsio_would_misread_is_replaced(table, tmp_path, text, keywords):
    for name, value in keywords.items():
        table = table.set_keyword(name, value)
    table.document.save(tmp_path / "obs.fits")
    (tmp_path / "own.reg").write_text(f"{text}\n")
    table = fvengine.open(tmp_path / "obs.fits").looking_in(tmp_path)["EVENTS"]
    translation = for_heasoft(table, 'regfilter("own.reg")', tmp_path / "copy.reg")
    selected = np.flatnonzero(table.select('regfilter("own.reg")')).tolist()
    assert 0 < len(selected) < ROWS
    assert rows_in_cfitsio(table, translation, tmp_path) == selected


@pytest.mark.parametrize("text", FILTERS[:7])
def test_what_cfitsio_accepts_is_left_as_it_is(table, text):
    translation = for_heasoft(table, text)
    assert (translation.text, translation.files, translation.notes) == (text, {}, ())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("X > 5 // bright\n && atan2 (Y, X) > −1.D0", "X > 5 && arctan2(Y, X) > -1.0e0"),
        ('subset("few")', "(#row == 1 || #row = 5:7 || #row == 3000)"),
        ("@filter.txt", "X > 5 && Y < 5"),
        ('gtifilter("times.fits[GTI]")', 'gtifilter("{}/times.fits[GTI]")'),
        ('gtifilter("[GTI]")', 'gtifilter("[GTI]")'),
        ('regfilter("pixels.reg")', 'regfilter("{}/pixels.reg", X, Y)'),
        ('regfilter("sky.reg")', 'regfilter("{}/sky.reg", X, Y)'),
    ],
)
def test_wording(table, text, expected):
    assert for_heasoft(table, text).text == expected.format(table.document.path.parent)


def test_files_are_numbered_and_left_for_the_caller_to_write(table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "polygon({1,1,9,2,5,5.5}, X, Y) || region('circle(1,2,3)', I, J)"
    translation = for_heasoft(table, text, Path("src.reg"))
    first, second = tmp_path / "src.reg", tmp_path / "src-2.reg"
    assert translation.text == f'regfilter("{first}", X, Y) || regfilter("{second}", I, J)'
    assert list(translation.files) == [first, second]
    assert translation.files[first].endswith("\nphysical\npolygon(1,1,9,2,5,5.5)\n")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "text", [f"polygon({LASSO}, X, Y)", 'region("circle(1,2,3)")', 'subset("many")']
)
def test_a_file_is_asked_for(table, text):
    with pytest.raises(NeedsRegionFileError):
        for_heasoft(table, text)


def test_random_rows_are_listed_when_the_seed_is_known(table, tmp_path):
    translation = for_heasoft(table, "random() < 0.3", tmp_path / "rows.reg", seed=4)
    selected = np.flatnonzero(table.select("random() < 0.3", seed=4)).tolist()
    assert rows_in_cfitsio(table, translation, tmp_path) == selected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("polygon({6e8,1, 600000000.01,2, 6e8,9}, TIME, Y)", "rounding"),
        ("random() < 0.5", "random"),
        ("erf(X) > 0.5", "erf()"),
        ("K == 9007199254740993", "64-bit"),
        ("KV[2] == 9007199254740993", "64-bit"),
    ],
)
def test_what_differs_is_noted(table, tmp_path, text, words):
    (note,) = for_heasoft(table, text, tmp_path / "a.reg").notes
    assert words in note


def test_an_edited_table_is_noted(table):
    (note,) = for_heasoft(table.delete_rows(0), "#row == 1").notes
    assert "save" in note


def test_refusals(table, tmp_path):
    with pytest.raises(fvengine.ExpressionError):
        for_heasoft(table, "X + 1")
    with pytest.raises(fvengine.Error, match="255 characters"):
        for_heasoft(table, 'region("circle(1,2,3)")', tmp_path / ("a" * 250))
