import math
import random
import tracemalloc

import numpy as np
import pytest
from astropy import units
from astropy.io import fits
from scipy.interpolate import RegularGridInterpolator

import fvengine
from tests.engine.embedded.tables import AREA_ROWS, area, function, psf, psf_by_hand, write

NULL = np.ma.masked


@pytest.mark.parametrize("tform", "DE")
@pytest.mark.parametrize("rows", [AREA_ROWS, random.Random(1).sample(AREA_ROWS, 12)])
def test_the_effective_area_with_its_rows_in_any_order(read, rows, tform):
    effective = read(area(rows, tform=tform))
    assert (effective.name, effective.unit) == ("HRMA_AREA", "cm**2")
    assert effective.variables == {"ENERGY": "keV", "THETA": "arcmin", "F": "mm"}
    assert effective(3.95, 0.5, 10065) == pytest.approx(3.45)
    assert effective(1.5, f=10161.5, Theta=1) == pytest.approx(5.1)
    assert effective(7, 0, 10065) is NULL
    *point, tabulated = np.transpose(AREA_ROWS).astype("f4" if tform == "E" else "f8")
    assert effective(*point).tolist() == tabulated.tolist()


@pytest.mark.parametrize("swapped", [False, True])
def test_the_point_spread_function_interpolates_its_parameters(read, swapped):
    spread = read(psf(swapped=swapped))
    assert spread.unit == "arcsec**-2"
    at_a_row = 0.9 / (2 * math.pi * 0.25) + 0.1 / (2 * math.pi * 2.25)
    assert spread(1, 0, 0, 0) == pytest.approx(at_a_row, rel=1e-14)
    assert spread(2, 0.5, 0.3, -1.2) == pytest.approx(psf_by_hand(0.3, -1.2), rel=1e-14)


def test_the_point_spread_image_sums_to_its_norms_from_one_interpolation(read, monkeypatch):
    spread, points, interpolate = read(psf()), [], RegularGridInterpolator.__call__

    def counting(self, xi):
        points.append(xi[..., 0].size)
        return interpolate(self, xi)

    monkeypatch.setattr(RegularGridInterpolator, "__call__", counting)
    x = np.linspace(-20, 20, 401)
    cube = spread(np.reshape([2, 3], (2, 1, 1)), 0.5, x, x[:, None])
    assert (cube.sum(axis=(1, 2)) * 0.1**2).tolist() == pytest.approx([0.75 + 0.4, 0.65 + 0.6])
    assert sum(points) == 2


@pytest.mark.parametrize(
    "shapes",
    [
        ((5, 1), (), (4,), ()),
        ((), (2, 1, 1), (3, 1), (4,)),
        ((7,), (7,), (7,), (7,)),
        ((2, 1, 1), (), (1, 2, 1), (9000,)),
        ((9000,), (), (2, 1), ()),
        ((0,), (), (3, 1), ()),
        ((), (), (0,), ()),
    ],
)
def test_arrays_broadcast_however_the_work_is_cut(read, shapes):
    plane = {"A": [0, 0, 1, 1], "B": [0, 1, 0, 1], "P": [0, 10, 1, 11]}
    linear = read(function("P + 100*X + 1000*Y", "A B X Y", plane))
    a, b, x, y = map(np.random.default_rng(0).random, shapes)
    with fvengine.execution(chunk_rows=3 if np.broadcast(a, b, x, y).size < 100 else 5000):
        values = linear(a, b, x, y)
    assert values.shape == np.broadcast_shapes(*shapes)
    np.testing.assert_allclose(values.filled(np.nan), a + 10 * b + 100 * x + 1000 * y)


def test_uneven_steps_in_a_scaled_integer_column(read):
    energy = fits.Column("E", "J", array=[100, 0, 10, 1])
    table = function("fn", "E", {"E": energy, "FN": [0, 0, 20, 2]}, TSCAL1=0.5)
    assert read(table)([0.25, 2.75, 27.5]).tolist() == pytest.approx([1, 11, 10])


