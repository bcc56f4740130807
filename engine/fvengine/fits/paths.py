"""The names of files, as callers give them."""

import os
from pathlib import Path

from fvengine.errors import Error


def file_name(path: object) -> str:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise Error(f"{path!r} is not the name of a file.")
    return os.fsdecode(path)


def with_home(path: str | os.PathLike[str]) -> Path:
    """The path, with the home folder in place of a leading `~`."""
    return Path(os.path.expanduser(path))  # noqa: PTH111  (Path's own raises for an unknown user)


def as_path(path: object) -> Path:
    return with_home(file_name(path))
