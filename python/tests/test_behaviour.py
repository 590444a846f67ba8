"""The package as a guest of the interpreter: threads, signals, lifetimes and memory."""

import gc
import signal
import subprocess
import sys
import threading
import weakref
from pathlib import Path

import pytest
from scenes import HARD, ground, models

import flasp

ENDLESS = "n(0). n(X+1) :- n(X)."
# Long enough for any machine: a test that needs it all has failed.
PATIENCE = 60


def script(code):
    arguments = [sys.executable, "-c", f"import flasp\nfrom scenes import *\n{code}"]
    return subprocess.Popen(
        arguments, cwd=Path(__file__).parent, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


@pytest.mark.parametrize(
    "work",
    [
        f"flasp.solve({ENDLESS!r})",
        f"ground(flasp, {ENDLESS!r})",
        "list(flasp.solve(HARD))",
        "list(flasp.solve(HARD, threads=2))",
        "flasp.explain(HARD)",
        "ground(flasp, HARD).solve()",
        "ground(flasp, '{ a(1..99) }.', '0').solve()",
        "with ground(flasp, HARD).solve(async_=True) as handle: handle.get()",
    ],
)
def test_ctrl_c_from_a_thread_that_needs_the_gil(work):
    child = script(
        "import os, signal, threading\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()\n"
        f"try:\n    {work}\nexcept KeyboardInterrupt:\n    print(*flasp.solve('a.'))"
    )
    try:
        assert child.communicate(timeout=PATIENCE) == ("a\n", "")
    finally:
        child.kill()


@pytest.fixture
def alarm():
    def ring_soon(handler):
        signal.signal(signal.SIGALRM, lambda *_: handler())
        signal.setitimer(signal.ITIMER_REAL, 0.2)

    yield ring_soon
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)


def test_a_signal_handler_may_interrupt_or_raise(alarm):
    control = ground(flasp, "#external hard." + HARD.replace(":-", ":- hard,"))
    control.assign_external(flasp.Function("hard"), True)
    alarm(control.interrupt)
    assert control.solve().interrupted
    alarm(lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        control.solve()
    control.assign_external(flasp.Function("hard"), False)
    assert control.solve().satisfiable


@pytest.mark.parametrize("options", [{}, {"yield_": True}, {"async_": True}, {"yield_": True, "async_": True}])
@pytest.mark.parametrize("callback", ["on_model", "on_statistics", "on_finish"])
def test_an_exception_in_a_callback_reaches_the_caller(callback, options):
    control = ground(flasp, "{ a }.", "0")
    with pytest.raises(ZeroDivisionError), control.solve(**options, **{callback: lambda *_: 1 / 0}) as handle:
        list(handle)
    assert models(control) == [[], ["a"]]


def test_an_exception_during_grounding_closes_the_control():
    class Context:
        def f(self):
            return control.solve()

    control = flasp.Control(logger=lambda *_: None)
    control.add("p(@f()).")
    with pytest.raises(RuntimeError, match="busy"):
        control.ground(context=Context())
    with pytest.raises(flasp.Error, match="closed-solver"):
        control.solve()


@pytest.mark.parametrize("is_async", [False, True])
@pytest.mark.parametrize("method", ["solve", "ground", "cleanup"])
def test_a_callback_cannot_change_the_program(method, is_async):
    control = ground(flasp, "{ a }.", "0")
    with pytest.raises(RuntimeError, match="while a search is running"):
        control.solve(on_model=lambda _: getattr(control, method)(), yield_=True, async_=is_async).get()
    assert models(control) == [[], ["a"]]


def test_a_model_that_is_kept_shows_what_it_did():
    control, kept = ground(flasp, "{ a }. f := 1.", "0"), []
    control.solve(on_model=kept.append)
    control.ground([])
    del control
    gc.collect()
    assert sorted(map(str, kept)) == ["a f=1", "f=1"]
    for model in kept:
        assert model.values == {"f": 1}
        with pytest.raises(RuntimeError, match="has left this model"):
            model.contains(flasp.Function("a"))


@pytest.mark.parametrize("threads", [1, 2])
def test_an_iterator_may_be_dropped_half_way(threads):
    answers = flasp.solve("{ a(1..50) }.", models=0, threads=threads)
    first = next(answers)
    del answers
    assert set(first.atoms["a"]) <= set(range(1, 51))

    control = ground(flasp, "{ a(1..50) }.", "0", f"-t{threads}")
    abandoned = iter(control.solve(yield_=True))
    next(abandoned)
    assert control.solve(on_model=lambda _: False).satisfiable
    with pytest.raises(RuntimeError, match="ended by a later call"):
        next(abandoned)


def test_the_interpreter_ends_beside_a_search():
    child = script("handle = ground(flasp, HARD).solve(async_=True)\nhandle.wait(0.3)")
    assert (child.communicate(timeout=PATIENCE), child.returncode) == (("", ""), 0)


def test_a_deep_symbol_does_not_overflow_the_stack():
    def work():
        symbol = flasp.Number(0)
        for _ in range(100_000):
            symbol = flasp.Function("s", [symbol])
        lengths.extend([len(str(symbol)), len(repr(symbol)), len({symbol, flasp.Function("s", symbol.arguments)})])

    lengths, usual = [], threading.stack_size(1 << 18)
    thread = threading.Thread(target=work)
    thread.start()
    threading.stack_size(usual)
    thread.join()
    assert lengths == [300_001, 2_300_009, 1]


def test_nothing_is_kept_once_the_control_is_gone():
    class Application:
        def f(self):
            return flasp.Number(1)

        def note(self, *_):
            pass

    application = Application()
    application.control = flasp.Control(logger=application.note)
    application.control.add("p(@f()).")
    application.control.ground(context=application)
    application.control.solve(on_model=application.note, yield_=True).model()
    reference = weakref.ref(application)
    del application
    gc.collect()
    assert reference() is None


@pytest.mark.parametrize(
    "one_solve",
    [
        "control.solve([(a, True)], on_model=lambda model: model.symbols(atoms=True)); control.statistics",
        "[answer.values for answer in flasp.solve('f(X) in { a, b } :- p(X).', {'p': ['x']})]",
        "next(iter(ground(flasp, '{ a }.').solve(yield_=True)))",
    ],
)
def test_ten_thousand_solves_leak_nothing(one_solve):
    child = script(
        "import resource, sys\n"
        "control, a, sizes = ground(flasp, '{ a; b }.', '0'), flasp.Function('a'), []\n"
        "for count in (1000, 10000):\n"
        f"    for _ in range(count): {one_solve}\n"
        "    pages = int(open('/proc/self/statm').read().split()[1])\n"
        "    sizes.append((pages * resource.getpagesize(), sys.getallocatedblocks()))\n"
        "print(sizes[1][0] - sizes[0][0], sizes[1][1] - sizes[0][1])"
    )
    growth, blocks = map(int, child.communicate()[0].split())
    # The smallest leak of each solve would be 320 kB, or 10,000 blocks.
    assert (growth < 300_000, blocks < 2000) == (True, True), (growth, blocks)
