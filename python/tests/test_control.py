"""`Control` without a search in progress, on flasp and on clingo."""

import random

import pytest
from scenes import compared, facets, ground, models, raised, texts


@compared
def test_ways_to_add(m):
    control = m.Control()
    control.add("a.")
    control.add(program="b.")
    control.add("base", [], "c.")
    control.add(name="step", parameters=["t", "u"], program="d(t,u).")
    control.ground()
    control.ground(parts=[("step", [m.Number(1), m.String("x")]), ("none", [])])
    return models(control), raised(lambda: control.add("base", []))


def test_files(alike, tmp_path):
    (tmp_path / "é a.lp").write_text('a. #include "b.lp". #program more. c.')
    (tmp_path / "b.lp").write_text("b.")

    def scenario(m):
        control = m.Control()
        control.load(str(tmp_path / "é a.lp"))
        control.ground([("base", [])])
        return models(control), raised(lambda: m.Control().load(str(tmp_path / "missing.lp")))

    alike(scenario)


@compared
def test_arguments_and_constants(m):
    control = ground(
        m, "#const k = 2. #const n = k+1. { p(1..k) }.", "-c", "k=1", "0", "--heuristic=Vsids", "-W", "none"
    )
    refused = [raised(lambda flags=flags: m.Control(flags)) for flags in (["--nothing"], ["a.lp"], ["--time-limit=1"])]
    return models(control), [str(control.get_const(name)) for name in "knx"], refused


@compared
def test_errors(m):
    seen = []
    for text in ["a(.", "p(X)."]:
        with pytest.raises(RuntimeError) as caught:
            ground(m, text, logger=lambda code, message: seen.append((code.name, message.endswith("\n"))))
        seen.append(str(caught.value).splitlines()[0])
    return seen, raised(lambda: ground(m, "#script (python)\nprint(1)\n#end."))


@compared
def test_warnings(m):
    def codes(text, *flags, **options):
        seen = []
        ground(m, text, *flags, logger=lambda code, _: seen.append(code.name), **options)
        return sorted(seen)

    three = "a :- b. a :- c. a :- d."
    silenced = codes(three, "-W", "no-atom-undefined"), codes(three, message_limit=2), codes(three, message_limit=0)
    return codes("a :- b. p(1/0). q(@f(1))."), silenced


@compared
def test_calls(m):
    class Context:
        def twice(self, x):
            return m.Number(2 * x.number)

        def upto(self, x):
            return [m.Number(i) for i in range(x.number)]

        def lazily(self):
            yield m.String("a")

        def fails(self):
            raise KeyError("here")

    def solved(text):
        control = m.Control()
        control.add(text)
        control.ground([("base", [])], context=Context())
        return models(control)

    found = solved("p(@twice(X)) :- X = @upto(3). q(@lazily()). r(@upto(0)). s(@lazily).")
    return found, raised(lambda: solved("p(@fails()).")), raised(lambda: solved("p(@absent(1))."))


@compared
def test_externals(m):
    control, a = ground(m, "#external a. #external b. [true] c :- a.", "0"), m.Function("a")
    seen, literal = [models(control)], control.symbolic_atoms[a].literal
    for atom, truth in [(a, True), (a, None), (literal, False), (-literal, False), (m.Function("z"), True)]:
        control.assign_external(external=atom, truth=truth)
        seen.append(models(control))
    control.release_external(a)
    control.assign_external(a, True)
    return seen, models(control)


@compared
def test_symbolic_atoms(m):
    atoms = ground(m, "p(1). { p(2); -p(3) }. #external e. q(X) :- p(X).").symbolic_atoms
    listed = sorted((str(it.symbol), it.is_fact, it.is_external, it.match("p", 1)) for it in atoms)
    assert len({it.literal for it in atoms}) == len(atoms)
    assert all(it.literal > 0 for it in atoms)
    looked_up = [(term in atoms, atoms[term] is None) for term in map(m.parse_term, ["p(2)", "p(3)", "-p(3)", "1"])]
    negative = texts(it.symbol for it in atoms.by_signature("p", 1, False))
    return listed, len(atoms), sorted(atoms.signatures), looked_up, negative, list(atoms.by_signature("z", 0))


@compared
def test_cleanup(m):
    control = ground(m, "{ a; b; c }. :- a. :- not b.")
    control.solve()
    control.cleanup()
    return sorted((str(it.symbol), it.is_fact) for it in control.symbolic_atoms)


