"""Row filters in the form that CFITSIO, and so HEASoft, takes."""

from fvengine.tasks.heasoft.side_files import NeedsRegionFileError
from fvengine.tasks.heasoft.translation import Translation, for_heasoft

__all__ = ["NeedsRegionFileError", "Translation", "for_heasoft"]
