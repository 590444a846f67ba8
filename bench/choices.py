#!/usr/bin/env python3
"""Counts the choices that each kind of lookahead needs on the programs in lookahead/, without learning."""

import argparse
from dataclasses import dataclass

import options
from process import BENCH, Settings, run

BASE = "--no-learning --no-preprocessing"
LOOKAHEADS = ["--lookahead atom", "--lookahead body", "--lookahead hybrid"]
CHOICES = ["--lookahead atom", "--lookahead body --choose supported", "--lookahead hybrid --choose supported"]


@dataclass(frozen=True)
class Table:
    program: str
    flags: str
    sizes: list[int]
    strategies: list[str]


TABLES = [
    Table("bodies.lp", "", [4, 8, 12, 16], LOOKAHEADS),
    Table("atoms.lp", "", [4, 8, 12, 16], LOOKAHEADS),
    Table("cycle.lp", "", [4, 6, 8, 9, 10], CHOICES),
    Table("cycle.lp", "-n 0", [4, 5, 6, 7, 8], CHOICES),
]


def choices(table: Table, size: int, strategy: str, settings: Settings) -> str:
    flags = f"{BASE} {strategy} {table.flags} -c n={size} --stats".split()
    done = run([settings.flasp, "solve", str(BENCH / "lookahead" / table.program), *flags], settings)
    return done.failure or f"{done.report['Stats']['Choices']:,}"


def main() -> None:
    _, settings = options.parse(argparse.ArgumentParser(description=__doc__))
    for table in TABLES:
        title = f"{table.program} {table.flags}".strip()
        print(f"| `{title}`, n = | {' | '.join(map(str, table.sizes))} |")
        print("|---" + "|--:" * len(table.sizes) + "|")
        for strategy in table.strategies:
            cells = (choices(table, size, strategy, settings) for size in table.sizes)
            print(f"| `{strategy}` | {' | '.join(cells)} |", flush=True)
        print()


if __name__ == "__main__":
    main()
