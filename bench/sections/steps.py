"""Planning with `#include <incmode>`, against the fastest of clingo's configurations."""

import statistics
import sys
from dataclasses import replace

import peers
from markdown import rounded, table
from process import WORKLOADS, Settings, facts, run
from races import Race, Side, plain, ratio_text, repeat

from .suites import size

CONFIGURATIONS = ["auto", "trendy", "jumpy"]
PLANNERS = [
    plain("blocks", "", "towers 15", "steps/blocks"),
    plain("hanoi", "-c n=8", "", "steps/hanoi"),
    plain("tiles", "", "slides 4 30", "steps/tiles"),
    plain("robots", "", "fleet 9 30", "steps/robots"),
    plain("crates", "", "store 8 5 30", "steps/crates"),
    Race("blocks, functional", "steps/blocks.flp", "steps/blocks.lp", "", "towers 15"),
    Race("jugs, functional", "steps/jugs.flp", "steps/jugs.lp", "-c a=11 -c b=8 -c want=4"),
]
CHEAP = [("lamps.lp", "direct"), ("lamps.flp", "direct"), ("lamps.flp", "translated")]
HORIZONS = (100, 1000)


def measure(race: Race, settings: Settings) -> tuple[Side, dict[str, Side]]:
    ours, theirs = Side([]), {name: Side([]) for name in CONFIGURATIONS}
    for seed in settings.seeds:
        with facts(race.instance, seed) as file:
            rest = [file, *race.flags.split()]
            ours.runs.append(run([*settings.solve(race.ours), *rest], settings))
            for name, side in theirs.items():
                command = [*peers.command("clingo"), f"--configuration={name}", str(WORKLOADS / race.theirs), *rest]
                side.runs.append(run(command, settings))
        finished = [side.runs[-1] for side in (ours, *theirs.values()) if not side.runs[-1].failure]
        if len({(done.report["Result"], done.report["Calls"]) for done in finished}) > 1:
            sys.exit(f"{race.name}, seed {seed}: the plans differ in length")
    return ours, theirs


def races(settings: Settings) -> str:
    rows, ratios = [], []
    for race in PLANNERS:
        ours, theirs = measure(race, settings)
        name, best = min(theirs.items(), key=lambda pair: pair[1].seconds)
        ratios.append(best.seconds / ours.seconds)
        times = [side.time_text for side in (ours, theirs["auto"], best)]
        rows.append([race.name, size(race.instance, race.flags), name, *times, ratio_text(ours, best)])
    header = ["Race", "Size", "Fastest configuration", "flasp", "clingo by default", "clingo at its fastest", "Ratio"]
    mean, worst = rounded(statistics.geometric_mean(ratios)), rounded(min(ratios))
    summary = f"Geometric mean of the ratios: **{mean}**. Lowest: {worst}."
    return f"{table(header, rows, labels=3)}\n{summary}\n\n{growth(replace(settings, cpu_time=True))}"


def growth(settings: Settings) -> str:
    rows = []
    for program, engine in CHEAP:
        command = [*settings.solve(f"steps/{program}"), f"--engine={engine}"]
        short, long = (repeat([*command, "-c", f"n={steps}"], settings) for steps in HORIZONS)
        rows.append([f"`{program}`", engine, short.time_text, long.time_text, ratio_text(short, long)])
    return table(["Cheap steps", "Engine", *(f"{steps:,} steps" for steps in HORIZONS), "Growth"], rows, labels=2)
