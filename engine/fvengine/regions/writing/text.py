"""Regions as the text of DS9, CIAO and fv (POW)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from fvengine.errors import Error
from fvengine.regions.faults import located
from fvengine.regions.model import ANNOTATIONS, Entry, Figure, Kind, Operator, System, Unit
from fvengine.regions.placing import FRAMES
from fvengine.regions.region import Region, rebuilt
from fvengine.regions.text.properties import excludes
from fvengine.regions.writing import substitutes
from fvengine.regions.writing.components import Component, components_of, flattened
from fvengine.regions.writing.conversion import Converter, system_of
from fvengine.regions.writing.spelling import PLAIN, Style, figure_text, properties_text

_Content = Figure | tuple[Entry, ...]
_Substitutes = Mapping[Kind, Callable[[Figure], _Content]]

_NOT_IN_DS9: _Substitutes = {
    Kind.RECTANGLE: substitutes.box_for_rectangle,
    Kind.DIAMOND: substitutes.polygon_for_diamond,
}
_NOT_IN_CIAO: _Substitutes = {
    **_NOT_IN_DS9,
    Kind.ELLIPTANNULUS: substitutes.parts_of_ring,
    Kind.BOXANNULUS: substitutes.parts_of_ring,
    Kind.EPANDA: substitutes.parts_of_panda,
    Kind.BPANDA: substitutes.parts_of_panda,
}
_DS9 = Style(sexagesimal=False, sky_unit=Unit.ARCSECOND, has_pies=False, sector="pie")
_CIAO = Style(sexagesimal=True, sky_unit=Unit.ARCMINUTE, has_pies=True, sector="sector")
_DATA_SYSTEMS = (System.DATA_EQUATORIAL, System.DATA_AXES)
# These join several pandas into one, and repeat their numbers in the system that they were read in.
JOINING_PROPERTIES = ("panda", "epanda", "bpanda")


def ds9_text(region: Region, converter: Converter, system: System | None) -> str:
    """Without a system, each figure stays in its own."""

    def chosen(figure: Figure) -> System:
        own = system_of(figure)
        if system is None and own in _DATA_SYSTEMS and converter.grid is not None:
            return _equatorial_name(converter)
        return system or own

    def refuse_two_angles(figure: Figure) -> Figure:
        if figure.kind in (Kind.ELLIPTANNULUS, Kind.BOXANNULUS) and len(set(figure.angles)) > 1:
            raise Error(f"the {figure.kind.value} has two angles, but ds9 turns both rims alike")
        return figure

    entries = rebuilt(region.entries, refuse_two_angles)
    if not all(f.is_in(chosen(f)) for entry in entries for f in entry.figures()):
        entries = tuple(without_joins(entry) for entry in entries)
    lines = ["# Region file format: DS9 version 4.1"]
    if region.defaults:
        lines.append(f"global {properties_text(region.defaults)}")
    current = None
    entries = _Fitter(converter, chosen, _NOT_IN_DS9).fitted(entries)
    for entry, figure in _in_turn(entries, converter):
        if system_of(figure) is not current:
            current = system_of(figure)
            lines.append("wcs" if current in _DATA_SYSTEMS else current.name.lower())
        lines.append(_ds9_line(entry, figure))
    return _joined(lines)


def pow_text(region: Region, converter: Converter, system: System) -> str:
    name = system.name.lower()
    if system.on_sky:
        system, name = _data_frame(region, converter, system, "pow")
    entries = _Fitter(converter, lambda _: system, {}).fitted(plain_shapes(region, "pow"))
    lines = ["# Region created by POW", name]
    for entry, figure in _in_turn(entries, converter):
        sign = "-" if entry.operator is Operator.REMOVE else "+"
        lines.append(sign + figure_text(figure, PLAIN))
    return _joined(lines)


def ciao_text(region: Region, converter: Converter, system: System) -> str:
    if system.on_sky:
        system, _ = _data_frame(region, converter, system, "ciao")
    elif system is System.IMAGE and not (converter.grid and converter.grid.image_is_physical):
        raise Error("The ciao format has no image coordinates. Write it in physical or fk5.")
    else:
        system = System.PHYSICAL
    fitter = _Fitter(converter, lambda _: system, _NOT_IN_CIAO)
    entries = fitter.fitted(plain_shapes(region, "ciao"))
    if _is_flat(entries):
        lines = [
            "-" * (entry.operator is Operator.REMOVE) + figure_text(figure, _CIAO)
            for entry, figure in _in_turn(entries, converter)
        ]
    else:
        components = components_of(entries, converter.bounds)
        lines = [_product(component) for component in components] or ["!field()"]
    return _joined(["# Region file format: CIAO version 1.0", *lines])


def plain_shapes(region: Region, format_name: str) -> tuple[Entry, ...]:
    """The entries for a format that holds neither annotations nor rings between two rims."""

    def plain(figure: Figure) -> Figure:
        if figure.kind in ANNOTATIONS:
            raise Error(
                f"the {figure.kind.value} is an annotation, which the {format_name} format cannot "
                "hold; only ds9 can"
            )
        return substitutes.without_middle_rings(figure)

    return rebuilt(region.entries, plain)


@dataclass(frozen=True)
class _Fitter:
    """Puts each figure in its system, and replaces those of the kinds that a format lacks."""

    converter: Converter
    system: Callable[[Figure], System]
    lacking: _Substitutes

    def fitted(self, entries: tuple[Entry, ...]) -> tuple[Entry, ...]:
        return rebuilt(entries, lambda figure: self._content(figure, self.system(figure)))

    def _content(self, figure: Figure, system: System) -> _Content:
        if figure.kind not in self.lacking:
            return self.converter.converted(figure, system)
        other = self.lacking[figure.kind](self.converter.in_pixels(figure))
        if isinstance(other, Figure):
            return self._content(other, system)
        return tuple(
            replace(part, content=self._content(own, system))
            for part in other
            for own in part.figures()
        )


def _data_frame(
    region: Region, converter: Converter, system: System, format_name: str
) -> tuple[System, str]:
    """The system and its name, for a format whose sky is always the data's equatorial frame."""
    if converter.grid is not None:
        own = _equatorial_name(converter)
        written = System.DATA_EQUATORIAL
    else:
        own = System.FK5
        systems = {system_of(f) for entry in region.entries for f in entry.figures()}
        written = System.DATA_EQUATORIAL if System.DATA_EQUATORIAL in systems else own
    if system not in (own, System.FK5, System.ICRS, *_DATA_SYSTEMS):
        raise Error(
            f"The {format_name} format cannot hold {system.name.lower()} coordinates, because it is"
            f" read in the data's own equatorial frame. Write it in {own.name.lower()}, or as ds9."
        )
    return written, own.name.lower()


