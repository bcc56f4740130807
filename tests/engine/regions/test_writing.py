"""Writing regions: what is written selects what was read, here and in CFITSIO."""

import random
import shutil
import subprocess

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from tests.engine.regions.scenes import ROTATED, SHAPES

FRAMES = {
    "ds9": ["image", "physical", "fk5", "icrs", "fk4", "galactic", "ecliptic"],
    "ciao": ["physical", "fk5"],
    "pow": ["image", "physical", "fk5"],
    "fits": ["physical", "fk5"],
}
CANNOT_HOLD = {("ds9", "elliptannulus"), ("fits", "line")}
A, B, C = "circle(30,40,20)", "box(50,40,40,20,0)", "ellipse(42,45,12.5,6.5,20)"
IN_TURN = [
    f"{A};{B};-{C}",
    f"{A};-{B};{C}",
    f"-{A}",
    f"-{A};{B};-{C}",
    f"{A};-panda(30,40,0,90,1,5,15,1)",
    "panda(30,40,0,90,1,0,15,1)",
    f"{A}*!{C};{B}",
    f"field();-{A}",
]
INTERSECTED = [
    f"{A}*{B}",
    f"{B}*{A}*{C}",
    f"{A}*circle(50,40,-30)",
    f"{A}*annulus(50,40,10,20)",
    f"{A}*!{B};{B}*!{C}",
    f"!{A};!{B}",
    f"{A}-({B}*!{C})",
    "field()",
    f"{A}-field()",
]
needs_cfitsio = pytest.mark.skipif(not shutil.which("fitscopy"), reason="needs fitscopy")


def selected(events, path):
    return np.flatnonzero(events.select(f'regfilter("{path}")')).tolist()


def selected_by_cfitsio(scene, events, path):
    out = scene.path(".fits")
    source = f'{events.document.path}[1][regfilter("{path}")]'
    subprocess.run(["fitscopy", source, out], check=True, timeout=30)
    return fits.getdata(out, 1)["ID"].astype(int).tolist()


def source_file(scene, text):
    path = scene.path(".reg")
    path.write_text(text)
    return path


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "changes",
    [
        {"LTM1_1": 0.5, "LTM2_2": 0.5, "LTV1": -20.25, "LTV2": 3.0, "EQUINOX": 1950.0},
        {"CDELT1": 1 / 3600, "LTM1_1": -1.0, "LTV1": 91.0},
        {"CTYPE1": "GLAT-TAN", "CTYPE2": "GLON-TAN"},
    ],
    ids=["binned", "mirrored", "swapped"],
)
def test_every_format_and_frame_gives_the_same_mask(scene, shape, changes):
    image, region = scene.image(ROTATED | changes), scene.region(f"image;{shape}")
    expected = region.mask(image)
    assert expected.any()
    for format, frames in FRAMES.items():
        if (format, shape.partition("(")[0]) not in CANNOT_HOLD:
            for frame in frames:
                path = scene.written(region, format=format, frame=frame, on=image)
                assert (fvengine.read_region(path).mask(image) == expected).all(), (format, frame)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("changes", [{}, {"CTYPE1": "DEC--TAN", "CTYPE2": "RA---TAN", "CRVAL1": 5}])
def test_every_format_and_frame_selects_the_same_events(scene, shape, changes):
    events, source = scene.events(**changes), source_file(scene, shape)
    expected, region = selected(events, source), fvengine.read_region(source)
    for format, frames in FRAMES.items():
        if (format, shape.partition("(")[0]) not in CANNOT_HOLD:
            for frame in frames:
                path = scene.written(region, format=format, frame=frame, on=events)
                assert selected(events, path) == expected, (format, frame)


@pytest.mark.parametrize("text", IN_TURN + INTERSECTED)
def test_combinations_keep_their_meaning(scene, text):
    events, source = scene.events(), source_file(scene, text)
    for format in FRAMES if text in IN_TURN else ("ciao", "fits"):
        path = scene.written(fvengine.read_region(source), format=format, on=events)
        assert selected(events, path) == selected(events, source), format


@pytest.mark.parametrize("text", IN_TURN[:4])
def test_components_become_a_list_of_shapes_again(scene, text):
    image, region = scene.image(), scene.region(text)
    table = fvengine.read_region(scene.written(region, format="fits"))
    assert (fvengine.read_region(scene.written(table)).mask(image) == region.mask(image)).all()


@needs_cfitsio
@pytest.mark.parametrize("text", SHAPES + IN_TURN + INTERSECTED)
def test_cfitsio_selects_the_same_events(scene, text):
    # CFITSIO takes every table through the sky, which moves an edge off the events that lie on it.
    off_centre = text.replace("(30,40", "(30.13,40.21").replace("(50,40", "(50.13,40.21")
    events, source = scene.events(), source_file(scene, off_centre)
    choices = [("fits", "physical")]
    if text not in INTERSECTED:
        choices += [("ds9", "physical"), ("pow", "physical")]
    if text in SHAPES:
        choices += [("ds9", "fk5"), ("pow", "fk5")]
    for format, frame in choices:
        has_many_rings = format == "ds9" and text == SHAPES[4]
        if (format, text.partition("(")[0]) not in CANNOT_HOLD and not has_many_rings:
            region = fvengine.read_region(source)
            path = scene.written(region, format=format, frame=frame, on=events)
            expected = selected(events, source)
            assert selected_by_cfitsio(scene, events, path) == expected, (format, frame)


