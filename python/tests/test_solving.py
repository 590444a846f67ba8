"""Searches, handles and models, on flasp and on clingo."""

import threading

import pytest
from scenes import HARD, compared, facets, ground, models, raised, texts


@pytest.mark.parametrize("flags", [[], ["0"], ["2"], ["-e", "brave"], ["-e", "cautious"], ["--opt-mode=optN", "0"]])
@pytest.mark.parametrize("text", ["a.", ":-.", "{ a; b }.", "{ a; b }. :- not a. :~ b. [1@2] :~ a. [3]"])
def test_results_and_the_order_of_callbacks(alike, text, flags):
    has_costs = ":~" in text

    def scenario(m):
        events = []
        result = ground(m, text, *flags).solve(
            on_model=lambda model: events.append(("model", model.type.name, model.priority)),
            on_statistics=lambda step, accu: events.append(("statistics", len(step), len(accu))),
            on_finish=lambda result: events.append(("finish", str(result))),
            on_core=lambda core: events.append(("core", core)),
            on_last=lambda model: events.append(("last", model.cost if flags in ([], ["0"]) else None)),
        )
        # How many models precede the last is up to each solver.
        kinds = [event for at, event in enumerate(events) if events[at - 1 : at] != [event]]
        return kinds, str(result) if has_costs and flags == ["2"] else facets(result)

    alike(scenario)


@compared
def test_what_a_model_holds(m):
    control = ground(m, "a. -b(1). { c; d }. :- c. :- not d. #external e. #show a/0. #show e/0. #show t : d. #show 3.")
    atoms, seen = control.symbolic_atoms, []

    def on_model(model):
        model.extend([m.Number(9)])
        for flags in ["", "atoms", "terms", "shown", "theory", "atoms terms", "atoms shown", "atoms complement"]:
            seen.append(texts(model.symbols(**dict.fromkeys(flags.split(), True))))
        seen.append([model.contains(m.parse_term(atom)) for atom in ["a", "-b(1)", "c", "d", "t", "z"]])
        seen.append(sorted((str(it.symbol), model.is_true(it.literal), model.is_true(-it.literal)) for it in atoms))
        seen.append((model.number, model.cost, model.thread_id, model.optimality_proven, sorted(str(model).split())))
        seen.append((len(model.context.symbolic_atoms), model.is_consequence(atoms[m.Function("d")].literal)))

    control.solve(on_model=on_model)
    return seen


@compared
def test_the_complement_of_what_is_shown(m):
    control, seen = ground(m, "1 { a; b } 1. { c }. #show a/0. #show b/0. #show t : a.", "0"), []
    control.solve(on_model=lambda model: seen.append(texts(model.symbols(shown=True, complement=True))))
    return sorted(seen)


@compared
def test_optimal_models_are_numbered_anew(m):
    control, seen = ground(m, "{ a(1..3) }. :~ not a(1). [2]", "0", "--opt-mode=optN"), []
    control.solve(on_model=lambda it: seen.append((it.number, it.cost)) if it.optimality_proven else None)
    control.solve(on_last=lambda it: seen.append((it.number, it.optimality_proven)))
    control.configuration.solve.opt_mode = "opt"
    control.solve(on_last=lambda it: seen.append((it.cost, it.optimality_proven, it.contains(m.parse_term("a(1)")))))
    return seen


@compared
def test_consequences(m):
    seen = []
    for mode in ["brave", "cautious"]:
        control = ground(m, "1 { a; b } 1. c :- a. c :- b. { d }. :- d.", "-e", mode)
        literals = [control.symbolic_atoms[m.Function(name)].literal for name in "abc"]
        with control.solve(yield_=True) as handle:
            estimates = [(texts(it.symbols(shown=True)), [it.is_true(x) for x in literals]) for it in handle]
            seen.append((estimates[-1], texts(handle.last().symbols(shown=True))))
    return seen


