#!/usr/bin/env python3
"""Measure sections of docs/benchmarks.md and docs/measurements.md, and rewrite their tables in place."""

import argparse
import os
import platform
import re
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import options
import page
from process import Settings
from races import SUITES
from sections import anytime, editor, grid, lazy, natural, python, scaling, steps, suites, summary

SECTIONS: dict[str, Callable[[Settings], str]] = {
    **{suite: partial(suites.races, suite) for suite in SUITES},
    "natural": natural.races,
    "unseen": partial(natural.races, programs=natural.HELD_OUT),
    "twins": natural.twins,
    "anytime": anytime.races,
    "steps": steps.races,
    "python": python.races,
    "threads": suites.threads,
    "grid": grid.growth,
    "styles": grid.styles,
    "lazy": lazy.races,
    "scaling": scaling.tables,
    "table1": grid.table_one,
    # After all that report memory, since this one makes the harness large.
    "editor": editor.delays,
    "summary": lambda _: summary.headlines(),
}


def method(section: str, settings: Settings) -> str:
    if section == "summary":
        return "`bench/report.py summary`, from the tables here and in [Measurements](measurements.md).\n"
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = model[1] if model else platform.machine()
    flags = " --cpu-time" * settings.cpu_time
    flags += f" --seed {settings.seeds.start}" * (settings.seeds.start != options.SEED)
    flags += f" --rounds {len(settings.seeds)}" * (len(settings.seeds) != options.ROUNDS)
    flags += f" --time-limit {settings.time_limit:g}" * (settings.time_limit != options.TIME_LIMIT)
    build = Path(settings.flasp).resolve().parent.name
    return f"`bench/report.py {section}{flags}`, {build} build, {processor}, {os.cpu_count()} cores.\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="+", choices=["all", *SECTIONS])
    args, settings = options.parse(parser, runs_flasp=lambda args: args.sections != ["summary"])
    # In this order the summary comes after the tables that it reads.
    chosen = [section for section in SECTIONS if section in args.sections or "all" in args.sections]
    for section in chosen:
        # A missing place must not come to light after the measuring.
        page.split_at(section)
    for section in chosen:
        start = time.perf_counter()
        text = f"{SECTIONS[section](settings)}\n{method(section, settings)}"
        page.rewrite(section, text)
        print(text, flush=True)
        print(f"{section} took {time.perf_counter() - start:.0f} s\n", file=sys.stderr)


if __name__ == "__main__":
    main()