def test_an_edge_through_pixel_centres_survives_the_sky(scene):
    image, region = scene.image(ROTATED), scene.region("circle(20,20,5);box(60,50,10,20,0)")
    for format in FRAMES:
        path = scene.written(region, format=format, frame="fk5", on=image)
        assert fvengine.read_region(path).mask(image).sum() == 81 + 11 * 21


def test_ds9_keeps_properties_and_annotations(scene):
    text = (
        "# Region file format: DS9 version 4.1\n"
        'global color=green dashlist=8 3 font="helvetica 10 normal roman"\n'
        "fk5\n"
        'circle(83.6,22,5") # color=#0ff text={Crab; é} tag={a b} background a remark\n'
        '-annulus(83.6,22,1",2",n=3) # text="a {b}" include=0\n'
        "# text(83.6,22.01) text={}\n"
        '# vector(83.6,22,30",45) vector=1\n'
        "image\n"
        "# compass(5,6,20) compass=fk5 {N} {E} 1 1\n"
        "epanda(5,6,0,90,2,1,2,3,4,3,15)\n"
    )
    assert scene.written(scene.region(text)).read_text(encoding="utf-8") == text


def test_the_text_of_ciao_and_pow(scene):
    region = scene.region('fk5;circle(187.5,-0.36,30");-panda(187.5,-0.36,10,80,1,6",12",1)')
    assert scene.written(region, format="ciao").read_text().splitlines() == [
        "# Region file format: CIAO version 1.0",
        "circle(12:30:00.0,-00:21:36.0,0.5')",
        "-pie(12:30:00.0,-00:21:36.0,0.1',0.2',10,80)",
    ]
    assert scene.written(region, format="pow").read_text().splitlines()[:3] == [
        "# Region created by POW",
        "fk5",
        '+circle(187.5,-0.36,30")',
    ]


def test_one_sky_frame_becomes_another_without_any_data(scene):
    image, region = scene.image(ROTATED), scene.region('fk5;box(83.6,22,50.3",20.3",10)')
    path = scene.written(region, frame="galactic")
    assert "box(184.55" in path.read_text()
    assert (fvengine.read_region(path).mask(image) == region.mask(image)).all()


def test_a_table_follows_the_design(scene):
    events, path = scene.events(), scene.path(".fits")
    scene.region(f"{A};-{C};rectangle(0,0,4,2);sector(1,2,10,20)").write(path, on=events)
    with fits.open(path, checksum=True) as hdus:
        header, data = hdus["REGION", 1].header, hdus[1].data
        assert hdus[1].verify_checksum() == hdus[1].verify_datasum() == 1
        assert {"EXTLEVEL", "ORIGIN", "CREATOR", "DATE", "HDUDOC"} <= set(header)
        names = "CONTENT HDUVERS HDUCLASS HDUCLAS1 HDUCLAS2 MTYPE1 MFORM1 TFORM1 TCTYP2 TCROT3"
        assert [header[name] for name in names.split()] == [
            *("REGION", "1.0.0", "ASC", "REGION", "STANDARD", "pos", "X,Y", "16A", "RA---TAN", 25)
        ]
        assert list(data["SHAPE"]) == ["CIRCLE", "!ELLIPSE", "BOX", "PIE"]
        assert list(data["COMPONENT"]) == [1, 1, 2, 3]
        assert list(data["ROTANG"][3]) == [10, 20]


@pytest.mark.skipif(not shutil.which("fitsverify"), reason="needs fitsverify")
def test_fitsverify_finds_no_fault(scene):
    skewed = ROTATED | {"CROTA2": None, "PC1_2": 0.1}
    for on in None, scene.events(), scene.image(ROTATED), scene.image(skewed):
        path = scene.written(scene.region(";".join(SHAPES[2:])), format="fits", on=on)
        report = subprocess.run(["fitsverify", path], capture_output=True, text=True, check=False)
        assert "0 warning(s) and 0 error(s)" in report.stdout, report.stdout


def test_a_table_carries_its_shapes_to_other_pixels(scene):
    region = scene.region('fk5;ellipse(83.601,22.001,25.2",10.3",40)')
    table = fvengine.read_region(scene.written(region, format="fits", on=scene.events()))
    other = scene.image(ROTATED | {"CROTA2": -40.0, "CDELT1": 2 / 3600, "CDELT2": 2 / 3600})
    for copy in table, fvengine.read_region(scene.written(table, frame="fk5")):
        assert (copy.mask(other) == region.mask(other)).all()


