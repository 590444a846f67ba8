"""`Control.statistics`: the figures of the latest search, under clingo's keys."""

from __future__ import annotations

import time
from typing import Any

from . import _native
from .statistics import StatisticsMap, plain


class Figures:
    def __init__(self, solver: _native.Solver) -> None:
        self.counts = solver.figures()
        self.user_step, self.user_accu = StatisticsMap(), StatisticsMap()
        self._summary: dict[str, Any] = {"result": 0, "signal": 0, "exhausted": 0, "costs": [], "concurrency": 1}
        self._times = dict.fromkeys(("total", "cpu", "solve", "sat", "unsat"), 0.0)
        self._step_start = (time.perf_counter(), time.process_time())
        self._accumulated: dict[str, float] = {}

    def end_call(self, counts: dict[str, int], summary: dict[str, Any], moments: list[float]) -> None:
        """The moments are the start of the search, and those of the first and the last answer set if there are any."""
        now, cpu = time.perf_counter(), time.process_time()
        self._times = {
            "total": now - self._step_start[0],
            "cpu": cpu - self._step_start[1],
            "solve": now - moments[0],
            "sat": moments[1] - moments[0] if len(moments) > 1 else 0.0,
            "unsat": now - moments[-1] if summary["exhausted"] else 0.0,
        }
        self.counts, self._summary, self._step_start = counts, summary, (now, cpu)
        self.user_step = StatisticsMap()
        for name, figure in (self._times | counts).items():
            self._accumulated[name] = self._accumulated.get(name, 0.0) + figure

    def tree(self, accumulates: bool) -> dict[str, Any]:
        counts, costs = self.counts, self._summary["costs"]
        summary = self._summary | {
            "call": max(counts["calls"] - 1, 0),
            "lower": costs if counts["is_optimum"] else [float("-inf")] * len(costs),
            "times": self._times,
            "models": _models(counts),
        }
        tree = {
            "problem": {
                "lp": {"atoms": counts["atoms"], "rules": counts["rules"]},
                "generator": {"vars": counts["variables"], "constraints": counts["constraints"]},
            },
            "solving": _solving(counts),
            "summary": summary,
            "user_step": self.user_step,
            "user_accu": self.user_accu,
        }
        if accumulates and (sums := self._accumulated):
            times = {name: sums[name] for name in self._times}
            tree["accu"] = {"times": times, "models": _models(sums), "solving": _solving(sums)}
        copy: dict[str, Any] = plain(tree)
        return copy


def _models(counts: dict[str, Any]) -> dict[str, Any]:
    return {"enumerated": counts["models"], "optimal": counts["optimal"]}


def _solving(counts: dict[str, Any]) -> dict[str, Any]:
    return {"solvers": {name: counts[name] for name in ("choices", "conflicts", "restarts")}}
