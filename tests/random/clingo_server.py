"""Solves one program after another with clingo's module, which costs far less than starting clingo for each.

Reads a JSON request a line, and prints a JSON reply a line.
"""

import json
import signal
import sys
from functools import lru_cache

import clingo

CPU_SECONDS = 3
spelling = lru_cache(maxsize=100_000)(str)


def solve(program: str, flags: list[str], most: int) -> dict[str, object]:
    messages: list[str] = []
    answers: list[list[str]] = []
    optimum: list[int] = []
    is_optimising = "--opt-mode=optN" in flags

    def record(model: clingo.Model) -> bool:
        if not (is_optimising and model.cost and not model.optimality_proven):
            optimum[:] = model.cost
            answers.append([spelling(symbol) for symbol in model.symbols(shown=True)])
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
