"""Two plain forms for any combination of shapes: a union of components, and a flat list."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from fvengine.errors import Error
from fvengine.executor import checkpoint
from fvengine.regions.limits import MAX_SHAPES
from fvengine.regions.model import Entry, Figure, Kind, Operator, Property
from fvengine.regions.shapes.plane import EVERYWHERE, Bounds


class Shape(NamedTuple):
    figure: Figure
    properties: tuple[Property, ...]
    bounds: Bounds


class Component(NamedTuple):
    """The points that lie in all the shapes `inside`, and in none of those `outside`."""

    inside: tuple[Shape, ...] = ()
    outside: tuple[Shape, ...] = ()
    bounds: Bounds = EVERYWHERE

    def meeting(self, other: "Component") -> "Component":
        bounds = self.bounds.intersection(other.bounds)
        return Component(self.inside + other.inside, self.outside + other.outside, bounds)


def components_of(
    entries: Iterable[Entry],
    bounds_of: Callable[[Figure], Bounds],
    inherited: tuple[Property, ...] = (),
) -> list[Component]:
    """The components whose union is what the entries select."""
    shapes = [entry for entry in entries if entry.selects]
    result = [Component()] if shapes and shapes[0].operator is not Operator.ADD else []
    for entry in shapes:
        checkpoint()
        properties = entry.properties + inherited
        if not isinstance(entry.content, Figure):
            parts = components_of(entry.content, bounds_of, properties)
        elif entry.content.kind is Kind.FIELD:
            parts = [Component()]
        else:
            parts = [_only(Shape(entry.content, properties, bounds_of(entry.content)))]
        if entry.operator is Operator.ADD:
            result += parts
        elif entry.operator is Operator.INTERSECT:
            result = _limited(own.meeting(part) for own in result for part in parts)
        else:
            for part in parts:
                result = _without(result, part)
    return _limited(result)


def flattened(components: Sequence[Component]) -> list[Entry]:
    """Shapes to add and remove in turn, or a refusal that names the shape which prevents it."""
    # An exclusion acts on all that comes before it, so those that have the fewest go last.
    ordered = sorted(components, key=lambda c: (bool(c.inside), -len(c.outside)))
    excluded = [{shape.figure for shape in component.outside} for component in ordered]
    entries = []
    for index, component in enumerate(ordered):
        checkpoint()
        if len(component.inside) > 1 or (index and not component.inside):
            shape = (*component.inside[1:], *component.outside, None)[0]
            raise _not_flat(shape, "is intersected with another, or is one of several complements")
        entries += [_entry(Operator.ADD, shape) for shape in component.inside]
        following = excluded[index + 1] if index + 1 < len(ordered) else set()
        for shape in component.outside:
            if shape.figure in following and component.inside:
                continue
            for earlier, own in zip(ordered[:index], excluded, strict=False):
                if shape.figure not in own and earlier.bounds.meets(shape.bounds):
                    raise _not_flat(shape, "is excluded from one shape but not from another")
            entries.append(_entry(Operator.REMOVE, shape))
    if ordered and not (ordered[0].inside or ordered[0].outside):
        raise _not_flat(None, "")
    return entries


def _not_flat(shape: Shape | None, reason: str) -> Error:
    advice = "this format only adds and removes shapes. Write it as ciao or fits"
    if shape is None:
        return Error(f"The region includes the whole field, but {advice}.")
    figure = shape.figure
    return Error(f"{figure.place} of the region: the {figure.kind.value} {reason}, but {advice}.")


def _entry(operator: Operator, shape: Shape) -> Entry:
    return Entry(operator, shape.figure, shape.properties)


def _only(shape: Shape) -> Component:
    return Component((shape,), (), shape.bounds)


def _without(components: list[Component], part: Component) -> list[Component]:
    escapes = [Component((), (shape,)) for shape in part.inside] + list(map(_only, part.outside))
    touched = [component.bounds.meets(part.bounds) for component in components]
    # An exclusion that touches nothing is still a shape that somebody drew.
    if touched and not any(touched) and len(escapes) == 1:
        touched[-1] = True
    return _limited(
        component.meeting(escape)
        for component, is_touched in zip(components, touched, strict=True)
        for escape in (escapes if is_touched else [Component()])
    )


def _limited(components: Iterable[Component]) -> list[Component]:
    kept, shapes = [], 0
    for component in components:
        shapes += max(len(component.inside) + len(component.outside), 1)
        if shapes > MAX_SHAPES:
            raise Error(
                f"In this format the region would take more than {MAX_SHAPES:,} shapes, because "
                "each exclusion is repeated for every shape that it touches."
            )
        kept.append(component)
    return kept
