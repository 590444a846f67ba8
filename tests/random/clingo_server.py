"""Solves one program, or plays one sequence of calls, after another with clingo's module.

Reads a JSON request a line, and prints a JSON reply a line.
"""

import json
import signal
import sys
from functools import cache
from typing import Any

import clingo

CPU_SECONDS = 1


@cache
def spelling(handle: int) -> str:
    return str(clingo.Symbol(handle))  # type: ignore[no-untyped-call]


def shown(model: clingo.Model) -> list[str]:
    """Reads the array of handles directly: wrapping each symbol would take most of the time."""
    return list(map(spelling, vars(model.symbols(shown=True))["_p_symbols"]))


def search(control: clingo.Control, assumptions: list[int], is_optimising: bool, most: int) -> dict[str, Any]:
    answers: list[list[str]] = []
    optimum: list[int] = []

    def record(model: clingo.Model) -> bool:
        if not (is_optimising and model.cost and not model.optimality_proven):
            optimum[:] = model.cost
            answers.append(shown(model))
        return len(answers) <= most

    control.solve(assumptions, on_model=record)
    return {"answers": answers, "optimum": optimum}


def solve(program: str, flags: list[str], most: int) -> dict[str, object]:
    messages: list[str] = []
    try:
        control = clingo.Control(["0", "--warn=none", *flags], logger=lambda _, message: messages.append(message))
        control.add(program)
        control.ground([("base", [])])
        return search(control, [], "--opt-mode=optN" in flags, most)
    except RuntimeError as error:
        return {"error": "".join(messages) or str(error)}


def ask(control: clingo.Control, assumptions: list[tuple[str, bool]], question: str, most: int) -> dict[str, object]:
    settings: Any = control.configuration.solve
    settings.opt_mode = "optN" if question == "Optimal" else "ignore"
    # The module would take an atom that it does not have for the negation of its first.
    atoms = [(control.symbolic_atoms[clingo.parse_term(atom)], holds) for atom, holds in assumptions]
    literals = [(atom.literal if atom else 0, holds) for atom, holds in atoms]
    known = [literal if holds else -literal for literal, holds in literals if literal]
    if any(holds and not literal for literal, holds in literals):
        known += [1, -1]
    reply = search(control, known, question == "Optimal", most)
    # After several calls of `ground`, clingo's own consequences can lack atoms (docs/differences.md).
    if question in ("Brave", "Cautious") and 0 < len(reply["answers"]) <= most:
        sets = list(map(set, reply["answers"]))
        reply["answers"] = [list(set.union(*sets) if question == "Brave" else set.intersection(*sets))]
    return reply


def play(calls: list[list[Any]], flags: list[str], most: int) -> list[dict[str, object]]:
    control, replies = clingo.Control(["0", "--warn=none", *flags]), []
    try:
        for name, *arguments in calls:
            if name == "add":
                control.add(arguments[0], ["t"], arguments[1])
            elif name == "ground":
                control.ground([(part, [clingo.Number(step)]) for part, step in arguments[0]])
            elif name == "assign":
                control.assign_external(clingo.parse_term(arguments[0]), arguments[1])
            elif name == "release":
                control.release_external(clingo.parse_term(arguments[0]))
            elif name == "cleanup":
                control.cleanup()
            else:
                replies.append(ask(control, arguments[0], arguments[1], most))
    except RuntimeError as error:
        replies.append({"error": str(error)})
    return replies


if __name__ == "__main__":
    if not clingo.__version__.startswith("5.8."):
        sys.exit(f"wanted clingo 5.8, found {clingo.__version__}")
    for line in sys.stdin:
        # Grounding cannot be interrupted, so the signal ends the process, and the client starts another.
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
        request = json.loads(line)
        print(json.dumps(play(**request) if "calls" in request else solve(**request)), flush=True)
