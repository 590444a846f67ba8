"""Balduccini's grid task."""

import json
import subprocess
import sys
import tempfile
from typing import Any

import peers
from markdown import megabytes, rounded, seconds, table
from process import BENCH, WORKLOADS, Settings
from races import Side, ratio_text, repeat

PLOT = BENCH.parent / "docs/table1.svg"
STEPS = [3, 5, 7]
# The paper's Table 1: for each n, the seconds of clasp{f} and of clingo 2.0.2 at each k.
PAPER = {
    100: [(0.000, 0.045), (0.011, 0.063), (0.018, 0.108)],
    200: [(0.016, 0.282), (0.044, 0.467), (0.076, 0.555)],
    500: [(0.115, 1.919), (0.212, 3.149), (0.458, 4.530)],
    1000: [(0.513, 8.273), (1.012, 13.787), (1.766, 21.432)],
    1500: [(1.203, 21.300), (2.515, 37.024), (4.626, 56.341)],
    2000: [(2.429, 43.092), (4.283, 70.591), (7.712, 103.737)],
}
# Every cell of Table 1 is to be filled, so a run may take this many time limits.
PATIENCE = 5


def constants(n: int) -> list[str]:
    return ["-c", f"n={n}", "-c", "k=7"]


def growth(settings: Settings) -> str:
    rows = []
    for workload, sizes in (("grid-anywhere.flp", [500, 1000, 2000, 4000]), ("grid-nested.flp", [10**3, 10**6, 10**9])):
        for n in sizes:
            ours = repeat([*settings.solve(workload), *constants(n), "--stats"], settings)
            rules = ours.runs[0].report.get("Stats", {}).get("Rules", "-")
            rows.append([f"`{workload}`", f"{n:,}", rules, ours.time_text, "not run", "-"])
            if n <= 4000:
                theirs = repeat([*peers.command("clingo"), str(WORKLOADS / "grid.lp"), *constants(n)], settings)
                rows[-1][-2:] = theirs.time_text, ratio_text(ours, theirs)
    return table(["Program", "n", "Ground rules", "Direct engine", "clingo on `grid.lp`", "Ratio"], rows)


def clingo_on_translation(style: str, n: int, settings: Settings) -> Side:
    with tempfile.NamedTemporaryFile(suffix=".lp") as text:
        command = [settings.flasp, "translate", str(WORKLOADS / "grid-anywhere.flp"), "--style", style, *constants(n)]
        subprocess.run(command, stdout=text, check=True)
        return repeat([*peers.command("clingo"), text.name, *constants(n)], settings)


def styles(settings: Settings) -> str:
    rows = []
    for n in (100, 200):
        command = [*settings.solve("grid-anywhere.flp"), *constants(n), "--engine"]
        direct, translated = (repeat([*command, engine], settings) for engine in ("direct", "translated"))
        normal, compact = (clingo_on_translation(style, n, settings) for style in ("normal", "compact"))
        times = [side.time_text for side in (direct, translated, normal, compact)]
        rows.append([n, *times, ratio_text(translated, normal)])
    header = ["n", "Direct", "Translated", "clingo, `normal`", "clingo, `compact`", "Ratio, translated to `normal`"]
    return table(header, rows)


def sweep(workload: str, settings: Settings, *flags: str) -> dict[tuple[int, int], Any]:
    """The rows of `flasp compare`, by k and n."""
    axes = ["--sweep", f"k={','.join(map(str, STEPS))}", "--sweep", f"n={','.join(map(str, PAPER))}"]
    limit = ["--time-limit", str(round(PATIENCE * settings.time_limit))]
    command = [settings.flasp, "compare", str(WORKLOADS / workload), *axes, *limit, "--format", "json", *flags]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if done.returncode != 0:
        sys.exit(f"{workload}: the engines disagree, or one has failed")
    return {(row["constants"]["k"], row["constants"]["n"]): row for row in json.loads(done.stdout)}


def time_text(cell: dict[str, Any]) -> str:
    return str(cell["status"]) if cell["seconds"] is None else seconds(cell["seconds"])


def size_texts(cell: dict[str, Any]) -> list[str]:
    return ["-", "-"] if cell["rules"] is None else [f"{cell['rules']:,}", megabytes(cell["memory_bytes"] / 2**20)]


def table_one(settings: Settings) -> str:
    printed = sweep("grid-printed.flp", settings, "--repeat", str(len(settings.seeds)))
    free = sweep("grid-anywhere.flp", settings, "--plot", str(PLOT))
    as_printed, from_anywhere = [], []
    for (k, n), row in free.items():
        native, relational = PAPER[n][STEPS.index(k)]
        paper = [f"{native:.3f} s", f"{relational:.3f} s", rounded(relational / native) if native else "-"]
        as_printed.append([k, n, *paper, time_text(printed[k, n]["direct"]), time_text(printed[k, n]["translated"])])
        times = [time_text(row["direct"]), time_text(row["translated"]), rounded(row["ratio"]) if row["ratio"] else "-"]
        from_anywhere.append([k, n, *times, paper[-1], *size_texts(row["direct"]), *size_texts(row["translated"])])
    printed_header = ["k", "n", "Paper: clasp{f}", "Paper: clingo 2.0.2", "Paper: ratio", "Direct", "Translated"]
    sizes = [f"{engine}: {what}" for engine in ("Direct", "Translated") for what in ("rules", "memory")]
    free_header = ["k", "n", "Direct", "Translated", "Ratio", "Paper: ratio", *sizes]
    return (
        f"As printed:\n\n{table(printed_header, as_printed, labels=2)}\n"
        f"With the free start:\n\n{table(free_header, from_anywhere, labels=2)}"
    )
