#!/usr/bin/env python3
"""Print a random instance as facts: instances.py KIND SEED SIZE..."""

import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator

import natural_instances
import planning_instances


def pairs(rng: random.Random, nodes: int, count: int) -> list[tuple[int, int]]:
    found: set[tuple[int, int]] = set()
    while len(found) < count:
        x, y = rng.randrange(nodes), rng.randrange(nodes)
        if x != y:
            found.add((x, y))
    return sorted(found)


def graph(rng: random.Random, nodes: int, edges: int) -> Iterator[str]:
    yield f"node(0..{nodes - 1})."
    yield from (f"edge({x},{y})." for x, y in pairs(rng, nodes, edges))


def digraph(rng: random.Random, nodes: int, arcs: int) -> Iterator[str]:
    yield from (f"arc({x},{y})." for x, y in pairs(rng, nodes, arcs))


def cycle(rng: random.Random, nodes: int, extra: int) -> Iterator[str]:
    """A directed graph with a Hamiltonian cycle hidden among extra arcs."""
    order = rng.sample(range(nodes), nodes)
    arcs = {*zip(order, order[1:] + order[:1], strict=True), *pairs(rng, nodes, extra)}
    yield f"node(0..{nodes - 1})."
    yield from (f"arc({x},{y})." for x, y in sorted(arcs))


def square(rng: random.Random, size: int, percent: int) -> Iterator[str]:
    """A Latin square with the given percentage of its cells filled in."""
    rows, columns, values = (rng.sample(range(size), size) for _ in range(3))
    for r in range(size):
        for c in range(size):
            if rng.randrange(100) < percent:
                yield f"given({r + 1},{c + 1},{values[(rows[r] + columns[c]) % size] + 1})."


def jobs(rng: random.Random, count: int, machines: int, longest: int) -> Iterator[str]:
    for job in range(count):
        for position, machine in enumerate(rng.sample(range(machines), machines)):
            yield f"op({job},{position},{machine},{rng.randint(1, longest)})."


def boxes(rng: random.Random, box: int, percent: int) -> Iterator[str]:
    """A sudoku of box by box boxes with the given percentage of its cells filled in."""
    size = box * box
    rows, columns = (
        [band * box + line for band in rng.sample(range(box), box) for line in rng.sample(range(box), box)]
        for _ in range(2)
    )
    values = rng.sample(range(1, size + 1), size)
    for r, row in enumerate(rows):
        for c, column in enumerate(columns):
            if rng.randrange(100) < percent:
                yield f"given({r},{c},{values[(row % box * box + row // box + column) % size]})."


def goods(rng: random.Random, count: int, capacity: int) -> Iterator[str]:
    """Items with a weight and a value that goes with it."""
    yield f"capacity({capacity})."
    for item in range(count):
        weight = rng.randint(20, 99)
        yield f"item({item},{weight},{weight + rng.randint(-15, 30)})."


def cnf(rng: random.Random, variables: int, clauses: int) -> Iterator[str]:
    yield f"var(1..{variables})."
    for _ in range(clauses):
        a, b, c = (v * rng.choice((1, -1)) for v in rng.sample(range(1, variables + 1), 3))
        yield f"clause({a},{b},{c})."


def costs(rng: random.Random, nodes: int) -> Iterator[str]:
    yield f"node(0..{nodes - 1})."
    for x in range(nodes):
        yield from (f"cost({x},{y},{rng.randint(1, 99)})." for y in range(nodes) if x != y)


def towers(rng: random.Random, blocks: int) -> Iterator[str]:
    """Two random ways to stack the blocks."""
    yield f"block(1..{blocks})."
    for state in ("start", "goal"):
        below = "table"
        for block in rng.sample(range(1, blocks + 1), blocks):
            yield f"{state}({block},{below})."
            below = "table" if rng.randrange(4) == 0 else str(block)


def building(rng: random.Random, zones: int, reach: int) -> Iterator[str]:
    """As many door sensors as zones, each between two zones that lie within reach along a ring."""
    names = rng.sample(range(zones), zones)
    for sensor in range(zones):
        for zone in (sensor, (sensor + rng.randint(1, reach)) % zones):
            yield f"watches({sensor},{names[zone]})."