def test_a_single_valued_axis_holds_only_its_value(read):
    columns = {"A": [6.4, 6.4], "B": [0, 2], "FN": [1, 3]}
    line = read(function("None", "A B", columns, tform="E", FLMAX1=6.4))
    assert line([6.4, 6.5, 6.3], 1).tolist() == [2, None, None]
    assert read(function("None", "A", {"A": [2], "FN": [7]}))([2, 3]).tolist() == [7, None]


def test_a_table_without_a_grid(read):
    assert read(function("A*X", "X", {"A": [3]}))(2) == 6
    assert read(function("X + 1", "X", {"A": []}))(2) == 3
    assert read(function("1/4", ""))() == 0.25


def test_null_lies_outside_the_limits_and_the_table(read):
    limited = read(function("5", "A X", {"A": [0, 4]}, FLMIN1=1, FLMAX1=9, FLMIN2=-1, FLMAX2=1))
    assert limited([0.5, 1, 4, 4.5, np.nan, np.inf], 0).tolist() == [None, 5, 5, None, None, None]
    assert limited(2, [-1.01, -1, 1, 1.01]).tolist() == [None, 5, 5, None]
    assert limited(np.ma.array([2, 2], mask=[0, 1]), 0).tolist() == [5, None]
    assert limited(None, 0) is NULL


@pytest.mark.parametrize(
    ("tform", "edges", "inside", "outside"),
    [
        ("E", [0.3, 0.7], [0.3, 0.7], [0.299999, 0.700001]),
        ("E", [-0.7, -0.3], [-0.7, -0.3], [-0.700001, -0.299999]),
        ("D", [0.7, 6.4], np.float32([0.7, 6.4]), [0.7 - 1e-9, 6.4 + 1e-9]),
        ("D", [6e8 + 10, 6e8 + 50], [6e8 + 10, 6e8 + 50], [6e8, 6e8 + 64]),
    ],
)
def test_only_the_rounding_of_32_bits_reaches_past_an_edge(read, tform, edges, inside, outside):
    ramp = read(function("None", "A", {"A": edges, "FN": [1, 2]}, tform=tform))
    assert ramp(inside).tolist() == [1, 2]
    assert ramp(outside).tolist() == [None, None]


@pytest.mark.parametrize("hole", [np.nan, np.inf])
def test_a_null_cell_spoils_only_the_points_that_it_weighs_on(read, hole):
    columns = {"A": [0, 0.1, 0.5, 0.7, 1], "FN": [1, 2, hole, 4, 5]}
    holed = read(function("None", "A", columns, tform="E"))
    assert holed([0, 0.1, 0.2, 0.5, 0.6, 0.7, 1]).tolist() == [1, 2, None, None, None, 4, 5]


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("1/2", 0.5), ("-X**2", -9), ("2**3**2", 512), ("2**-1", 0.5), ("2*-x", -6),
        ("8/4/2", 1), ("1-2-3", -4), ("--X + +1", 4), ("(1+2)*X", 9), ("2**-X**0", 0.5),
        ("1.5E1 + .5 + 2. + 1d-1", 17.6), ("010", 10), ("SQRT (X + 1)", 2), ("abs(-X)", 3),
        ("atan2(1, 0)", math.pi / 2), ("min(X, 2) + max(X, 4)", 6), ("round(2.5)", 3),
        ("gamma(X + 1)", 6), ("erf(X)", math.erf(3)), ("angsep(0, 0, 0, X)", 3),
        ("near(X, 3.1, 0.2)", 1), ("circ2d(1, 2, 2, 8, 1, 0)", math.exp(-0.5) / math.pi),
        ("exp(1000)", math.inf), ("min(1/0, X)", 3),
        ("X/0", None), ("log(0)", None), ("sqrt(-X)", None), ("(-8)**(1/3)", None),
        ("sqrt(-1)**0", None), ("1**log(0)", None), ("near(1/0, 1, 1)", None),
        ("gamma(0)", None), ("asin(X)", None), ("Circ2D(X, 0, 0, 1, 0, 0)", None),
    ],
)  # fmt: skip
def test_a_formula_is_ordinary_algebra(read, formula, value):
    assert read(function(formula))([3]).tolist() == [pytest.approx(value)]


