"""Symbols and names, on flasp and on clingo."""

import copy
import importlib
import inspect
import itertools
import pickle

import pytest
from scenes import compared, raised

TERMS = ["#inf", "#sup", "0", "-7", "a", "-a", "b", "()", "(1,)", "(1,2)", "-(1,2)", "f(1)", "-f(1)", "g(1)", "f(1,2)"]
TERMS += ['""', '"a"', '"é\\n\\"\\\\"', "f(g(a),(b,))", "2*3+1", "_a'"]


@compared
def test_printing(m):
    return [(str(it), repr(it), it.type.name, f"{it}") for it in map(m.parse_term, TERMS)]


@compared
def test_order_and_equality(m):
    symbols = [m.parse_term(term) for term in TERMS]
    pairs = itertools.product(symbols, [m.parse_term(term) for term in TERMS])
    return [(a < b, a <= b, a == b, a != b, a > b, a >= b, hash(a) == hash(b)) for a, b in pairs]


@compared
def test_fields(m):
    fields = itertools.product(
        map(m.parse_term, TERMS), ["name", "number", "string", "arguments", "positive", "negative"]
    )
    return [raised(lambda: getattr(it, field)) or repr(getattr(it, field)) for it, field in fields]  # noqa: B023


@compared
def test_constructors(m):
    one = m.Number(number=1)
    made = [m.Function(name="f", arguments=(one,), positive=False), m.Function("a"), m.Tuple_(arguments=[one])]
    made += [m.String(string="it's % \t"), m.Number(True), m.Infimum, m.Supremum, m.Function("", [], 0)]
    matches = [it.match("f", 1, positive=False) for it in made], made[1].match(name="a", arity=0)
    return repr(made), matches, one == 1, raised(lambda: one < 2), raised(lambda: m.Number(1.5))


@compared
def test_copies(m):
    symbols = [m.parse_term(term) for term in TERMS]
    return [pickle.loads(pickle.dumps(symbols)) == symbols, copy.deepcopy(symbols) == symbols, len(set(symbols))]


@compared
def test_what_is_no_term(m):
    return [
        raised(lambda text=text: m.parse_term(text))
        for text in ["", "1+", "X", "1/0", "1..2", "a.", "(1;2)", "1,2", "1;2", "1)+f(2"]
    ]


@compared
def test_enumerations(m):
    kinds = [m.MessageCode, m.TruthValue, m.ModelType, m.SymbolType]
    return [[(repr(it), str(it)) for it in sorted(kind) if it.value < 8] for kind in kinds]


NAMES = {
    "control": {"Control": "__init__ assign_external cleanup get_const ground interrupt load release_external solve"},
    "solving": {
        "Model": "contains extend is_consequence is_true symbols",
        "SolveHandle": "cancel core get last model resume wait",
        "SolveControl": "add_clause add_nogood",
        "SolveResult": "__init__",
    },
    "symbolic_atoms": {"SymbolicAtoms": "by_signature", "SymbolicAtom": "match"},
    "configuration": {"Configuration": "description"},
    "backend": {"Backend": "add_assume add_atom add_external add_minimize add_rule add_weight_rule"},
    "symbol": {"Symbol": "match", "Function": "", "Number": "", "String": "", "Tuple_": "", "parse_term": ""},
}


@pytest.mark.parametrize("module", NAMES)
def test_parameters_and_properties(alike, module):
    def scenario(m):
        found = {}
        for name, methods in NAMES[module].items():
            owner = getattr(importlib.import_module(f"{m.__name__}.{module}"), name)
            assert owner is getattr(m, name)
            for function in [getattr(owner, method) for method in methods.split()] or [owner]:
                assert function.__doc__ or function.__name__ == "__init__"
                parameters = inspect.signature(function).parameters.values()
                found[name, function.__name__] = [(it.name, repr(it.default)) for it in parameters]
        return found

    alike(scenario)
