"""One timed task for a Python module with clingo's interface: `python_tasks.py MODULE TASK SEED`.

It prints the CPU seconds, and a check sum of the result. Making the data and importing the module are not timed.
"""

# The two modules have no type in common.
# ruff: noqa: ANN401

import importlib
import random
import sys
import time
from collections.abc import Callable
from typing import Any

FACTS = 1_000_000
ANSWER_SETS = 100_000
OVER_FACTS = "loop(X) :- edge(X,X,_). #show loop/1."
MANY = "1 { colour(N,1..3) } 1 :- N = 1..11. #show colour/2."

Rows = list[tuple[int, int, str]]


def sum_of_shown(control: Any) -> int:
    total = 0

    def add(model: Any) -> None:
        nonlocal total
        total += sum(atom.arguments[0].number for atom in model.symbols(shown=True))

    control.ground([("base", [])])
    control.solve(on_model=add)
    return total


def facts_as_data(module: Any, rows: Rows) -> int:
    return sum(next(module.solve(OVER_FACTS, facts={"edge": rows})).atoms["loop"])


def facts_as_text(module: Any, rows: Rows) -> int:
    control = module.Control()
    control.add(OVER_FACTS + "".join([f'edge({x},{y},"{label}").' for x, y, label in rows]))
    return sum_of_shown(control)


def facts_by_backend(module: Any, rows: Rows) -> int:
    control, function, number, string = module.Control(), module.Function, module.Number, module.String
    with control.backend() as backend:
        for x, y, label in rows:
            backend.add_rule([backend.add_atom(function("edge", [number(x), number(y), string(label)]))])
    control.add(OVER_FACTS)
    return sum_of_shown(control)


def answers_as_data(module: Any, _: Rows) -> int:
    return sum(node for answer in module.solve(MANY, models=ANSWER_SETS) for node, _ in answer.atoms["colour"])


def answers_as_symbols(module: Any, _: Rows) -> int:
    control = module.Control([str(ANSWER_SETS)])
    control.add(MANY)
    return sum_of_shown(control)


def answers_as_text(module: Any, _: Rows) -> int:
    control, texts = module.Control([str(ANSWER_SETS)]), []
    control.add(MANY)
    control.ground([("base", [])])
    control.solve(on_model=lambda model: texts.append(str(model)))
    return sum(map(len, texts))


TASKS: dict[str, Callable[[Any, Rows], int]] = {
    task.__name__: task
    for task in (facts_as_data, facts_as_text, facts_by_backend, answers_as_data, answers_as_symbols, answers_as_text)
}


def main() -> None:
    module, task, seed = importlib.import_module(sys.argv[1]), sys.argv[2], int(sys.argv[3])
    rng, count = random.Random(seed), FACTS if task.startswith("facts") else 0
    rows = [(rng.randrange(50_000), rng.randrange(50_000), f"road {rng.randrange(1000)}") for _ in range(count)]
    start = time.process_time()
    check = TASKS[task](module, rows)
    print(time.process_time() - start, check)


if __name__ == "__main__":
    main()
