"""The `ordet` command."""

import os
import sys


def main() -> None:
    # OrDet's matrices are tiny: threads in the linear algebra library only cost time, at start-up and in every call.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from ordet.cli.main import run

    sys.exit(run(sys.argv[1:]))


if __name__ == "__main__":
    main()
