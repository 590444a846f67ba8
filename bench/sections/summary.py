"""Headline figures over every program of a kind, from the tables that the docs already have."""

import statistics
import sys
from collections import defaultdict

from markdown import read_table, rounded, table
from page import section_text
from races import SUITES

from . import natural

KINDS = {
    "Functional": ["functional", "constraint", "further", "natural", "unseen"],
    "Plain": ["plain", "tuning", "held-out"],
}


def programs_of(suite: str) -> dict[str, str]:
    """The program of each race. The variants of the grid task are one program."""
    if suite in natural.SUITES:
        return {program.name: program.name for program in natural.SUITES[suite]}
    stems = {race.name: race.ours.split(".")[0] for race in SUITES[suite]}
    return {race: "grid" if stem.startswith("grid") else stem for race, stem in stems.items()}


def ratio_of(row: dict[str, str]) -> float:
    """A bound counts as its figure, and a race that neither side finished as a tie."""
    return 1.0 if row["Ratio"] == "-" else float(row["Ratio"].lstrip("<> ").replace(",", ""))


def is_loss(row: dict[str, str]) -> bool:
    return ratio_of(row) < 1 or "limit" in row["flasp's time"]


def figures(kind: str, suites: list[str]) -> list[object]:
    rows = defaultdict[str, list[dict[str, str]]](list)
    for suite in suites:
        programs, measured = programs_of(suite), read_table(section_text(suite))
        if [row["Race"] for row in measured] != list(programs):
            sys.exit(f"the table of `{suite}` does not hold that suite's races: run `bench/report.py {suite}`")
        for row in measured:
            rows[programs[row["Race"]]].append(row)
    ratios = {program: min(map(ratio_of, own)) for program, own in rows.items()}
    worst = min(ratios, key=ratios.__getitem__)
    losses = [f"`{program}`" for program, own in rows.items() if any(map(is_loss, own))]
    mean = rounded(statistics.geometric_mean(ratios.values()))
    lost = f"{len(losses)} ({', '.join(losses)})" if losses else "0"
    return [kind, len(ratios), f"**{mean}**", f"{rounded(ratios[worst])} (`{worst}`)", lost]


def headlines() -> str:
    rows = [figures(kind, suites) for kind, suites in KINDS.items()]
    return (
        f"{table(['Kind', 'Programs', 'Geometric mean', 'Lowest', 'Losses'], rows)}\n"
        "Each program counts once, with the lowest ratio of its races, and the variants of the grid task are one\n"
        "program. A loss is a ratio below 1, or a run in which flasp met a limit.\n"
    )
