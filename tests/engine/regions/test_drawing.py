"""The contract of every shape on a picture: what is drawn is what is selected and measured."""

import math

import numpy as np
import pytest

from fvengine.regions import parse_region
from fvengine.regions.drawing import editing
from fvengine.regions.drawing.handles import Grain, handles, moved
from fvengine.regions.drawing.outlines import distance_to
from fvengine.regions.drawing.parameters import parameters, with_parameter
from fvengine.regions.model import System
from fvengine.tasks.drawing.filter_text import term_for, with_term, without_term
from fvengine.tasks.drawing.layout import Layout
from fvengine.tasks.drawing.measuring import measure
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.imaging.pixels import PixelSource
from tests.engine.regions.scenes import ROTATED, SHAPES, pixel_centres

COMBINED = [
    "-circle(40,40,9); circle(40,40,3)",
    "circle(40,40,20)*!sector(40,40,10,80); box(10,10,5,5)",
    "(circle(30,40,12)+circle(50,40,12)-circle(40,40,5))*box(40,40,30,10)",
    "!circle(40,40,20); -box(5,5,4,4)",
]
every_shape = pytest.mark.parametrize("text", SHAPES)


@pytest.fixture
def events(scene):
    table = scene.events()
    return table, EventSource.of(table, "X", "Y")


def laid(text, source):
    return Layout(parse_region(text), source.surface)


@every_shape
def test_the_selection_changes_only_across_an_outline(events, text):
    layout = laid(text, events[1])
    lines, area = layout.outlines(0, 0.01, 200), layout.area("all")
    x, y = np.meshgrid(np.arange(0.013, 90, 0.31), np.arange(0.027, 80, 0.31))
    inside = area.contains(x, y)
    edges = np.argwhere(inside[:, 1:] != inside[:, :-1])
    assert len(edges)
    # A line is drawn along the middle of its strip.
    reach = 1.1 if text.startswith("line") else 0.32
    for row, column in edges[:: len(edges) // 40 + 1]:
        point = np.array([x[row, column], y[row, column]])
        assert min(distance_to(line, point) for line in lines) < reach


@every_shape
def test_every_outline_touches_the_selection(events, text):
    layout = laid(text, events[1])
    points = np.vstack(layout.outlines(0, 0.1, 30))
    around = 0.05 * np.exp(1j * np.linspace(0, 2 * np.pi, 40))
    near = layout.area("all").contains(points[:, :1] + around.real, points[:, 1:] + around.imag)
    assert near.any(axis=1).all()


@pytest.mark.parametrize("text", SHAPES + COMBINED)
def test_the_filter_the_file_and_the_statistics_agree(scene, events, text):
    table, source = events
    layout, mask = laid(text, source), scene.region(text).mask(scene.image())
    assert np.array_equal(
        table.select(term_for(layout.in_own_system("all"), "X", "Y")), mask.ravel()
    )
    counted = measure(source, layout.area("all"))
    assert counted.total == mask.sum()
    assert counted.centroid == pytest.approx([axis[mask].mean() for axis in pixel_centres()])
    assert measure(PixelSource.of(scene.image(), ()), layout.area("all")).area == mask.sum()


@pytest.mark.parametrize(
    "text",
    ["box(40,40,2,2,4,4,21,9,0)", "ellipse(40,40,1,1,2,2,11,5,0)", "box(40,40,2,2,21,9,n=3)"],
)
def test_the_filter_follows_a_ring_of_many_rims_whose_outer_one_is_turned(events, text):
    table, source = events
    figure = laid(text, source).leaves[0].figure
    turned = with_parameter(figure, len(parameters(figure)) - 1, "90")
    region = editing.with_figures(parse_region(text), {0: turned})
    selected = table.select(term_for(region, "X", "Y")).reshape(pixel_centres()[0].shape)
    assert (selected[49, 39], selected[39, 49]) == (True, False)


@every_shape
def test_a_handle_left_where_it_is_changes_nothing_and_a_move_changes_only_the_place(events, text):
    layout = laid(text, events[1])
    kind, placed, (x, y) = layout.leaves[0].figure.kind, layout.placed(0), pixel_centres()

    def mask(numbers, dx=0):
        region = editing.with_figures(layout.region, {0: layout.figure(0, numbers)})
        return Layout(region, layout.surface).area("all").contains(x + dx, y)

    for handle in handles(kind, placed, Grain(1e-6, 1e-6)):
        assert (mask(handle.dragged(handle.point)) != mask(placed)).sum() <= 2, handle
    assert np.array_equal(mask(moved(placed, 7, 0), 7), mask(placed))


@every_shape
@pytest.mark.parametrize("system", [System.IMAGE, System.FK5, System.GALACTIC])
def test_parameters_typed_as_they_are_shown_give_the_same_shape(scene, text, system):
    source = PixelSource.of(scene.image(ROTATED), ())
    layout = laid(text, source)
    figure = source.surface.grid.converted(layout.leaves[0].figure, system)
    shown = parameters(figure)
    assert len({name for name, _ in shown}) == len(shown)
    for place, (_, number) in enumerate(shown):
        figure = with_parameter(figure, place, number)
    again = Layout(editing.with_figures(layout.region, {0: figure}), source.surface)
    for mine, theirs in zip(again.placed(0), layout.placed(0), strict=True):
        assert np.array(mine) == pytest.approx(np.array(theirs), abs=2e-3)


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("circle(40,40,3)", 9 * math.pi),
        ("circle(0,0,1); circle(9000,9000,2)", 5 * math.pi),
        ("box(40,40,10,10); box(45,40,10,10)", 150),
        ("circle(40,40,10); -box(40,40,2,3,17)", 100 * math.pi - 6),
        ("panda(40,40,0,90,1,10,20,1)", 75 * math.pi),
        ("ellipse(40,40,2,1,8,4,30)", 30 * math.pi),
        ("polygon(0,0,10,0,0,7)", 35),
        ("-circle(40,40,10)", 89 * 79 - 100 * math.pi),
    ],
)
def test_the_area_under_events_is_geometric(events, text, area):
    source = events[1]
    assert measure(source, laid(text, source).area("all")).area == pytest.approx(area, rel=5e-4)


