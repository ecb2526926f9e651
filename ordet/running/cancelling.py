"""Cooperative cancelling: any thread may set a flag, which the work checks often."""


class CancelledError(Exception):
    """The exception by which `tick` stops work that is no longer wanted."""


class Cancellable:
    cancelled = False

    def cancel(self) -> None:
        """Ask the work to stop at its next `tick`. Any thread may call this."""
        self.cancelled = True

    def tick(self) -> None:
        """Raise `CancelledError` if the work is cancelled. Slow work calls this often."""
        if self.cancelled:
            raise CancelledError
