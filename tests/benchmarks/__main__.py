"""Every benchmark, or those that are named. They need about 12 GB in the temporary folder."""

import argparse
import os
import platform
import tempfile
from importlib import import_module
from pathlib import Path

from tests.benchmarks import cases, data

PARTS = ("expressions", "pictures", "editing", "starting", "window", "scaling")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--rows", type=int, default=10_000_000)
    options = parser.parse_args()
    if not set(options.parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if platform.system() == "Linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        data.write_events(folder / "events.fits", options.rows)
        data.write_sources(folder / "sources.fits", options.rows)
        cases.write_regions(folder)
        os.sync()
        print(f"{options.rows:,} rows, {os.cpu_count()} cores, Python {platform.python_version()}")
        for part in options.parts or PARTS:
            print(f"\n== {part} ==")
            import_module(f"tests.benchmarks.{part}").run(folder)
