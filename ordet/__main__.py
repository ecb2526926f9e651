"""The `ordet` command."""

import gc
import os
import sys

_OBJECTS_BETWEEN_SEARCHES = 20_000
_REFUSED = 2
_INTERRUPTED = 130  # as shells report Ctrl+C


def _run() -> int:
    # OrDet's matrices are tiny, so threads in the linear algebra library would only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if getattr(sys, "frozen", False):  # in a bundle, a worker process is this program run again
        from multiprocessing import freeze_support

        freeze_support()
    gc.disable()  # modules last as long as the process, and searching them for litter is slow
    from ordet.cli.main import run

    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_SEARCHES)  # the window has as many modules again to load
    gc.enable()

    status = run(sys.argv[1:])
    gc.freeze()  # or Python would search them all once more on its way out
    return status


def main() -> None:
    try:
        status = _run()
    except KeyboardInterrupt:
        status = _INTERRUPTED
    except MemoryError:  # There was too little even to load OrDet.
        print("ordet: There is not enough memory. Close other programs.", file=sys.stderr)
        status = _REFUSED
    sys.exit(status)


if __name__ == "__main__":
    main()
