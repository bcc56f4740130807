"""Drawing in the background: coarsely while the user drags, and fully once they rest."""

import time
from collections.abc import Callable
from typing import Generic, TypeVar

from fvengine import Error
from fvengine.executor import checkpoint
from fvpy.state.jobs import Jobs

Frame = TypeVar("Frame")

_REST_SECONDS = 0.1


class Frames(Generic[Frame]):
    def __init__(
        self, jobs: Jobs, show: Callable[[Frame], object], failed: Callable[[Error], object]
    ) -> None:
        self._jobs, self._show, self._failed = jobs, show, failed

    @property
    def is_drawing(self) -> bool:
        return any(self._jobs.is_running((self, kind)) for kind in ("coarse", "full"))

    def request(self, full: Callable[[], Frame], coarse: Callable[[], Frame] | None) -> None:
        """Without a coarse one, each full frame is let finish, so that a long drag shows some."""

        def after_a_rest() -> Frame:
            # If the drag goes on, this is cancelled before it has taken the processors from it.
            time.sleep(_REST_SECONDS)
            checkpoint()
            return full()

        def draw_fully() -> None:
            work = full if coarse is None else after_a_rest
            self._jobs.submit(
                (self, "full"), "Drawing", work, self._show, self._failed, patient=True
            )

        def show_coarse(frame: Frame) -> None:
            self._show(frame)
            if not self._jobs.is_running((self, "coarse")):
                draw_fully()

        self._jobs.discard((self, "coarse" if coarse is None else "full"))
        if coarse is None:
            draw_fully()
        else:
            self._jobs.submit((self, "coarse"), "", coarse, show_coarse, self._failed, patient=True)

    def sketch(self, coarse: Callable[[], Frame]) -> None:
        """A coarse frame that no full one follows."""
        self._jobs.discard((self, "full"))
        self._jobs.submit((self, "coarse"), "", coarse, self._show, self._failed, patient=True)

    def stop(self) -> None:
        self._jobs.discard(self)