def test_the_area_under_whole_numbered_events_is_their_lattice(scene):
    source = EventSource.of(scene.events(), "(int)X", "(int)Y")
    assert measure(source, laid("circle(40,40,2)", source).area("all")).area == 13


def test_the_error_of_real_pixels_comes_from_the_scatter_of_the_background(scene):
    image = scene.image(shape=(4, 4))
    for index, value in {(0, 0): 50, (3, 0): -1, (3, 1): 1, (3, 2): -1, (3, 3): 5}.items():
        image = image.set_pixel(index, value)
    source = PixelSource.of(image, ())
    layout = laid("box(1.5,1,2,1); box(2.5,4,4,1) # background", source)
    net = measure(source, layout.area("source")).net(measure(source, layout.area("background")))
    # The background has a mean of 1 and a variance of 8.
    assert net == pytest.approx((48, math.sqrt(8 * 2 * (1 + 2 / 4))))


@pytest.mark.parametrize(
    ("text", "source", "background"),
    [
        ("point(1,1); point(2,1) # background", [1], [2]),
        ("point(2,1) # background\n-point(3,1); point(1,1)", [1], [2]),
        ("point(1,1); box(2,1,3,1) # background\n-point(1,1) # background", [1], [2, 3]),
        ("box(2,1,3,1); box(3,1,3,1) # background\n-point(2,1)", [1, 3], [3, 4]),
        ("-point(1,1); point(2,1) # background", [2, 3, 4], [2]),
    ],
)
def test_an_exclusion_serves_source_and_background_unless_it_is_background(
    events, text, source, background
):
    layout, x = laid(text, events[1]), np.arange(1.0, 5)
    for part, expected in ("source", source), ("background", background):
        assert x[layout.area(part).contains(x, np.ones(4))].tolist() == expected


def test_a_shape_of_a_component_stays_in_it_through_edits(events):
    region = parse_region("box(2,1,3,1)*!point(1,1); point(4,1)")
    x = np.arange(1.0, 5)
    for edited, expected in [
        (editing.with_exclusion(region, [1], False), [1, 4]),
        (editing.without(region, [1]), [1, 2, 3, 4]),
        (editing.without(region, [0, 1]), [4]),
    ]:
        area = Layout(edited, events[1].surface).area("all")
        assert x[area.contains(x, np.ones(4))].tolist() == expected


@pytest.mark.parametrize(
    ("text", "replaced", "removed", "rest"),
    [
        ("", "NEW", "", ""),
        ("A || B", "(A || B) && NEW", "A || B", "A || B"),
        ("A && circle(1,2,3,X,Y) .and. B", "A && NEW .and. B", "A && B", "A && B"),
        ("A && !(circle(1, 2.5, 3e1,X,Y))", "A && !(NEW)", "A && !(F)", "A"),
        ("circle(1,2,3,X,Y) || A && B", "NEW || A && B", "F || A && B", ""),
        (
            "circle(1,2,3,DETX,DETY)",
            "circle(1,2,3,DETX,DETY) && NEW",
            *["circle(1,2,3,DETX,DETY)"] * 2,
        ),
    ],
)
def test_the_term_is_found_among_other_conditions(text, replaced, removed, rest):
    old = "circle(1,2,3,X,Y)"
    assert with_term(text, old, "NEW") == replaced
    assert with_term(text, old, "") == removed
    assert without_term(text, old) == rest
