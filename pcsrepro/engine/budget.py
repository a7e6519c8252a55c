"""When a run must end: after so many seconds or evaluations, or on Ctrl-C."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pcsrepro._errors import InputError, number_within, whole_number
from pcsrepro.engine.compiler import search_clock


class Budget:
    """Without either limit it never runs out. One made `within` another stops when that does."""

    def __init__(
        self, seconds: float | None, evaluations: int | None, within: "Budget | None" = None
    ) -> None:
        if seconds is not None and evaluations is not None:
            raise InputError("give a budget in seconds or in evaluations, not both")
        if seconds is not None:
            seconds = number_within("the budget in seconds", seconds, 0)
        if evaluations is not None:
            evaluations = whole_number("the budget in evaluations", evaluations, 1)
        self.seconds, self.evaluations = seconds, evaluations
        self.show_progress: Callable[[float], object] = lambda share: None
        self._started = search_clock()
        self._within = within
        self._stopped = False

    @property
    def elapsed(self) -> float:
        return search_clock() - self._started

    @property
    def stopped(self) -> bool:
        return self._stopped or (self._within is not None and self._within.stopped)

    def stop(self) -> None:
        self._stopped = True

    def share_spent(self, evaluations: int) -> float:
        if self.evaluations:
            return evaluations / self.evaluations
        return self.elapsed / self.seconds if self.seconds else 0.0

    @contextmanager
    def stopping_on_interrupt(self) -> Iterator[None]:
        """Let Ctrl-C end the run at its next check, rather than in the middle of a step.

        A second Ctrl-C does not wait, for the sake of a user's part that never checks. Nor does
        one during compilation, which is passed on if the search has hardly begun.
        """
        abandoned = False

        def stop(_: int, frame: object) -> None:
            nonlocal abandoned
            compiling, again = search_clock.compilations > 0, self._stopped
            abandoned |= compiling and self.elapsed < 1
            self.stop()
            if (compiling or again) and "llvmlite" not in str(frame):  # its callbacks cannot raise
                raise KeyboardInterrupt

        in_main_thread = threading.current_thread() is threading.main_thread()
        ours = in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if ours:
            signal.signal(signal.SIGINT, stop)
        try:
            yield
        except KeyboardInterrupt:
            self.stop()
        finally:
            if ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            if abandoned:  # also where the compiler has swallowed it, or made an error of it
                raise KeyboardInterrupt
