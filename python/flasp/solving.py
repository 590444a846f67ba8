"""Models, results, and searches in progress."""

from __future__ import annotations

import threading
from collections.abc import Iterator

from ._model import Model, ModelType, SolveControl, SolveResult
from ._search import Search

__all__ = ["Model", "ModelType", "SolveControl", "SolveHandle", "SolveResult"]


class SolveHandle:
    """A search that yields its models, or runs in the background, or both. Leaving a `with` block cancels it.

    An exception from a callback in the background is raised by the next method that waits for the search.
    """

    def __init__(self, search: Search, yields: bool, is_async: bool) -> None:
        self._search, self._yields, self._is_async = search, yields, is_async
        self._model: Model | None = None
        self._exception: BaseException | None = None
        self._thread: threading.Thread | None = None
        # The search runs in legs, each to a model or to the end. The next starts once the caller has seen the last.
        self._leg_has_ended = threading.Event()
        self._is_seen = True

    def _run_leg(self) -> None:
        try:
            self._model = self._search.run(self._yields)
        except BaseException as exception:
            self._exception = exception
        self._leg_has_ended.set()

    def _is_running(self) -> bool:
        return self._search.turn.locked() or (self._thread is not None and not self._leg_has_ended.is_set())

    def _make_way(self) -> None:
        """Ends a search that the caller has left at a model, before the program changes or another search starts."""
        search = self._search
        is_ending = search.is_interrupted or search.result is not None
        if self._thread not in (None, threading.current_thread()) and is_ending:
            self._leg_has_ended.wait()
        if self._is_running():
            raise RuntimeError("Program updates not supported while a search is running: wait for it, or cancel it")
        if search.result is None:
            was_interrupted = search.is_interrupted
            self.cancel()
            if not was_interrupted:
                self._exception = RuntimeError("this search was ended by a later call of its Control")
        search.current = None

    def resume(self) -> None:
        """Drops the current model, and has the search go on to the next."""
        if self._is_seen and self._search.result is None:
            self._model, self._is_seen = None, False
            self._leg_has_ended.clear()
            if self._is_async:
                self._thread = threading.Thread(target=self._run_leg, name="flasp search", daemon=True)
                self._thread.start()

    def wait(self, timeout: float | None = None) -> bool:
        """Waits for the next model or the end, and tells whether it came in time. Only `async_` obeys a timeout."""
        if not self._leg_has_ended.is_set():
            if self._thread is threading.current_thread() or (self._thread is None and self._search.turn.locked()):
                raise RuntimeError("a search cannot be waited for from its own callback")
            if self._thread is None:
                self._run_leg()
            elif not self._leg_has_ended.wait(None if timeout is None or timeout < 0 else timeout):
                return False
        self._is_seen = True
        exception, self._exception = self._exception, None
        if exception is not None:
            raise exception
        return True

    def model(self) -> Model | None:
        """Waits for the current model. `None` at the end."""
        self.wait()
        return self._model

    def get(self) -> SolveResult:
        """Waits for the result. A search that yields goes no further than its current model."""
        if self._search.result is None or not self._search.turn.locked():
            self.wait()
        return self._search.result or SolveResult(SolveResult.SATISFIABLE)

    def last(self) -> Model | None:
        """The last model, once the search has ended."""
        self.wait()
        return self._search.last_model()

    def core(self) -> list[int]:
        """If there is no model: the literals of some assumptions, under which there is none either."""
        self.wait()
        return list(self._search.core)

    def cancel(self) -> None:
        """Stops the search, and waits until it has ended."""
        self._search.interrupt()
        if self._thread is threading.current_thread() or (self._thread is None and self._search.turn.locked()):
            return
        self.wait()
        self._model = self._search.run(yields=False)

    def __iter__(self) -> Iterator[Model]:
        while True:
            self.resume()
            model = self.model()
            if model is None:
                return
            yield model

    def __enter__(self) -> SolveHandle:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.cancel()
