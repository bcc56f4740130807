"""Region text in each dialect."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fvengine.errors import Error
from fvengine.regions import limits, parse_region
from fvengine.regions.model import Kind, Position, Size, System, Unit
from fvengine.textfiles import read_text
from tests.engine.regions.probes import check, grid, in_pixels, sky_header


@pytest.mark.parametrize(
    "text",
    [
        "circle(0,0,5)\n-circle(0,0,2)",
        "circle(0,0,5)-circle(0,0,2)",
        "\n  + CIRCLE ( 0. , .0 , 0.5E1 )  # a note (1)\r\n\r\n - Circle(+0,-0,2)\r",
        "\ufeffcircle(0,0,5)\n\t−circle(0,\t0,\N{NO-BREAK SPACE}2)",
        "circle 0 0 5\n-circle 0 0 2",
        "circle 0,0,5 -circle(0 0 2)",
        "physical;circle 0 0 5;image;-circle 0 0 2;",
        "fk5; circle(0p,0p,5p); -circle(0i,0i,2i)",
        "# format: pixels (physical)\n+circle(0,0,5)\n-circle(0,0,2)",
        'global color=red font="a; b" include=0\ncircle(0,0,5)\n-circle(0,0,2) # background',
        "circle(0,0,5) # text={include=0}\ncircle(0,0,2) # color=#f00 include=0",
        "circle(0,0,5) # not include=0; field()\n-circle(0,0,2)\n# old; field()",
        "circle(0,0,5) # color=red; the source\n-circle(0,0,2) # text={a; field()}",
        "# Region file format: DS9; global width=1; image; circle(0,0,5) # dash=1; -circle 0 0 2",
        "# composite(0,0,0) || composite=1\ncircle(0,0,5) || # width=2\n-circle(0,0,2)",
        "circle(0,0,5)\n# format: degrees\n-circle(0,0,2)",
        "circle(0,0,5)*!circle(0,0,2)",
        "Circle(0,0,5) & ! Circle(0,0,2)",
        "!circle(0,0,2)&&!!circle(0,0,5)",
        "!(circle(0,0,2) | !circle(0,0,5))",
        "field()*(circle(0,0,5)-circle(0,0,2))",
    ],
)
def test_ways_to_write_a_ring(text):
    assert not parse_region(text).needs_wcs
    check(text, [(2.1, 0), (3, 4)], [(0, 0), (0, 2), (5.1, 0)])


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("A;B", "abc"),
        ("A-B", "a"),
        ("-A", "cd"),
        ("-A;-B", "d"),
        ("A;-B;B", "abc"),
        ("A|B", "abc"),
        ("A*B", "b"),
        ("A+B*!A", "abc"),
        ("(A+B)*!A", "c"),
        ("!A*B", "c"),
        ("!(A*B)", "acd"),
        ("A+!B", "abd"),
        ("field()-A*B", "acd"),
        ("text(0,0) # text={first}\n-A", "cd"),
    ],
)
def test_combining(text, columns):
    points = {"a": (-2, 0), "b": (0, 0), "c": (2, 0), "d": (9, 0)}
    text = text.replace("A", "circle(-1,0,2)").replace("B", "circle(1,0,2)")
    inside = [points.pop(name) for name in columns]
    check(text, inside, list(points.values()))


def test_many_shapes_act_in_order():
    random = np.random.default_rng(5)
    x, y = grid()
    lines, expected = [], np.zeros(x.shape, bool)
    for index, (xc, yc, radius) in enumerate(random.integers([-14, -14, 1], [14, 14, 4], (200, 3))):
        adds = index % 3 != 1
        lines.append(f"{'+' if adds else '-'}circle({xc},{yc},{radius})")
        expected[(x - xc) ** 2 + (y - yc) ** 2 <= radius**2] = adds
    assert (in_pixels("\n".join(lines)).contains(x, y) == expected).all()


def test_many_shapes_intersect():
    text = "*".join(f"box({step / 10},0,10,10)" for step in range(41))
    check(text + "*!point(2,0)", [(-1, 0), (5, 5)], [(-1.1, 0), (5.1, 0), (2, 0)])


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ("annulus(0,0,2,3,4,6)", [(2, 0), (3, 0), (6, 0)], [(1, 0), (7, 0)]),
        ("annulus(0,0,4,6,2)", [(2, 0), (6, 0)], [(1, 0), (7, 0)]),
        ("annulus 0 0 2 6 n=4", [(2, 0), (6, 0)], [(1, 0), (7, 0)]),
        ("ellipse(0,0,2,1,4,2,8,4,90)", [(0, 2), (0, 8)], [(0, 1.5), (5, 0)]),
        ("ellipse(0,0,2,1,4,2,6,3,8,4)", [(2, 0), (8, 0)], [(1.5, 0), (0, 5)]),
        ("ellipse(0,0,2p,1p,4p,2p,8p,4p)", [(2, 0), (8, 0)], [(1.5, 0), (0, 5)]),
        ("ellipse(0,0,2,1,8,4,n=3,90)", [(0, 2), (0, 8)], [(0, 1.5), (5, 0)]),
        ("box(0,0,2,2,4,4,12,8,90)", [(2, 0), (4, 6)], [(1, 0), (6, 0)]),
        ("box 0 0 2 2 12 8 N = 3", [(2, 0), (6, 4)], [(1, 0), (0, 6)]),
        ("pie(0,0,2,6,350,450)", [(2, 0), (0, 6)], [(1, 1), (5, 5), (-3, 0)]),
        ("box(0,0,12,2,1.5708r)", [(0, 5)], [(5, 0)]),
        ("boxcircle point 3 4", [(3, 4)], [(4, 4)]),
        ("circle point(3,4)", [(3, 4)], [(4, 4)]),
    ],
)
def test_rings_and_other_forms(text, inside, outside):
    check(text, inside, outside)


@pytest.mark.parametrize("prefix", ["", "# "])
@pytest.mark.parametrize(
    "annotation",
    [
        "text(180,0) text={a; b}",
        'vector(180,0,20",45) vector=1',
        "ruler(180,0,180,1) ruler=fk5 arcsec",
        "compass(180,0,1') compass=fk5 {N} {E} 1 1",
        'projection(180,0,180,1,5")',
        "segment(180,0,180,1,181,1)",
    ],
)
def test_annotations_are_kept_and_select_nothing(prefix, annotation):
    line = prefix + annotation if prefix else annotation.replace(") ", ") # ")
    region = parse_region("fk5\n" + line)
    (entry,) = region.entries
    assert entry.content.kind.value == annotation.partition("(")[0]
    assert [name for name, _ in entry.properties] == re.findall(r"(\w+)=", annotation)
    assert not region.needs_wcs
    check(region, [], [(0, 0), (180, 0)])


@pytest.mark.parametrize("text", ["text(1,2,{a, #b})", 'text 1 2 "a, #b"', "text(1,2) {a, #b}"])
def test_a_label_as_an_argument(text):
    assert parse_region(text).entries[0].properties == (("text", "a, #b"),)


def test_a_comment_that_only_looks_like_an_annotation():
    assert len(parse_region("# text (see the paper)\ncircle(1,2,3)").entries) == 1


def test_a_region_keeps_its_frame_units_and_properties():
    region = parse_region(
        "global dashlist=8 3 width=1\ngalactic\n"
        "panda(10,-20,0,90,4,30\",2',3) # color=#0ff text={M 31’s} tag='a' tag={b} background Note"
    )
    (entry,) = region.entries
    assert region.defaults == (("dashlist", "8 3"), ("width", "1"))
    assert entry.content.kind is Kind.PANDA
    assert entry.content.positions == (Position(10, -20, System.GALACTIC),)
    assert entry.content.sizes == (Size(30, Unit.ARCSECOND), Size(2, Unit.ARCMINUTE))
    assert (entry.content.angles, entry.content.divisions) == ((0, 90), (4, 3))
    assert entry.properties == (
        ("color", "#0ff"),
        ("text", "M 31’s"),
        ("tag", "a"),
        ("tag", "b"),
        ("background", None),
        (None, "Note"),
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding):
    path = tmp_path / "source.reg"
    path.write_bytes("# Étoile\r\nfk5\r\ncircle(180°,0°,5”)\r\n".encode(encoding))
    check(read_text(path, limit=1000), [(4.9, 0)], [(5.1, 0)], sky_header())


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("cirlce(1,2,3)", "nearest name is circle"),
        ("circle(1,2)", "x, y, radius, but has 2"),
        ("circle(1,2,3,4)", "but has 4"),
        ("elliptannulus(0,0,1,1,2,2,0)", "but has 7"),
        ("polygon(1,1,2,2)", "three or more vertices"),
        ("polygon(1,1,2,2,3,3,4)", "but has 7"),
        ("circle(1,2,3", "closing bracket"),
        ("circle(1,,2,3)", "lacks a number"),
        ("circle(1,2,3))", "a shape should stand"),
        ("circle(1,2,3)*", "the end of the line"),
        ("(circle(1,2,3)", "not closed"),
        ("circle(1,2,nan)", "as a size"),
        ("circle(1,2,1e999)", "too large"),
        ("circle(1',2,3)", "as a coordinate"),
        ("box(1,2,3,4,5')", "as an angle"),
        ("circle(1i,2d,3)", "mixes"),
        ("fk5;circle(4096,4096,20)", "beyond the pole"),
        ("circle(10:75:00,0:0:0,3)", "60 minutes"),
        ("circle(150:30:00,0:0:0,3)", "24 hours"),
        ("detector", "not supported"),
        ("-fk5;circle(1,2,3)", "must come before"),
        ("# format: furlongs", "none of pixels"),
        ("field()*text(1,2)", "no area"),
        ("annulus(0,0,1,2,n=1000000000)", "10,000"),
        pytest.param("(" * 5000 + "field()" + ")" * 5000, "32 deep", id="deep"),
    ],
)
def test_a_fault_names_its_line(line, complaint):
    with pytest.raises(Error, match=f"^Line 3 of the region: .*{complaint}"):
        parse_region(f"# header\r\n\n{line}")


def test_the_deepest_nesting_can_be_used():
    depth = limits.MAX_NESTING
    check("!(field()*" * depth + "circle(0,0,1)" + ")" * depth, [(0, 0)], [(2, 0)])


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("point(1,1)\n" * 11, "10 shapes"),
        ("# text(1,1)\n" * 11, "10 shapes"),
        ("polygon(1" + ",1" * 101 + ")", "100 numbers"),
        ("polygon(1,1,2,2,3,3,4,4,5,5,6,6)\n" * 9, "100 numbers"),
    ],
)
def test_limits_on_the_whole_region(monkeypatch, text, complaint):
    monkeypatch.setattr(limits, "MAX_SHAPES", 10)
    monkeypatch.setattr(limits, "MAX_NUMBERS", 100)
    with pytest.raises(Error, match=complaint):
        parse_region(text)


NAMES = [kind.value for kind in Kind] + ["pie", "x point"]
NUMBERS = "0 1 -1 180 1e150 1e-320 5\" 2' 180d 0.1r 3p 12:00:00 -0:0:1 1h2m n=2 {a}".split()  # noqa: SIM905
JOINTS = [*"\n;#+-*&|!() ", "fk4;", "galactic;", "image;", "# format: hms\n", "# include=0;"]
figures = st.builds(
    lambda name, numbers: f"{name}({','.join(numbers)})",
    st.sampled_from(NAMES),
    st.lists(st.sampled_from(NUMBERS[:6]) | st.sampled_from(NUMBERS), min_size=2, max_size=11),
)
pieces = figures | st.sampled_from(JOINTS) | st.sampled_from(NAMES + NUMBERS) | st.text(max_size=3)


@settings(max_examples=600, derandomize=True, deadline=None)
@given(st.text() | figures | st.lists(pieces, max_size=6).map("".join))
def test_any_text_gives_a_region_or_an_error(text):
    try:
        region = in_pixels(text, sky_header(TCROT2=10))
    except Error:
        return
    assert region.contains(*grid(2, 1.0)).shape == (5, 5)
