"""The races, and how one is run: flasp and a peer take turns on the same instances."""

from dataclasses import dataclass

import markdown
import peers
from process import WORKLOADS, Run, Settings, facts, run


@dataclass(frozen=True)
class Race:
    name: str
    ours: str
    theirs: str
    flags: str = ""
    instance: str = ""
    peer: str = "clingo"


def plain(name: str, flags: str = "", instance: str = "", program: str = "") -> Race:
    """A race in which both sides run the same program."""
    file = f"{program or name}.lp"
    return Race(name, file, file, flags, instance)


SUITES = {
    "functional": [
        Race("grid-anywhere", "grid-anywhere.flp", "grid.lp", "-c n=20000 -c k=7"),
        Race("grid-nested", "grid-nested.flp", "grid.lp", "-c n=20000 -c k=7"),
        Race("colour-wide", "colour.flp", "colour.lp", "-c c=35", "graph 600 24000"),
        Race("colour-hard", "colour.flp", "colour.lp", "-c c=5", "graph 90 700"),
        Race("hamilton", "hamilton.flp", "hamilton.lp", "", "cycle 8000 32000"),
        Race("queens", "queens.flp", "queens.lp", "-c n=300"),
        Race("queens-all", "queens.flp", "queens.lp", "-c n=12 -n 0"),
        Race("latin", "latin.flp", "latin.lp", "-c n=33", "square 33 55"),
        Race("jobshop", "jobshop.flp", "jobshop.lp", "-c h=950", "jobs 10 10 99"),
    ],
    "constraint": [
        Race("jobshop", "jobshop.flp", "jobshop.clingcon", "-c h=950", "jobs 10 10 99", "clingcon"),
        Race("jobshop-fine", "jobshop.flp", "jobshop.clingcon", "-c h=9500000", "jobs 10 10 999999", "clingcon"),
    ],
    "further": [
        Race("sudoku", "sudoku.flp", "sudoku.lp", "-c b=5", "boxes 5 42"),
        Race("blocks", "blocks.flp", "blocks.lp", "-c h=22", "towers 16"),
        Race("magic", "magic.flp", "magic.clingcon", "-c n=6", "", "clingcon"),
        Race("golomb", "golomb.flp", "golomb.clingcon", "-c n=8 --quiet=1", "", "clingcon"),
        Race("knapsack", "knapsack.flp", "knapsack.clingcon", "-c m=3 --quiet=1", "goods 10 700", "clingcon"),
        Race("makespan", "makespan.flp", "makespan.clingcon", "-c h=1200 --quiet=1", "jobs 8 8 99", "clingcon"),
    ],
    "plain": [
        plain("load", "", "digraph 1000000 500000"),
        plain("closure", "", "digraph 900 4500"),
        plain("grid", "-c n=20000 -c k=7"),
        plain("colour-hard", "-c c=5", "graph 90 700", "colour"),
        plain("hamilton", "", "cycle 8000 32000"),
        plain("queens-all", "-c n=12 -n 0", "", "queens"),
        plain("jobshop", "-c h=950", "jobs 10 10 99"),
        plain("sat", "", "cnf 240 1080"),
        plain("tour", "", "costs 15"),
    ],
    # Competition-style programs. Tune on the first suite only: the others tell whether the tuning carries over.
    "tuning": [
        plain("blocks", "-c h=29", "towers 20"),
        plain("qbf", "", "dnf 40 175 1350"),
        plain("auction", "", "bids 80 42"),
        plain("joins", "", "society 800 2800"),
        plain("regions", "", "estates 12 18"),
        plain("growth", "", "estates 12 18"),
    ],
    "held-out": [
        plain("units", "-c u=30 -c p=4", "building 60 9"),
        plain("projects", "-c h=120", "tasks 34 4"),
        plain("maze", "", "field 50 5"),
        plain("takeover", "", "shares 140 5"),
    ],
}


@dataclass(frozen=True)
class Side:
    """One solver's runs, one for each seed."""

    runs: list[Run]

    @property
    def seconds(self) -> float:
        return sum(one.seconds for one in self.runs)

    @property
    def megabytes(self) -> int:
        return max(one.megabytes for one in self.runs)

    @property
    def failure(self) -> str:
        return max(one.failure for one in self.runs)

    @property
    def time_text(self) -> str:
        """The mean. A run that was cut short counts as far as it got."""
        text = markdown.seconds(self.seconds / len(self.runs))
        return f"> {text} ({self.failure})" if self.failure else text

    @property
    def memory_text(self) -> str:
        return markdown.megabytes(self.megabytes)


def ratio_text(ours: Side, theirs: Side) -> str:
    if ours.failure and theirs.failure:
        return "-"
    sign = "> " if theirs.failure else "< " if ours.failure else ""
    return sign + markdown.rounded(theirs.seconds / ours.seconds)


def repeat(command: list[str], settings: Settings) -> Side:
    """Runs one command once for each round."""
    return Side([run(command, settings) for _ in settings.seeds])


@dataclass(frozen=True)
class Result:
    race: Race
    ours: Side
    theirs: Side

    @property
    def ratio(self) -> float:
        """Above 1 when flasp is faster."""
        return self.theirs.seconds / self.ours.seconds

    @property
    def agree(self) -> bool:
        """Whether the outcomes are equal wherever both sides have one."""
        pairs = zip(self.ours.runs, self.theirs.runs, strict=True)
        return all(a.failure or b.failure or a.outcome == b.outcome for a, b in pairs)


def measure(race: Race, settings: Settings, more_flags: str = "") -> Result:
    ours, theirs = [], []
    for seed in settings.seeds:
        with facts(race.instance, seed) as file:
            rest = [file, *race.flags.split(), *more_flags.split()]
            ours.append(run([*settings.solve(race.ours), *rest], settings))
            theirs.append(run([*peers.command(race.peer), str(WORKLOADS / race.theirs), *rest], settings))
    return Result(race, Side(ours), Side(theirs))