def test_a_polygon_may_pass_its_first_vertex_again(scene):
    image = scene.image()
    region = scene.region("polygon(40,40,10,10,10,70,40,40,70,70,70,10,40,40)")
    table = fvengine.read_region(scene.written(region, format="fits"))
    assert (table.mask(image) == region.mask(image)).all()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (f"{A}\nline(1,2,3,4)", {"format": "fits"}, "Line 2 .* line .* no such shape"),
        (f"{A}\n# text(1,2) text={{a}}", {"format": "ciao"}, "Line 2 .* text is an annotation"),
        (SHAPES[7], {}, "elliptannulus has two angles"),
        (f"{A}*{B}", {}, "box is intersected"),
        (f"{A}*!{B};{B}*!{C}", {"format": "pow"}, "ellipse is excluded from one shape but not"),
        ("field()", {}, "whole field"),
        (A, {"frame": "fk5"}, "circle must be converted.*`on`"),
        (A, {"format": "ciao", "frame": "galactic"}, "cannot hold galactic"),
        (A, {"format": "ciao", "frame": "image"}, "no image coordinates"),
        (A, {"format": "fits", "frame": "fk5"}, "only through a WCS"),
        (A, {"format": "xml"}, "ds9, ciao, pow or fits"),
        (A, {"frame": "fk6"}, "not 'fk6'"),
        (A, {"on": "image.fits"}, "must be an image or a table"),
        ("".join(f"{A};" for _ in range(300)) + f"-{B};" * 300, {"format": "fits"}, "50,000"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_cannot_be_written_is_refused_and_leaves_no_file(scene, text, options, message):
    path = scene.path(".out")
    with pytest.raises(fvengine.Error, match=message):
        scene.region(text).write(path, **options)
    assert not path.exists()


@pytest.mark.parametrize("suffix", [".reg", ".fits"])
def test_a_file_is_replaced_only_when_asked(scene, suffix):
    path, region = scene.path(suffix), scene.region("circle(9,9,1)")
    path.write_text("precious")
    with pytest.raises(fvengine.Error, match="exists already"):
        region.write(path)
    assert path.read_text() == "precious"
    region.write(path, overwrite=True)
    assert fvengine.read_region(path).mask(scene.image()).sum() == 5


@pytest.mark.parametrize("seed", range(4))
def test_any_combination_is_written_faithfully_or_refused(scene, seed):
    draw, image = random.Random(seed), scene.image(ROTATED)
    pool = [A, B, C, "circle(80,70,6)", "field()", *SHAPES[6:8], SHAPES[12], *SHAPES[14:17]]

    def term():
        factors = draw.sample(pool, draw.choice([1, 1, 1, 2]))
        return draw.choice(["", "", "-"]) + "*".join(
            draw.choice([*[""] * 3, "!"]) + f for f in factors
        )

    for _ in range(25):
        text = ";".join(term() for _ in range(draw.randint(1, 4)))
        region = scene.region(text)
        for format in FRAMES:
            try:
                path = scene.written(region, format=format, on=image)
            except fvengine.Error:
                assert format in ("ds9", "pow"), text
            else:
                mask = fvengine.read_region(path).mask(image)
                assert (mask == region.mask(image)).all(), (format, text)


def test_a_table_keeps_its_other_columns(scene):
    columns = [
        fits.Column("SHAPE", "8A", array=["circle", "!box", "annulus"]),
        fits.Column("X", "E", array=[20, 20, 60]),
        fits.Column("Y", "E", array=[20, 20, 60]),
        fits.Column("R", "2E", array=[[9, 0], [2, 2], [3, 8]]),
        fits.Column("COMPONENT", "I", array=[1, 1, 2]),
        fits.Column("SOURCE", "I", bzero=32768, array=np.array([7, 7, 65000], np.uint16)),
        fits.Column("TG_M", "J", null=-9, array=[1, -9, 3]),
        fits.Column("Grating", "3A", array=["heg", "heg", "meg"]),
        fits.Column("BAND", "2E", "keV", array=[[1, 2], [3, 4], [5, np.nan]]),
        fits.Column("FLAGS", "3X", array=np.eye(3, dtype=bool)),
        fits.Column("LIST", "PJ()", array=[[1], [], [2, 3]]),
    ]
    path = scene.path(".fits")
    fits.BinTableHDU.from_columns(columns, name="REGION").writeto(path)
    before = fvengine.open(path)[1]
    after = fvengine.open(scene.written(fvengine.read_region(path), format="fits"))[1]
    assert [c.name for c in after.columns[6:]] == [c.name for c in columns[5:]]
    assert after.columns[9].unit == "keV"
    for column in columns[5:-1]:
        assert after.read(column.name).tolist() == before.read(column.name).tolist()
    assert [cell.tolist() for cell in after.read("LIST")] == [[1], [], [2, 3]]
