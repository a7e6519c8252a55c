"""When a run must end: after so many seconds or evaluations, or on Ctrl-C."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pcsrepro.common.errors import InputError, number_within, whole_number
from pcsrepro.engine.clock import search_clock

_HARDLY_BEGUN = 1.0  # seconds; a search this young has no front that is worth returning


class Budget:
    """A limit in seconds or in evaluations. With neither, it never runs out.

    The clock starts when the budget is made. A budget that is made `within` another one is
    stopped when that one is.
    """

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
        self._started = search_clock()
        self._within = within
        self._stopped = False
        self._progress_bar: Callable[[float], object] | None = None

    @property
    def elapsed(self) -> float:
        """The seconds since the budget was made, without those spent on compiling."""
        return search_clock() - self._started

    @property
    def stopped(self) -> bool:
        """Whether the run has been told to end early."""
        return self._stopped or (self._within is not None and self._within.stopped)

    def stop(self) -> None:
        """Tell the run to end at its next check."""
        self._stopped = True

    def share_spent(self, evaluations: int) -> float:
        """Return the share of the budget that is spent, now that so many evaluations are made."""
        if self.evaluations:
            return evaluations / self.evaluations
        return self.elapsed / self.seconds if self.seconds else 0.0

    def slice_size(self, slices: int, spent: int, evaluations_per_second: float) -> float:
        """Return the most evaluations that a slice may take, if at least so many are to fit."""
        if self.evaluations:
            return min(self.evaluations // slices, self.evaluations - spent)
        return evaluations_per_second * self.seconds / slices if self.seconds else math.inf

    def show_progress_with(self, progress_bar: Callable[[float], object]) -> None:
        """Have `show_progress` call this function."""
        self._progress_bar = progress_bar

    def show_progress(self, share: float) -> None:
        """Move the progress bar, if there is one, to this share of the work."""
        if self._progress_bar:
            self._progress_bar(share)

    @contextmanager
    def stopping_on_interrupt(self) -> Iterator[None]:
        """Let Ctrl-C end the run at its next check, and not in the middle of a step.

        A second Ctrl-C does not wait, because a user's part may never check. Nor does one during
        compilation, and that one is passed on to the caller if the search has hardly begun.
        """
        is_abandoned = False

        def on_interrupt(_: int, frame: object) -> None:
            nonlocal is_abandoned
            is_urgent = search_clock.is_compiling or self._stopped
            is_abandoned |= search_clock.is_compiling and self.elapsed < _HARDLY_BEGUN
            self.stop()
            # An error in one of LLVM's callbacks would be ignored, and printed as a traceback.
            if is_urgent and "llvmlite" not in str(frame):
                raise KeyboardInterrupt

        in_main_thread = threading.current_thread() is threading.main_thread()
        may_handle = (
            in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if may_handle:
            signal.signal(signal.SIGINT, on_interrupt)
        try:
            yield
        except KeyboardInterrupt:
            self.stop()
        finally:
            if may_handle:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            if is_abandoned:  # The compiler may have swallowed it, or made another error of it.
                raise KeyboardInterrupt
