"""Which background job may have the processors.

Each job can fill every core. When several run, the system now and then sets aside a thread that
holds the interpreter's lock, and the window waits for it. So jobs take turns, and all of them
stand back while the window has much to do.
"""

import time
from dataclasses import dataclass, field
from threading import Condition, Event

_TURN_SECONDS = 0.02
# A job that should be brief goes first, for this many turns.
_BRIEF_TURNS = 5
# However many brief jobs come, a long one gets a turn this often.
_LONGEST_WAIT_SECONDS = 0.1
# A job that has not come back this long after its turn is waiting for something else.
_GRACE_SECONDS = 0.01
# The window gets the way between these times. After that it may itself be waiting for a job.
_WINDOW_BUSY_SECONDS = (0.02, 0.25)
_POLL_SECONDS = 0.003


class Pulse:
    """Whether the window, of which a process has one thread, is keeping up with its events."""

    def __init__(self) -> None:
        self._last = 0.0

    def beat(self) -> None:
        """The window calls this every few milliseconds, unless it is too busy to."""
        self._last = time.monotonic()

    def give_way(self, cancel: Event | None = None) -> None:
        least, most = _WINDOW_BUSY_SECONDS
        while least < time.monotonic() - self._last < most and not (cancel and cancel.is_set()):
            time.sleep(_POLL_SECONDS)


WINDOW_PULSE = Pulse()


@dataclass(eq=False)
class Claim:
    """A job's place in the queue."""

    cancel: Event
    should_be_brief: bool
    turns: int = 0
    queued: float = field(default_factory=time.monotonic)

    @property
    def is_brief(self) -> bool:
        return self.should_be_brief and self.turns < _BRIEF_TURNS


class Turns:
    def __init__(self) -> None:
        self._changed = Condition()
        self._waiting: list[Claim] = []
        self._holder: Claim | None = None
        self._may_interrupt = False
        self._until = self._long_served = 0.0

    def wait(self, claim: Claim) -> None:
        """Return when it is the claim's turn, or it is cancelled. Any of its threads may call."""
        WINDOW_PULSE.give_way(claim.cancel)
        if self._holder is claim and time.monotonic() < self._until:
            return
        with self._changed:
            self._waiting.append(claim)
            while not (claim.cancel.is_set() or self._takes_turn(claim)):
                self._changed.wait(_GRACE_SECONDS)
            self._waiting.remove(claim)

    def leave(self, claim: Claim) -> None:
        with self._changed:
            if self._holder is claim:
                self._holder = None
                self._changed.notify_all()

    def _takes_turn(self, claim: Claim) -> bool:
        now, holder = time.monotonic(), self._holder
        end = self._until if holder is claim else self._until + _GRACE_SECONDS
        if holder is None or now >= end or (claim.is_brief and self._may_interrupt):
            self._begin_turn(now)
        return self._holder is claim

    def _begin_turn(self, now: float) -> None:
        since = min((claim.queued for claim in self._waiting if not claim.is_brief), default=now)
        is_owed = now - max(since, self._long_served) > _LONGEST_WAIT_SECONDS
        first = min(self._waiting, key=lambda claim: (claim.is_brief == is_owed, claim.queued))
        self._holder, self._until = first, now + _TURN_SECONDS
        self._may_interrupt = not (first.is_brief or is_owed)
        if not first.is_brief:
            first.queued = self._long_served = now
        first.turns += 1
        self._changed.notify_all()
