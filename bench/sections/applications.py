"""Other people's problems: Spack's, and those of the 2015 and 2017 competitions."""

import math
import statistics
import sys
from dataclasses import replace
from pathlib import Path

import peers
from markdown import rounded, table
from process import Run, Settings, run
from races import Side, ratio_text

SPACK_RULES = ["concretize.lp", "heuristic.lp", "os_compatibility.lp", "display.lp"]
SPACK_FLAGS = ["--configuration=tweety", "--heuristic=Domain", "--opt-strategy=usc,one"]
CONFIGURATIONS = [[], ["--configuration=trendy", "--opt-strategy=usc"]]
# By file size, from 0. The other instances are kept out of tuning.
RANKS = [1, 3, 6]


def is_solved(done: Run) -> bool:
    """An objective counts only once its optimum is proven."""
    result = done.report.get("Result", "UNKNOWN")
    return (
        not done.failure and result != "UNKNOWN" and (result == "OPTIMUM FOUND" or "Costs" not in done.report["Models"])
    )


def seconds_to_solve(done: Run, settings: Settings) -> float:
    return done.seconds if is_solved(done) and done.seconds < settings.time_limit else math.inf


def has_answer(done: Run) -> bool:
    return done.report.get("Result") in ("SATISFIABLE", "OPTIMUM FOUND")


def check_agreement(instance: Path, runs: list[Run]) -> None:
    if len({str(done.outcome) for done in runs if is_solved(done)}) > 1:
        sys.exit(f"{instance}: the results differ")


def spack(folder: Path, settings: Settings) -> str:
    """The folder has Spack's rules, and the facts of each package as `spack-PACKAGE.lp`."""
    settings, rows = replace(settings, cpu_time=True), []
    for facts in sorted(folder.glob("spack-*.lp")):
        files = [*(str(folder / name) for name in SPACK_RULES), str(facts)]
        commands = [settings.flasp, "solve"], [*peers.command("clingo"), *SPACK_FLAGS]
        ours, theirs = (Side([run([*command, *files], settings) for _ in settings.seeds]) for command in commands)
        check_agreement(facts, ours.runs + theirs.runs)
        rows.append(
            [f"`{facts.stem.removeprefix('spack-')}`", ours.time_text, theirs.time_text, ratio_text(ours, theirs)]
        )
    if not rows:
        sys.exit(f"{folder} has no spack-PACKAGE.lp")
    return table(["Package", "flasp", "clingo with Spack's flags", "Ratio"], rows, labels=1)


def race(problem: Path, settings: Settings) -> list[list[Run]]:
    """By instance: the run of flasp, and then those of clingo."""
    ranked = sorted(problem.glob("instances/*"), key=lambda path: (path.stat().st_size, path.name))
    commands = [[settings.flasp, "solve"], *([*peers.command("clingo"), *flags] for flags in CONFIGURATIONS)]
    # A solver that stops by itself still says whether it had an answer set.
    limit = f"--time-limit={math.ceil(settings.time_limit)}"
    patient = replace(settings, time_limit=settings.time_limit + 2)
    results = []
    for instance in (ranked[rank] for rank in RANKS if rank < len(ranked)):
        files = [str(problem / "encoding.asp"), str(instance)]
        results.append([run([*command, limit, *files], patient, may_give_up=True) for command in commands])
        check_agreement(instance, results[-1])
    return results


def competition(folder: Path, settings: Settings, only: list[str]) -> str:
    """The folder is a checkout of wulfdewolf/lp2pb_benchmarks. An instance that is not solved counts as the limit."""
    settings, totals = replace(settings, cpu_time=True), [0, 0, 0]
    rows: list[list[object]] = []
    means: dict[str, float] = {}
    answered: list[tuple[str, bool, bool]] = []
    problems = sorted(path.parent for path in folder.glob("201[57]/*/encoding.asp"))
    for problem in (problem for problem in problems if not only or problem.name in only):
        results = race(problem, settings)
        answered += [(problem.name, has_answer(ours), any(map(has_answer, theirs))) for ours, *theirs in results]
        times = [[seconds_to_solve(it, settings) for it in runs] for runs in results]
        pairs = [(ours, min(theirs)) for ours, *theirs in times]
        if not pairs:
            print(f"{problem.name} has too few instances", file=sys.stderr)
            continue
        counts = [len(pairs), *(sum(math.isfinite(pair[side]) for pair in pairs) for side in (0, 1))]
        totals = [total + count for total, count in zip(totals, counts, strict=True)]
        ratios = [min(theirs, settings.time_limit) / min(ours, settings.time_limit) for ours, theirs in pairs]
        means[problem.name] = statistics.geometric_mean(ratios)
        rows.append([problem.name, *counts, rounded(means[problem.name]), rounded(min(ratios))])
        print(*rows[-1], *(f"{ours:.1f}/{theirs:.1f}" for ours, theirs in pairs), file=sys.stderr)
    if not rows:
        sys.exit(f"{folder} has no such problem")
    header = ["Problem", "Instances", "flasp solves", "The better of two clingos solves", "Ratio", "Worst instance"]
    mean = rounded(statistics.geometric_mean(means.values()))
    text = table(header, [*rows, ["**All**", *(f"**{total}**" for total in totals), f"**{mean}**", ""]], labels=1)
    missed = [name for name, ours, theirs in answered if theirs and not ours]
    gained = sum(ours and not theirs for _, ours, theirs in answered)
    names = f" ({', '.join(dict.fromkeys(missed))})" if missed else ""
    return f"{text}\nInstances on which only flasp finds any answer set: {gained}. Only clingo: {len(missed)}{names}.\n"
