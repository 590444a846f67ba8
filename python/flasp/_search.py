"""One call of `Control.solve`, run on whichever thread asks for its next model."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from . import _native
from ._figures import Figures
from ._messages import Messages
from ._model import Model, ModelType, SolveResult
from .configuration import Settings
from .statistics import StatisticsMap

_MODEL_TYPES = {"brave": ModelType.BraveConsequences, "cautious": ModelType.CautiousConsequences}


class Callbacks(NamedTuple):
    on_model: Callable[[Model], bool | None] | None = None
    on_unsat: Callable[[Sequence[int]], None] | None = None
    on_statistics: Callable[[StatisticsMap, StatisticsMap], None] | None = None
    on_finish: Callable[[SolveResult], None] | None = None


class Search:
    def __init__(
        self,
        solver: _native.Solver,
        context: tuple[Settings, Messages, Figures],
        assumptions: list[int],
        callbacks: Callbacks,
    ) -> None:
        self.solver, self._assumptions, self._callbacks = solver, assumptions, callbacks
        self._settings, self._messages, self._figures = context
        self.model_type = _MODEL_TYPES.get(self._settings.values["enum_mode"], ModelType.StableModel)
        self.priorities: list[int] = []
        self.core: list[int] = []
        self.result: SolveResult | None = None
        self.current: _native.AnswerSet | None = None
        """The answer set that the solver is at."""
        self.is_interrupted = False
        self.turn = threading.Lock()
        """Held by the thread that is running the search or its callbacks."""
        self._canceller = _native.Canceller()
        self._last: _native.AnswerSet | None = None
        self._number = 0
        self._is_declined = self._is_optimum = False
        self._moments: list[float] = []

    @property
    def is_exhausted(self) -> bool:
        return self.result is not None and self.result.exhausted

    def interrupt(self) -> None:
        self.is_interrupted = True
        self._canceller.cancel()

    def last_model(self) -> Model | None:
        if self.result is None or self._last is None:
            return None
        return Model(self, self._last, self._number, self._is_optimum)

    def run(self, yields: bool) -> Model | None:
        """Goes on to the next model if it `yields`, and else to the end. An exception ends the search."""
        if not self.turn.acquire(blocking=False):
            raise RuntimeError("the search is running already")
        try:
            if self.result is not None:
                return None
            if not self._moments:
                self._begin()
            while (model := self._next(yields)) is not None:
                if yields:
                    return model
            self._finish()
            return None
        except BaseException:
            self.interrupt()
            self.result = self.result or SolveResult(SolveResult.INTERRUPTED | (self._last is not None))
            raise
        finally:
            if self.result is not None:
                self._callbacks = Callbacks()
            self.turn.release()

    def _begin(self) -> None:
        self._moments.append(time.perf_counter())
        with self._messages.reporting("solving stopped because of errors", self.solver.take_warnings):
            self.solver.solve(self._assumptions, self._canceller)
        self.priorities = self.solver.priorities()

    def _next(self, yields: bool) -> Model | None:
        if self._is_declined or self.is_interrupted:
            return None
        on_model, last = self._callbacks.on_model, self._last
        skips = on_model is None and not yields and last is not None
        answer = self.solver.next(skips)
        if answer is None:
            return None
        self._moments[2:] = [time.perf_counter()]
        is_optimal = answer.is_optimal
        if skips:
            self._number = self.solver.figures()["optimal" if is_optimal else "models"]
        else:
            self._number = 1 if is_optimal and last is not None and not last.is_optimal else self._number + 1
        self.current = self._last = answer
        model = Model(self, answer, self._number, is_optimal)
        if on_model is not None:
            verdict = on_model(model)
            self._is_declined = verdict is not None and not verdict
        return model

    def _finish(self) -> None:
        counts, costs = self.solver.figures(), [] if self._last is None else self._last.costs
        # As clingo, a search that stops at a model does not say that it was the last.
        has_quota = counts["models"] > 0 and self._settings.values["models"] == str(self._number)
        wants_one = self._settings.values["models"] == "-1" and self.model_type is ModelType.StableModel and not costs
        is_cut = self._last is not None and (self._is_declined or self.is_interrupted or has_quota or wants_one)
        is_exhausted = bool(counts["is_complete"]) and not is_cut and (self._last is None) == (counts["models"] == 0)
        verdict = SolveResult.SATISFIABLE if self._last is not None else SolveResult.UNSATISFIABLE * is_exhausted
        is_interrupted = self.is_interrupted and not is_exhausted
        self._is_optimum = bool(counts["is_optimum"])
        self.core = self.solver.core(self._assumptions)
        summary = {"result": verdict, "signal": is_interrupted, "exhausted": is_exhausted, "costs": costs}
        self._figures.end_call(counts, summary | {"concurrency": self._settings.threads}, self._moments)
        self.result = SolveResult(
            verdict | SolveResult.EXHAUSTED * is_exhausted | SolveResult.INTERRUPTED * is_interrupted
        )

        _, on_unsat, on_statistics, on_finish = self._callbacks
        if (
            on_unsat is not None
            and self._is_optimum
            and self._settings.values.get("opt_strategy", "").startswith("usc")
        ):
            on_unsat(costs)
        if on_statistics is not None:
            on_statistics(self._figures.user_step, self._figures.user_accu)
        if on_finish is not None:
            on_finish(self.result)
