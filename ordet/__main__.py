"""The `ordet` command."""

import gc
import os
import sys


def main() -> None:
    # OrDet's matrices are tiny, so threads in the linear algebra library would only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if getattr(sys, "frozen", False):  # in a bundle, a worker process is this program run again
        from multiprocessing import freeze_support

        freeze_support()
    gc.disable()  # modules last as long as the process, and searching them for litter is slow
    from ordet.cli.main import run

    gc.freeze()
    gc.enable()

    sys.exit(run(sys.argv[1:]))


if __name__ == "__main__":
    main()
