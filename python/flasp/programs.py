"""Solves, checks, translates or explains a program in one call.

A program is text, a `pathlib.Path`, or a list of these. `facts` maps names to data: a list of rows is a predicate, a
dict is a function, `True` is an atom without arguments, and a single term is a function without arguments. `constants`
overrides `#const`. A faulty program raises `flasp.Error`.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Literal, Optional, Union

from . import _native
from .answers import Answers, warn
from .data import checked_name, table_of
from .errors import Diagnostic

__all__ = ["check", "explain", "solve", "translate"]

Source = Union[str, "os.PathLike[str]"]
Program = Union[Source, Iterable[Source]]
Data = Optional[Mapping[str, object]]


def _load(program: Program, facts: Data, constants: Data) -> _native.Program:
    sources = [program] if isinstance(program, (str, os.PathLike)) else list(program)
    if not all(isinstance(source, (str, os.PathLike)) for source in sources):
        raise TypeError("a program is a str of text, a pathlib.Path, or a list of these")
    tables = [table_of(name, data) for name, data in (facts or {}).items()]
    definitions = [(checked_name(name, "constant"), value) for name, value in (constants or {}).items()]
    return _native.Program(sources, tables, definitions)


def solve(
    program: Program,
    facts: Data = None,
    *,
    constants: Data = None,
    models: int | None = None,
    opt_mode: str = "opt",
    project: bool = False,
    engine: Literal["direct", "translated", "lazy"] = "direct",
    threads: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
) -> Answers:
    """Grounds a program, and gives an iterator over its answer sets.

    `program` is text, a `pathlib.Path`, or a list of these. In `facts`, a list of rows is a predicate and a dict is a
    function. `models` is the most answer sets to find: 0 for all, and by default one, or as many as it takes to reach
    an optimum. After `time_limit` seconds the search ends, or grounding fails. The rest are as on the command line.
    """
    flags = [f"--models={-1 if models is None else models}", f"--opt-mode={opt_mode}", f"--engine={engine}"]
    flags += [f"--parallel-mode={threads}", f"--seed={seed}", f"--project={'auto' if project else 'no'}"]
    loaded = _load(program, facts, constants)
    warn(loaded.warnings(), depth=1)
    return Answers(loaded.solve(flags, time_limit))


def check(program: Program, facts: Data = None, *, constants: Data = None) -> list[Diagnostic]:
    """Raises an `Error` if the program is faulty, and else gives its warnings. It grounds nothing."""
    return _load(program, facts, constants).warnings()


def translate(
    program: Program, facts: Data = None, *, constants: Data = None, style: Literal["normal", "compact"] = "normal"
) -> str:
    """The program in plain ASP, in which `holds_f(a,v)` stands for `f(a)=v`."""
    if style not in ("normal", "compact"):
        raise ValueError(f"the style is 'normal' or 'compact', not {style!r}")
    loaded = _load(program, facts, constants)
    found = loaded.warnings()
    text, later = loaded.translate(style == "compact")
    warn(found + later, depth=1)
    return text


def explain(program: Program, facts: Data = None, *, constants: Data = None) -> Diagnostic | None:
    """Why there is no answer set: a minimal set of rules that conflict. `None` if there is one."""
    loaded = _load(program, facts, constants)
    warn(loaded.warnings(), depth=1)
    return loaded.explain()
