"""A clock that does not count the time spent on compiling, so that budgets are fair."""

import time

from numba.core import event


class _SearchClock(event.Listener):
    """A clock, in seconds, that stands still while Numba compiles or loads a kernel."""

    def __init__(self) -> None:
        self._compilations = 0  # those under way, which may be nested
        self._stopped_at = 0.0
        self._seconds_stopped = 0.0

    def __call__(self) -> float:
        now = self._stopped_at if self._compilations else time.perf_counter()
        return now - self._seconds_stopped

    @property
    def is_compiling(self) -> bool:
        return self._compilations > 0

    def on_start(self, _: event.Event) -> None:
        if not self.is_compiling:
            self._stopped_at = time.perf_counter()
        self._compilations += 1

    def on_end(self, _: event.Event) -> None:
        if self._compilations == 1:
            self._seconds_stopped += time.perf_counter() - self._stopped_at
        self._compilations = max(0, self._compilations - 1)


search_clock = _SearchClock()
event.register("numba:compiler_lock", search_clock)