@compared
def test_assumptions_and_cores(m):
    control, seen = ground(m, "{ a; b; c }. :- a, b.", "0"), []
    a, b, c = (control.symbolic_atoms[m.Function(name)].literal for name in "abc")
    seen.append(models(control, assumptions=[(m.Function("a"), True), -c]))
    control.solve([a, b], on_core=lambda core: seen.append(sorted(core) == sorted([a, b])))
    with control.solve(assumptions=[a, b], yield_=True) as handle:
        seen += [list(handle), facets(handle.get()), sorted(handle.core()) == sorted([a, b]), handle.last()]
    return seen, facets(control.solve([1000])), control.is_conflicting


@compared
def test_a_callback_stops_the_search(m):
    control = ground(m, "{ a; b }.", "0")
    results = [facets(control.solve(on_model=lambda _, it=it: it)) for it in (False, 0, None, True)]
    return results, facets(control.solve(on_model=lambda _: control.interrupt()))


@pytest.mark.parametrize("flags", [[], ["--project"]])
@pytest.mark.parametrize("has_external", [False, True])
def test_clauses_hold_for_one_search(alike, flags, has_external):
    def scenario(m):
        control = ground(m, "{ p(1..3); q(1..30) }. fact." + "#external e." * has_external, "0", *flags)
        ps, seen = [m.Function("p", [m.Number(i)]) for i in (1, 2, 3)], []

        def block(model):
            seen.append([model.contains(p) for p in ps])
            model.context.add_nogood([*zip(ps, seen[-1]), (m.Function("fact"), True)])

        results = [facets(control.solve(on_model=block)) for _ in range(2)]
        control.solve(on_model=lambda model: seen.append([]) or model.context.add_clause([]))
        return sorted(seen), results

    alike(scenario)


@pytest.mark.parametrize("is_async", [False, True])
def test_yielding(alike, is_async):
    def scenario(m):
        control, seen = ground(m, "{ a; b }.", "0"), []
        with control.solve(yield_=True, async_=is_async, on_finish=lambda it: seen.append(facets(it))) as handle:
            seen.append(sorted(texts(model.symbols(atoms=True)) for model in handle))
            seen += [facets(handle.get()), handle.model(), handle.last().number, handle.core()]
        with control.solve(yield_=True, async_=is_async) as handle:
            while True:
                handle.resume()
                assert handle.wait()
                if handle.model() is None:
                    return seen
                seen.append(handle.model().number)

    alike(scenario)


@compared
def test_a_handle_is_left_early(m):
    control, seen = ground(m, "{ a; b }.", "0"), []
    for looks in (False, True):
        with control.solve(yield_=True, on_finish=lambda result: seen.append(facets(result))) as handle:
            if looks:
                seen.extend([handle.model().number, handle.model().number, facets(handle.get()), handle.last()])
    with control.solve(yield_=True) as handle:
        handle.model()
        handle.cancel()
        seen.append(facets(handle.get()))
    return seen, models(control)


@compared
def test_in_the_background(m):
    control, seen = ground(m, "{ a; b }.", "0"), []
    with control.solve(
        async_=True, on_model=lambda _: seen.append(threading.current_thread().name == "MainThread")
    ) as it:
        while not it.wait(0.01):
            pass
        return seen, facets(it.get()), it.model(), it.last().number


@pytest.mark.parametrize("flags", [[], ["-t2"]])
def test_cancelling_and_interrupting(alike, flags):
    def scenario(m):
        control = ground(m, HARD, *flags)
        with control.solve(async_=True) as handle:
            seen = [handle.wait(0.05), raised(control.solve)]
            handle.cancel()
            seen.append(facets(handle.get()))
        threading.Timer(0.1, control.interrupt).start()
        return seen, facets(control.solve())

    alike(scenario)


@compared
def test_an_early_interrupt_stops_one_search(m):
    control = ground(m, "{ a }.", "0")
    control.interrupt()
    return facets(control.solve()), facets(control.solve())


@pytest.mark.parametrize("callback", ["on_model", "on_last"])
def test_an_exception_leaves_the_control_usable(alike, callback):
    def scenario(m):
        control = ground(m, "{ a }.", "0")
        return raised(lambda: control.solve(**{callback: lambda _: 1 / 0})), models(control)

    alike(scenario)
