"""Which public call made each document, so that its edits can be written as a script."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import wraps
from inspect import signature
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any, ParamSpec, TypeAlias, TypeVar
from weakref import finalize

from fvengine.arrays import Mask
from fvengine.fits.source import Stamp

if TYPE_CHECKING:
    from fvengine.documents.document import Document

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result", bound="Traced")

_is_recording = Event()
_selections: dict[int, "Call"] = {}  # by the id of their masks, for as long as those live


@dataclass(frozen=True, eq=False)
class Call:
    """A function of `fvengine`, or a method of the first argument if `name` starts with a dot."""

    name: str
    args: tuple[Any, ...]
    kwargs: Mapping[str, Any]
    gives_hdu: bool = False


# A document that no public call made stands for itself.
Origin: TypeAlias = "Call | Document"


@dataclass(frozen=True, eq=False)
class Reference:
    """A document, or with `key` one of its HDUs. It does not keep their data alive."""

    origin: Origin
    key: str | int | None = None


@dataclass(frozen=True)
class InputFile:
    path: Path
    stamp: Stamp | None

    @classmethod
    def now(cls, path: Path) -> "InputFile":
        return cls(path.absolute(), Stamp.at(path))

    @property
    def has_changed(self) -> bool:
        return Stamp.at(self.path) != self.stamp


class Traced:
    """A document or an HDU."""

    @property
    def _whole(self) -> "Document":
        raise NotImplementedError

    def _reference(self) -> Reference:
        raise NotImplementedError


def start_recording() -> None:
    """Records keep every argument alive, so a program that will not ask for them has none."""
    _is_recording.set()


def record(result: Result, name: str, /, *args: object, **kwargs: object) -> Result:
    """Note that this call gives the new `result`, in the place of any call made on its behalf."""
    document = result._whole
    if _is_recording.is_set() and not any(
        isinstance(given, Traced) and given._whole is document for given in args
    ):
        document._origin = _call(name, args, kwargs, gives_hdu=result is not document)
    return result


def record_selection(mask: Mask, table: Traced, expr: str, seed: int | None) -> Mask:
    """An edit that is given this very mask is then written with the condition, not the rows."""
    if _is_recording.is_set() and seed is not None:
        _selections[id(mask)] = _call(".select", (table, expr), {"seed": seed})
        finalize(mask, _selections.pop, id(mask), None)
    return mask


def recorded(edit: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """For a public function or method. One that takes a seed is given one, so that it repeats."""
    name = f".{edit.__name__}" if "." in edit.__qualname__ else edit.__name__
    takes_seed = "seed" in signature(edit).parameters

    @wraps(edit)
    def recording(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if takes_seed and kwargs.get("seed") is None and _is_recording.is_set():
            kwargs["seed"] = secrets.randbits(32)
        return record(edit(*args, **kwargs), name, *args, **kwargs)

    return recording


def _call(
    name: str, args: tuple[object, ...], kwargs: Mapping[str, object], *, gives_hdu: bool = False
) -> Call:
    named = {key: _noted(value) for key, value in kwargs.items()}
    return Call(name, tuple(map(_noted, args)), named, gives_hdu)


def _noted(value: object) -> object:
    return value._reference() if isinstance(value, Traced) else _selections.get(id(value), value)
