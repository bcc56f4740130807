"""What the names in an expression can refer to."""

from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from fvengine.errors import Error
from fvengine.fits.locate import find_file
from fvengine.fits.paths import with_home
from fvengine.fits.units import TableUnit, Unit
from fvengine.spelling import closest, did_you_mean, listed

_MAX_ENTRIES = 2000


@dataclass(frozen=True, eq=False)
class Scope:
    """A table, the HDUs of its file, and the folders to search before the current one."""

    table: TableUnit
    units: tuple[Unit, ...]
    folders: tuple[Path, ...] = ()

    def file(self, name: str) -> Path:
        """The file that an expression names."""
        path = find_file(name, self.folders)
        if path is not None:
            return path
        if not name.strip():
            raise Error("The name of a file is missing.")
        places = [*map(str, self.folders), "the current folder"]
        where = "" if Path(name).is_absolute() else f" in {listed(places, 'or')}"
        hint = did_you_mean(closest(name, self.file_names(name)))
        raise Error(f"There is no file {name}{where}.{hint}")

    def file_names(self, typed: str) -> list[str]:
        """The entries of the folder that `typed` leads into, spelt as it spells that folder."""
        lead = typed[: typed.rfind("/") + 1]
        names = set()
        for folder in (*self.folders, Path()):
            try:
                entries = list(islice((folder / with_home(lead)).iterdir(), _MAX_ENTRIES))
                names |= {lead + entry.name + "/" * entry.is_dir() for entry in entries}
            except (OSError, ValueError):
                continue
        return sorted(names)
