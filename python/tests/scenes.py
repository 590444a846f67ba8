"""What the scenarios share. `m` is either module."""

import random

RNG = random.Random(0)
CLAUSES = [[f"{RNG.choice(['', 'not '])}x({atom})" for atom in RNG.sample(range(700), 3)] for _ in range(3500)]
# A random 3-SAT problem, which takes far longer to refute than any test.
HARD = "{ x(0..699) }." + "".join(f":- {', '.join(clause)}." for clause in CLAUSES)
# clingo's atoms and handles crash once their control is gone.
KEPT = []


def compared(scenario):
    """Makes a test of a function of the module."""

    def test(alike):
        alike(scenario)

    return test


def ground(m, text, *flags, **options):
    control = m.Control(flags, **options)
    control.add(text)
    control.ground([("base", [])])
    if m.__name__ == "clingo":
        KEPT.append(control)
    return control


def texts(symbols):
    return sorted(map(str, symbols))


def models(control, **options):
    found = []
    control.solve(on_model=lambda model: found.append(texts(model.symbols(shown=True))), **options)
    return sorted(found)


def facets(result):
    flags = (result.satisfiable, result.unsatisfiable, result.unknown, result.exhausted, result.interrupted)
    return (str(result), repr(result), *flags)


def raised(action):
    """The first built-in class of what it raises."""
    try:
        action()
    except Exception as error:
        return next(kind for kind in type(error).__mro__ if kind.__module__ == "builtins")
    return None
