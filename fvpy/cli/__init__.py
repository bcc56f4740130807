"""The command line. Only `launch` reaches the window, and so Qt."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from fvengine import Error, execution
from fvengine.textfiles import reason
from fvpy.cli.arguments import parse
from fvpy.cli.reporting import ProgressBar, complain

_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run fvpy. The status is 0, 1 for a refusal, or 2 for wrong usage."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        options = parse(sys.argv[1:] if argv is None else argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        with ProgressBar(sys.stderr) as bar, execution(progress=bar.show):
            status: int = options.run(options) or 0
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has enough.
        _discard_output()
        return 0
    except OSError as failure:
        _discard_output()
        complain(f"Reading or writing failed: {reason(failure)}.")
        return 1
    except KeyboardInterrupt:
        complain("interrupted")
        return _INTERRUPTED
    except Error as refusal:
        complain(str(refusal))
        return 1
    except Exception as failure:
        is_memory = isinstance(failure, MemoryError)
        cause = f"unexpected {type(failure).__name__}: {failure}"
        complain("There is not enough memory for this." if is_memory else cause)
        return 1
    return status


def _discard_output() -> None:
    """Python would try to write what is left on its way out, and complain again."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
