"""Times `shanel demo` as a whole process: the first time, and once compiled.

    python benchmarks/demo_speed.py

It fails if the demo takes over 60 s the first time, or does not say why, or over 5 s after that.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FIRST_LIMIT_S, LIMIT_S = 60, 5
REPEATS = 5


def time_demo(folder: Path) -> tuple[float, str]:
    """The seconds it took, and its standard error."""
    command = [sys.executable, "-m", "shanel", "demo", "--out", str(folder / "results")]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "compiled")}
    started = time.perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    return time.perf_counter() - started, done.stderr


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        first, message = time_demo(Path(folder))
        later = [time_demo(Path(folder))[0] for _ in range(REPEATS)]
    median = statistics.median(later)
    print(f"first time: {first:.1f} s, saying: {message.strip()}")
    print(
        f"once compiled: {median:.1f} s (median of {REPEATS}, {min(later):.1f} to {max(later):.1f})"
    )
    if first > FIRST_LIMIT_S or median > LIMIT_S or "Compiling" not in message:
        sys.exit("A limit is missed.")


if __name__ == "__main__":
    main()