def tasks(rng: random.Random, count: int, resources: int) -> Iterator[str]:
    yield from (f"capacity({resource},{rng.randint(14, 20)})." for resource in range(resources))
    for task in range(count):
        yield f"task({task},{rng.randint(1, 9)})."
        yield from (f"needs({task},{resource},{rng.randint(1, 9)})." for resource in range(resources))
        yield from (f"after({task},{earlier})." for earlier in rng.sample(range(task), min(task // 3, 2)))


def field(rng: random.Random, size: int, percent: int) -> Iterator[str]:
    """A square grid in which the given percentage of the cells must stay open."""
    yield f"size({size})."
    for x in range(1, size + 1):
        yield from (f"clear({x},{y})." for y in range(1, size + 1) if (x + y) % 2 == 0 and rng.randrange(50) < percent)


def estates(rng: random.Random, size: int, count: int) -> Iterator[str]:
    """A square grid, with the first cell and the area of each of some connected regions that fill it."""
    cells = [(x, y) for x in range(1, size + 1) for y in range(1, size + 1)]
    owners = {cell: cell for cell in rng.sample(cells, count)}
    while len(owners) < len(cells):
        (x, y), (dx, dy) = rng.choice(list(owners)), rng.choice([(0, 1), (1, 0), (0, -1), (-1, 0)])
        if 1 <= x + dx <= size and 1 <= y + dy <= size:
            owners.setdefault((x + dx, y + dy), owners[x, y])
    yield f"size({size})."
    yield from (f"area({first},{area})." for first, area in Counter(owners.values()).items())


def dnf(rng: random.Random, outer: int, inner: int, terms: int) -> Iterator[str]:
    """Terms of one outer and three inner literals."""
    yield f"outer(1..{outer}). inner({outer + 1}..{outer + inner})."
    for _ in range(terms):
        variables = [rng.randint(1, outer), *rng.sample(range(outer + 1, outer + inner + 1), 3)]
        yield f"term({','.join(str(v * rng.choice((1, -1))) for v in variables)})."


def bids(rng: random.Random, count: int, items: int) -> Iterator[str]:
    for bid in range(count):
        bundle = rng.sample(range(items), rng.randint(2, 5))
        yield f"bid({bid},{sum(rng.randint(5, 30) for _ in bundle)})."
        yield from (f"wants({bid},{item})." for item in bundle)


def society(rng: random.Random, people: int, friendships: int) -> Iterator[str]:
    yield from (f"knows({x},{y})." for x, y in pairs(rng, people, friendships))
    for person in range(people):
        yield f"lives({person},{rng.randrange(60)}). works({person},{rng.randrange(people // 4)})."
        yield from (f"likes({person},{topic})." for topic in rng.sample(range(100), 3))


def shares(rng: random.Random, companies: int, owners: int) -> Iterator[str]:
    for company in range(companies):
        cuts = [0, *sorted(rng.sample(range(1, 100), owners - 1)), 100]
        holders = rng.sample([other for other in range(companies) if other != company], owners)
        yield from (f"owns({holder},{company},{cuts[i + 1] - cuts[i]})." for i, holder in enumerate(holders))


GENERATORS: list[Callable[..., Iterator[str]]] = [
    *(graph, digraph, cycle, square, jobs, boxes, goods, cnf, costs),
    *(towers, building, tasks, field, estates, dnf, bids, society, shares),
    *natural_instances.GENERATORS,
    *planning_instances.GENERATORS,
]
KINDS = {generator.__name__: generator for generator in GENERATORS}

if __name__ == "__main__":
    if len(sys.argv) < 4 or sys.argv[1] not in KINDS:
        sys.exit(f"{__doc__}\nkinds: {', '.join(KINDS)}")
    seed, *sizes = map(int, sys.argv[2:])
    print("\n".join(KINDS[sys.argv[1]](random.Random(seed), *sizes)))
