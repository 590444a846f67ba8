"""Figures and tables as the docs print them."""

from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 1) -> str:
    """The first so many columns are labels, and the rest are figures."""
    rule = ["---" if column < labels else "--:" for column in range(len(header))]
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in [header, rule, *rows])


def rounded(number: float) -> str:
    """To three digits, or to a whole number."""
    return f"{number:,.{0 if number >= 100 else 1 if number >= 10 else 2}f}"


def seconds(number: float) -> str:
    return f"{rounded(number)} s" if number >= 1 else f"{rounded(number * 1000)} ms"


def megabytes(number: float) -> str:
    return f"{number:,.0f} MB"
