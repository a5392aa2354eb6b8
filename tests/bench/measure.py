"""Times whole processes."""

import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

Command = list[str | Path]


@dataclass
class Cost:
    seconds: float
    mebibytes: float  # the peak of the largest process


def run_once(commands: list[Command], cold: bool = False, exit_code: int = 0) -> Cost:
    """Runs them in turn. `cold` gives Mesa an empty shader cache."""
    with tempfile.TemporaryDirectory() as cache, tempfile.TemporaryFile() as log:
        environment = dict(os.environ, **({"MESA_SHADER_CACHE_DIR": cache} if cold else {}))
        peak, start = 0, time.perf_counter()
        for command in commands:
            process = subprocess.Popen(command, stdout=log, stderr=log, env=environment)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode != exit_code:
                log.seek(0)
                raise RuntimeError(f"{command} exits {process.returncode}:\n{log.read()[-2000:].decode()}")
            peak = max(peak, usage.ru_maxrss)
        return Cost(time.perf_counter() - start, peak / 1024)


def medians(sides: list[list[Command]], runs: int, cold: bool = False, exit_codes: tuple[int, ...] = (0, 0)) -> list[Cost]:
    """Each side's runs follow one another, after one that is not counted.

    Taking turns would not be fairer: a virtual machine hands idle memory back to its host, and whichever side
    came after a slow one would pay for getting it again.
    """
    series = [[run_once(side, cold, code) for _ in range(1 + runs)][1:] for side, code in zip(sides, exit_codes)]
    return [Cost(statistics.median(cost.seconds for cost in costs), statistics.median(cost.mebibytes for cost in costs))
            for costs in series]