def test_what_a_name_means(read):
    cards = {
        "DTYPE1": "T", "DVAL1": 9.0, "DTYPE2": "col", "DVAL2": 9.0, "DTYPE7": "B1.x", "DVAL7": 300,
        "VTYPE1": "b1.X", "VFUNC1": "9", "VTYPE4": "Far", "VFUNC4": "Alias", "VTYPE5": "ALIAS",
        "VFUNC5": 4000, "FAR": 9, "F": 50000, "DTYPE8": "A long name", "DVAL8": "is no number",
    }  # fmt: skip
    columns = {"COL": [20], "NOTE": fits.Column("NOTE", "4A", array=["text"])}
    assert read(function("T + Col + B1.X + far + F", "T", columns, **cards))(1) == 54321


def test_a_formula_calls_the_other_tables_of_its_file(read):
    caller = function("Gamma(X) * hrma_area(X, 0.5, 10065)")
    index = function("2*E", "E", name="GAMMA")
    assert read(caller, area(), index)([3.95, 7]).tolist() == [pytest.approx(7.9 * 3.45), None]


def test_abbreviations_that_double_at_every_level_stay_small(read):
    cards = {"VTYPE999": "A999", "VFUNC999": "X"}
    for n in range(1, 999):
        cards |= {f"VTYPE{n}": f"A{n}", f"VFUNC{n}": f"(A{n + 1} + 3*A{n + 1}) / 2"}
    doubling, x = read(function("A1", **cards)), np.ones(20_000)
    tracemalloc.start()
    values = doubling(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert set(values.tolist()) == {2.0**998}
    assert peak < 10 * x.nbytes


def test_long_and_deep_formulas(read):
    assert read(function("+".join(["X"] * 2000)))(1) == 2000
    assert read(function("(1+" * 2000 + "X" + ")" * 2000))(1) == 2001


def test_a_file_gives_its_first_function_or_the_one_that_is_named(tmp_path):
    path = write(tmp_path / "cal.fits", fits.BinTableHDU(name="OTHER"), area(), psf())
    assert fvengine.read_function(path).name == "HRMA_AREA"
    assert fvengine.read_function(f"{path}[3]").name == "ACIS_PSF"
    with pytest.raises(fvengine.Error, match="OTHER is not a FUNCTION table: it lacks HDUCLASS"):
        fvengine.read_function(f"{path}[OTHER]")


@pytest.mark.parametrize(
    ("values", "named", "message"),
    [
        ((1,), {}, r"FN\(ENERGY, Y\) needs a value for Y"),
        ((1, 2, 3), {}, "cannot take 3 arguments"),
        ((1, 2), {"y": 1}, "Y is given twice"),
        ((), {"enrgy": 1}, "Did you mean ENERGY"),
        (("1", 2), {}, "ENERGY must be a plain real"),
        ((1, 2j), {}, "Y must be a plain real"),
        ((1 * units.keV, 2), {}, "ENERGY must be a plain real"),
        (([1, 2], [1, 2, 3]), {}, "do not broadcast"),
        ((np.zeros((20_000, 1)), np.zeros(20_000)), {}, "At most 268,435,456 points"),
    ],
)
def test_wrong_arguments(read, values, named, message):
    with pytest.raises(fvengine.Error, match=message):
        read(function("ENERGY + Y", "ENERGY Y"))(*values, **named)


def test_scaling_that_misses_an_edge_in_the_last_bit_is_on_it(read):
    ramp = read(function("None", "A", {"A": [3 * 0.1, 0.7], "FN": [1, 2]}))
    assert ramp([0.3, 700 * 0.001]).tolist() == [1, 2]
    assert ramp([0.3 - 1e-14, 0.7 + 1e-14]).tolist() == [None, None]
