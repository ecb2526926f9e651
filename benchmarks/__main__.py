"""Run each part in a process of its own, so that one's Java or memory does not weigh on another."""

import os
import subprocess
import sys

print("| Work | Measured | Target | Holds |\n|---|---|---|---|", flush=True)
for part in sys.argv[1:] or ("kernels", "solving", "catalogues", "window"):
    subprocess.run(
        [sys.executable, "-m", f"benchmarks.{part}"],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        check=True,
    )
