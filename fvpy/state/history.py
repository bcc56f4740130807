"""The versions of a document, for undo and redo."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from fvengine import HDU, Document, Image
from fvengine.documents.hdu import same_content
from fvengine.regions import Region

if TYPE_CHECKING:
    from fvpy.state.good_time import Cuts


@dataclass(frozen=True, eq=False)
class Step:
    """A version, and the name of the edit that made it.

    `keys` identify its HDUs, and stay with them when they move. Steps that would be saved as the
    same bytes share one `content`. `regions` are those drawn on its pictures, and `cuts` those
    made on the light curves of its tables, by their keys. A save of the file writes neither.
    """

    label: str
    document: Document
    keys: tuple[object, ...]
    content: object = field(default_factory=object)
    regions: Mapping[Hashable, Region] = field(default_factory=dict)
    cuts: Mapping[object, "Cuts | None"] = field(default_factory=dict)


class History:
    def __init__(self, label: str, document: Document) -> None:
        self.steps = [Step(label, document, tuple(object() for _ in document))]
        self.position = 0
        self._folder: Path | None = None

    @property
    def current(self) -> Step:
        return self.steps[self.position]

    @property
    def undo_label(self) -> str:
        return self.current.label if self.position else ""

    @property
    def redo_label(self) -> str:
        return self.steps[self.position + 1].label if self.position + 1 < len(self.steps) else ""

    def push(self, label: str, document: Document, content: object | None = None) -> None:
        keys = _followed_keys(self.current, document)
        self._add(
            replace(
                self.current, label=label, document=document, keys=keys, content=content or object()
            )
        )

    def draw(self, label: str, picture: Hashable, region: Region, *, amend: bool = False) -> None:
        """With `amend`, it takes the place of the last step."""
        step = replace(self.current, label=label, regions={**self.current.regions, picture: region})
        self.position -= amend
        self._add(step)

    def cut(self, label: str, table: object, cuts: "Cuts | None") -> None:
        self._add(replace(self.current, label=label, cuts={**self.current.cuts, table: cuts}))

    def use_up_cuts(self, table: object) -> None:
        """The last edit has applied them, so undoing it brings them back."""
        self.steps[self.position] = replace(self.current, cuts={**self.current.cuts, table: None})

    def look_in(self, folder: Path) -> None:
        """New documents make every view work anew, so a save to the same folder keeps the old."""
        if folder == self._folder:
            return
        self._folder = folder
        self.steps = [
            replace(step, document=step.document.looking_in(folder)) for step in self.steps
        ]

    def _add(self, step: Step) -> None:
        self.position += 1
        self.steps[self.position :] = [step]


def _followed_keys(old: Step, document: Document) -> tuple[object, ...]:
    """An HDU that is unchanged keeps its key, and an edited one takes that of a vanished one."""
    unclaimed = dict(zip(old.keys, old.document, strict=True))
    keys: list[object | None] = []
    for hdu in document:
        keys.append(
            next((key for key, known in unclaimed.items() if same_content(known, hdu)), None)
        )
        unclaimed.pop(keys[-1], None)
    for index, hdu in enumerate(document):
        if keys[index] is None:
            alike = (key for key, known in unclaimed.items() if _are_alike(known, hdu))
            keys[index] = next(alike, object())
            unclaimed.pop(keys[index], None)
    return tuple(keys)


def _are_alike(a: HDU, b: HDU) -> bool:
    """Whether the views of one HDU can go on to show the other."""
    if isinstance(a, Image) and isinstance(b, Image):
        return a.shape == b.shape
    return type(a) is type(b)
