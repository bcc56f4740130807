"""Every benchmark, or those that are named. They need about 12 GB in the temporary folder."""

import argparse
import os
import platform
import tempfile
from importlib import import_module
from pathlib import Path

from tests.benchmarks import cases, data

NROWS = 10_000_000
PARTS = (
    "expressions",
    "pictures",
    "editing",
    "starting",
    "window",
    "scaling",
    "good_time",
    "function_tables",
    "spectrum_steps",
)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    options = parser.parse_args()
    if not set(options.parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if platform.system() == "Linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        data.write_events(folder / "events.fits", NROWS)
        data.write_sources(folder / "sources.fits", NROWS)
        cases.write_regions(folder)
        os.sync()
        print(f"{NROWS:,} rows, {os.cpu_count()} cores, Python {platform.python_version()}")
        for part in options.parts or PARTS:
            print(f"\n== {part} ==")
            import_module(f"tests.benchmarks.{part}").run(folder)
