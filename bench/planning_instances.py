"""Instances of the planning programs. Each is made by random moves, so it has a plan."""

import random
from collections.abc import Callable, Iterator

Cell = tuple[int, int]
WAYS = [(1, 0), (-1, 0), (0, 1), (0, -1)]


def neighbours(cell: Cell, cells: set[Cell]) -> list[Cell]:
    return [other for dx, dy in WAYS if (other := (cell[0] + dx, cell[1] + dy)) in cells]


def reachable(start: Cell, cells: set[Cell]) -> set[Cell]:
    found, pending = {start}, [start]
    while pending:
        new = [cell for cell in neighbours(pending.pop(), cells) if cell not in found]
        found.update(new)
        pending += new
    return found


def floor(rng: random.Random, size: int, percent: int) -> set[Cell]:
    """The largest connected part of a square with the given percentage of walls."""
    cells = {(x, y) for x in range(size) for y in range(size) if rng.randrange(100) >= percent}
    return max((reachable(cell, cells) for cell in sorted(cells)), key=len)


def placed(name: str, cells: list[Cell], first: int) -> Iterator[str]:
    yield from (f"{name}({number},({x},{y}))." for number, (x, y) in enumerate(cells, first))


def slides(rng: random.Random, size: int, moves: int) -> Iterator[str]:
    """A sliding puzzle, shuffled without undoing a move at once."""
    tiles = [(x, y) for x in range(size) for y in range(size)]
    yield from placed("goal", tiles, 0)
    last = tiles[0]
    for _ in range(moves):
        tile = tiles.index(rng.choice([cell for cell in neighbours(tiles[0], set(tiles)) if cell != last]))
        last, tiles[0], tiles[tile] = tiles[0], tiles[tile], tiles[0]
    yield from placed("start", tiles, 0)


def fleet(rng: random.Random, size: int, robots: int) -> Iterator[str]:
    """Robots that have wandered far from their starts."""
    cells = floor(rng, size, 20)
    places = rng.sample(sorted(cells), robots)
    yield from (f"floor(({x},{y}))." for x, y in sorted(cells))
    yield from placed("start", places, 1)
    for _ in range(50 * size * size * robots):
        robot = rng.randrange(robots)
        target = rng.choice(neighbours(places[robot], cells))
        if target not in places:
            places[robot] = target
    yield from placed("goal", places, 1)


def store(rng: random.Random, size: int, crates: int, pulls: int) -> Iterator[str]:
    """A worker, number 1, and crates that have been pulled away from their goals."""
    cells = floor(rng, size, 12)
    places = rng.sample(sorted(cells), crates + 1)
    yield from (f"floor(({x},{y}))." for x, y in sorted(cells))
    yield from placed("goal", places, 1)
    goals = places[1:]
    for _ in range(pulls):
        free = reachable(places[0], cells - set(places[1:]))
        options = [
            (crate, (x + dx, y + dy), (x + 2 * dx, y + 2 * dy))
            for crate, (x, y) in enumerate(places[1:], 1)
            for dx, dy in WAYS
            if {(x + dx, y + dy), (x + 2 * dx, y + 2 * dy)} <= free
        ]
        distance = [min(abs(x - u) + abs(y - v) for u, v in goals) for _, (x, y), _ in options]
        if options:
            crate, places[crate], places[0] = rng.choices(options, [1 + far**3 for far in distance])[0]
    yield from placed("start", places, 1)


GENERATORS: list[Callable[..., Iterator[str]]] = [slides, fleet, store]
