"""Solves one program after another with clingo's module, which costs far less than starting clingo for each.

Reads a JSON request a line, and prints a JSON reply a line.
"""

import json
import signal
import sys
from functools import cache

import clingo

CPU_SECONDS = 1


@cache
def spelling(handle: int) -> str:
    return str(clingo.Symbol(handle))  # type: ignore[no-untyped-call]


def shown(model: clingo.Model) -> list[str]:
    """Reads the array of handles directly: wrapping each symbol would take most of the time."""
    return list(map(spelling, vars(model.symbols(shown=True))["_p_symbols"]))


def solve(program: str, flags: list[str], most: int) -> dict[str, object]:
    messages: list[str] = []
    answers: list[list[str]] = []
    optimum: list[int] = []
    is_optimising = "--opt-mode=optN" in flags

    def record(model: clingo.Model) -> bool:
        if not (is_optimising and model.cost and not model.optimality_proven):
            optimum[:] = model.cost
            answers.append(shown(model))
        return len(answers) <= most

    try:
        control = clingo.Control(["0", "--warn=none", *flags], logger=lambda _, message: messages.append(message))
        control.add(program)
        control.ground([("base", [])])
        control.solve(on_model=record)
    except RuntimeError as error:
        return {"error": "".join(messages) or str(error)}
    return {"answers": answers, "optimum": optimum}


if __name__ == "__main__":
    if not clingo.__version__.startswith("5.8."):
        sys.exit(f"wanted clingo 5.8, found {clingo.__version__}")
    for line in sys.stdin:
        # Grounding cannot be interrupted, so the signal ends the process, and the client starts another.
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
        print(json.dumps(solve(**json.loads(line))), flush=True)