def _equatorial_name(converter: Converter) -> System:
    assert converter.grid is not None
    with located("The frame"):
        return System.FK4 if converter.grid.equatorial_frame == FRAMES[System.FK4] else System.FK5


def _is_flat(entries: Sequence[Entry]) -> bool:
    return all(
        isinstance(entry.content, Figure) and entry.content.kind is not Kind.FIELD
        for entry in entries
    )


def _in_turn(entries: Sequence[Entry], converter: Converter) -> Iterator[tuple[Entry, Figure]]:
    """Single figures that are added or removed, one after another."""
    if not _is_flat(entries):
        shapes = flattened(components_of(entries, converter.bounds))
        if not shapes:
            raise Error("The region removes the whole field, and leaves no shape to write.")
        entries = [*shapes, *(entry for entry in entries if not entry.selects)]
    return ((entry, figure) for entry in _for_cfitsio(entries) for figure in entry.figures())


def _for_cfitsio(entries: Sequence[Entry]) -> Sequence[Entry]:
    """CFITSIO takes later exclusions out of added shapes, but not out of the whole plane.

    Where a file begins by removing, they are therefore repeated before the first shape it adds.
    """
    added = [at for at, e in enumerate(entries) if e.selects and e.operator is Operator.ADD]
    before = {e.content for e in entries[: added[0]] if e.selects} if added else set()
    if not before:
        return entries
    later = (e for e in entries[added[0] :] if e.selects and e.operator is Operator.REMOVE)
    repeated = [entry for entry in later if entry.content not in before]
    return [*entries[: added[0]], *repeated, *entries[added[0] :]]


def without_joins(entry: Entry) -> Entry:
    kept = tuple(p for p in entry.properties if p.name not in JOINING_PROPERTIES)
    return replace(entry, properties=kept)


def _ds9_line(entry: Entry, figure: Figure) -> str:
    text = figure_text(figure, _DS9)
    if not entry.selects:
        return f"# {text} {properties_text(entry.properties)}".rstrip()
    is_removed = entry.operator is Operator.REMOVE
    agreeing = (p for p in entry.properties if p.name != "include" or excludes((p,)) == is_removed)
    properties = properties_text(agreeing)
    return "-" * is_removed + (f"{text} # {properties}" if properties else text)


def _product(component: Component) -> str:
    inside = [figure_text(shape.figure, _CIAO) for shape in component.inside] or ["field()"]
    return "*".join([*inside, *(f"!{figure_text(s.figure, _CIAO)}" for s in component.outside)])


def _joined(lines: Sequence[str]) -> str:
    return "".join(f"{line}\n" for line in lines)
