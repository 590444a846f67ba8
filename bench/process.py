"""Runs one solver process and measures it from the outside."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BENCH = Path(__file__).resolve().parent
WORKLOADS = BENCH / "workloads"


@dataclass(frozen=True)
class Settings:
    flasp: str
    seeds: range
    cpu_time: bool
    time_limit: float


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: int
    report: dict[str, Any] | None
    """The solver's JSON, or None when it gave no answer in time."""

    @property
    def outcome(self) -> object:
        """What two solvers must agree on: the verdict, and the optimum or else the number of answer sets."""
        if self.report is None:
            return None
        return self.report["Result"], self.report["Models"].get("Costs") or self.report["Models"]["Number"]


def run(command: list[str], settings: Settings) -> Run:
    """Times the whole process, start-up and grounding included."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        child = subprocess.Popen([*command, "-q", "--outf=2"], stdout=output, stderr=subprocess.DEVNULL)
        timer = threading.Timer(settings.time_limit, child.kill)
        timer.start()
        try:
            usage = os.wait4(child.pid, 0)[2]
        finally:
            timer.cancel()
        seconds = usage.ru_utime + usage.ru_stime if settings.cpu_time else time.perf_counter() - start
        output.seek(0)
        try:
            report = json.load(output)
        except ValueError:
            report = None
    answered = report is not None and report["Result"] != "UNKNOWN"
    return Run(seconds, usage.ru_maxrss // 1024, report if answered else None)


@contextmanager
def facts(instance: str, seed: int) -> Iterator[str]:
    """The name of a file that holds the instance, `KIND SIZE...`, or nothing if that is empty."""
    with tempfile.NamedTemporaryFile(suffix=".lp") as file:
        if instance:
            kind, *sizes = instance.split()
            # In a process of its own: a child's peak memory is never reported below its parent's.
            subprocess.run([sys.executable, BENCH / "instances.py", kind, str(seed), *sizes], stdout=file, check=True)
        yield file.name