@compared
def test_configuration(m):
    control = ground(m, "{ a; b }. #show a/0.", "-t", "2")
    top = control.configuration
    seen = [
        top.keys,
        top.solve.keys,
        top.asp.keys,
        top.solver.keys,
        len(top.solver),
        top.solver.is_array,
        len(top.solve),
    ]
    keys = ["models", "enum_mode", "opt_mode", "project", "parallel_mode", "solve_limit"]
    seen += [getattr(top.solve, key) for key in keys]
    for key, value in [
        ("models", 0),
        ("project", "auto"),
        ("enum_mode", "brave"),
        ("parallel_mode", 1),
        ("models", -1),
    ]:
        setattr(top.solve, key, value)
        seen += [getattr(top.solve, key), models(control)[-1], key == "models" and value == 0 and len(models(control))]
    top.configuration = "trendy"
    top.solver[0].heuristic = "berkmin"
    top.solve.opt_mode = "optN,3,4"
    seen += [top.solver[0].heuristic[:7], top.configuration, top.solve.opt_mode, type(top.solve.description("models"))]
    wrong = [lambda: top.nothing, lambda: setattr(top.solve, "nothing", 1), lambda: setattr(top.solve, "models", "x")]
    return seen, [raised(action) for action in (*wrong, lambda: top.solve[0], lambda: top.description("nothing"))]


@compared
def test_statistics(m):
    def summary(text, *flags):
        control = ground(m, text, *flags)
        control.solve()
        control.solve()
        found = control.statistics["summary"]
        assert found["times"]["total"] >= found["times"]["solve"] >= 0
        assert control.statistics["solving"]["solvers"]["choices"] >= 0
        figures = [found[key] for key in ("call", "result", "exhausted", "costs", "lower")]
        return repr(figures), found["models"]["optimal"], control.is_conflicting, sorted(control.statistics)

    seen = [summary("{ a }."), summary("{ a }.", "0", "--stats"), summary(":-."), summary("{ a }. :~ not a. [1]")]
    return seen, summary("{ a; b }. :~ not a. [1]", "0", "--opt-mode=optN")


@compared
def test_own_statistics(m):
    def on_statistics(step, accu):
        step["x"] = {"list": [1, 2]}
        step["x"]["list"].append(3)
        step["x"]["list"][0] = lambda old: old + 5
        accu.update({"calls": lambda old: 1 if old is None else old + 1})

    control = ground(m, "a.", "--stats")
    control.solve(on_statistics=on_statistics)
    first = control.statistics["user_step"]
    control.solve(on_statistics=on_statistics)
    return first, control.statistics["user_accu"]


@compared
def test_backend(m):
    logged = []
    control = m.Control(["0", "--opt-mode=ignore"], logger=lambda *message: logged.append(message))
    with control.backend() as backend:
        a, b, c, e = (backend.add_atom(m.Function(name)) for name in "abce")
        hidden = backend.add_atom()
        assert backend.add_atom(symbol=m.Function("a")) == a
        backend.add_rule([a, b], choice=True)
        backend.add_rule(head=(hidden,), body=(a, -b))
        backend.add_weight_rule([c], 2, [(hidden, 2), (b, 1), (e, 1)])
        backend.add_external(e, m.TruthValue.True_)
        backend.add_minimize(0, [(c, -1), (a, 1)])
        backend.add_assume([-a])
    seen = [models(control), models(control)]
    control.add("d :- c.")
    control.ground([("base", [])])
    with control.backend() as backend:
        backend.add_external(e, m.TruthValue.Release)
        backend.add_rule([], [b])
    seen.append(models(control))
    control.configuration.solve.opt_mode = "opt"
    control.solve(on_last=lambda model: seen.append(model.cost))
    return seen, logged


@pytest.mark.parametrize("seed", range(40))
def test_random_ground_programs(alike, seed):
    def scenario(m):
        rng, control, seen, atoms = random.Random(seed), m.Control(["0"]), [], []
        for step in range(3):
            with control.backend() as backend:
                new = [backend.add_atom(m.Function("p", [m.Number(3 * step + i)])) for i in range(3)]
                atoms += new
                for _ in range(4):
                    head, is_choice = rng.sample(new, rng.randint(1, 2)), rng.random() < 0.5
                    body = [rng.choice(atoms) * rng.choice([1, -1]) for _ in range(rng.randint(0, 2))]
                    if rng.random() < 0.7:
                        backend.add_rule(head, body, is_choice)
                    else:
                        backend.add_weight_rule(head[:1], rng.randint(0, 3), [(it, rng.randint(1, 2)) for it in body])
            assumed = [rng.choice(atoms) * rng.choice([1, -1])]
            seen += [models(control), models(control, assumptions=assumed), facets(control.solve(assumed))]
        return seen

    alike(scenario)


@compared
def test_a_planner_finds_its_horizon(m):
    control = m.Control(["0"])
    control.add("base", [], "at(0,0).")
    control.add("step", ["t"], "1 { at(X+2,t); at(X+3,t) } 1 :- at(X,t-1). #external goal(t). :- goal(t), not at(8,t).")
    control.ground([("base", [])])
    for step in range(1, 9):
        goal = m.Function("goal", [m.Number(step)])
        control.ground([("step", goal.arguments)])
        control.assign_external(goal, True)
        if plans := models(control):
            return step, plans
        control.release_external(goal)
        control.cleanup()
    return None
