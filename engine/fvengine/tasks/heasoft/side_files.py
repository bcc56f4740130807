"""The files that a translated filter refers to."""

from pathlib import Path

from fvengine.errors import Error
from fvengine.fits.paths import with_home


class NeedsRegionFileError(Error):
    """The filter cannot be put to CFITSIO without a file, and no place was given for one."""


class SideFiles:
    """The first file is at `first`, and the others are numbered beside it."""

    def __init__(self, first: Path | None) -> None:
        self._first = None if first is None else with_home(first).absolute()
        self._paths: dict[str, Path] = {}

    @property
    def texts(self) -> dict[Path, str]:
        return {path: text for text, path in self._paths.items()}

    def add(self, text: str) -> Path:
        """Where the file with that text goes."""
        first = self._first
        if first is None:
            raise NeedsRegionFileError("CFITSIO needs a region file for this filter.")
        number = len(self._paths) + 1
        path = first if number == 1 else first.with_name(f"{first.stem}-{number}{first.suffix}")
        return self._paths.setdefault(text, path)
