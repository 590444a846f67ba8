"""The Python package against clingo's module."""

import statistics
import subprocess
import sys

import peers
from markdown import rounded, table
from process import BENCH, Settings

# What flasp does, and the ways in which clingo can do the same.
RACES = [
    ("A million facts in", "`facts=`", "facts_as_data", ["facts_as_text", "facts_by_backend"]),
    ("A million facts in", "`Control.add`", "facts_as_text", ["facts_as_text", "facts_by_backend"]),
    ("A million facts in", "`Backend`", "facts_by_backend", ["facts_as_text", "facts_by_backend"]),
    ("100,000 answer sets out", "`Answer.atoms`", "answers_as_data", ["answers_as_symbols"]),
    ("100,000 answer sets out", "`Model.symbols`", "answers_as_symbols", ["answers_as_symbols"]),
    ("100,000 answer sets out", "`str(model)`", "answers_as_text", ["answers_as_text"]),
]
WAYS = {task: way for _, way, task, _ in RACES}


def measure(module: str, task: str, settings: Settings) -> tuple[float, list[str]]:
    command = [peers.python(), str(BENCH / "python_tasks.py"), module, task]
    runs = [subprocess.check_output([*command, str(seed)], text=True).split() for seed in settings.seeds]
    return statistics.mean(float(seconds) for seconds, _ in runs), [check for _, check in runs]


def races(settings: Settings) -> str:
    subprocess.run([peers.python(), "-m", "pip", "install", "-q", BENCH.parent], check=True, stdout=sys.stderr)
    theirs = {task: measure("clingo", task, settings) for task in {task for *_, tasks in RACES for task in tasks}}
    rows = []
    for name, way, task, rivals in RACES:
        (seconds, checks), rival = measure("flasp", task, settings), min(rivals, key=theirs.__getitem__)
        best, their_checks = theirs[rival]
        if checks != their_checks:
            sys.exit(f"{task}: the results differ")
        rows.append([name, way, WAYS[rival], f"{rounded(seconds)} s", f"{rounded(best)} s", rounded(best / seconds)])
    return table(["Task", "flasp's way", "clingo's fastest way", "flasp", "clingo", "Ratio"], rows, labels=3)
