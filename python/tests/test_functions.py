"""What `Control` has beyond clingo's, and what it lacks."""

import importlib

import pytest
from scenes import ground, models

import flasp
from flasp import Function, Number, parse_term


@pytest.mark.parametrize("engine", ["direct", "translated"])
def test_a_model_has_its_values(engine):
    control = ground(flasp, "c(1..2) in { red }. n := 3. p. #show c/1. #show p/0.", f"--engine={engine}")
    with control.solve(yield_=True) as handle:
        model = handle.model()
        assert model.values == {"c": {1: "red", 2: "red"}}
        assert [f"{term}={value}" for term, value in model.assignments(shown=False)] == ["c(1)=red", "c(2)=red", "n=3"]
        assert model.symbols(atoms=True) == model.symbols(shown=True) == [Function("p")]
        assert str(model) == "c(1)=red c(2)=red p"
    assert control.symbolic_atoms.signatures == [("p", 0, True)]


def test_brave_values_are_all_listed():
    with ground(flasp, "x in { 1, 2 }.", "-e", "brave").solve(async_=True) as handle:
        assert [value.number for _, value in handle.last().assignments()] == [1, 2]
        with pytest.raises(RuntimeError, match="several brave values"):
            _ = handle.last().values


def test_the_last_model_of_several_threads_is_the_best():
    control = ground(flasp, "{ a(1..40) }. :- a(X), a(X+1). :~ not a(X), X = 1..40. [X\\7,X]", "-t4")
    for _ in range(20):
        with control.solve(async_=True) as handle:
            last = handle.last()
            chosen = {atom.arguments[0].number for atom in last.symbols(atoms=True)}
            assert last.cost == [sum(x % 7 for x in range(1, 41) if x not in chosen)]


def test_a_control_explains():
    control = ground(flasp, "{ a }. b :- a. :- b.")
    assert control.explain() is None
    assert "b :- a." in str(control.explain([(Function("a"), True)]))


def test_an_unknown_atom_is_false():
    control = ground(flasp, "{ a }.", "0")
    assert models(control, assumptions=[(Function("z"), False)]) == [[], ["a"]]
    assert control.solve([(Function("z"), True)]).unsatisfiable


def test_a_proven_optimum_is_the_last_lower_bound():
    bounds = []
    ground(flasp, "1 { a; b }. :~ a. [2] :~ b. [3]", "--opt-strategy=usc").solve(on_unsat=bounds.append)
    assert bounds == [[2]]


def test_lists_sets_and_wide_numbers_are_symbols():
    for text, kind in [("[1,2]", flasp.SymbolType.List), ("{1,2}", flasp.SymbolType.Set)]:
        symbol = parse_term(text)
        assert (symbol.type, symbol.arguments, repr(symbol)) == (kind, [Number(1), Number(2)], f"parse_term('{text}')")
    assert Number(2**63 - 1).number == 2**63 - 1
    with pytest.raises(OverflowError):
        Number(2**63)


def test_a_text_with_an_error_is_left_out():
    control = flasp.Control(logger=lambda *_: None)
    with pytest.raises(flasp.Error, match="parsing failed\nerror") as caught:
        control.add("a. b c.")
    assert (caught.value.file, caught.value.line) == ("<block>", 1)
    control.add("d.")
    control.ground()
    assert models(control) == [["d"]]


@pytest.mark.parametrize(
    ("use", "named"),
    [
        (lambda: importlib.import_module("flasp.ast").parse_string("a.", print), "ast.parse_string.*the AST"),
        (lambda: flasp.ast.ASTType.Rule, "ASTType"),
        (lambda: type("Mine", (flasp.Propagator,), {})(), "propagators"),
        (lambda: flasp.Control().register_propagator(object()), "propagators"),
        (lambda: flasp.Control().register_observer(object()), "observers"),
        (lambda: flasp.Control().theory_atoms, "theory atoms"),
        (lambda: flasp.Control().backend().add_theory_term_number(1), "theory atoms"),
        (lambda: flasp.script.enable_python(), "scripts"),
        (lambda: flasp.clingo_main(None), "clingo_main"),
        (lambda: setattr(flasp.Control().configuration.solve, "solve_limit", 5), "solve_limit"),
    ],
)
def test_what_is_lacking_is_named(use, named):
    with pytest.raises(flasp.NotSupportedError, match=named):
        use()


def test_what_is_lacking_can_be_asked_for():
    assert not hasattr(flasp.Control(), "theory_atoms")


def test_a_clause_is_refused_while_optimising():
    control = ground(flasp, "{ a(1..20) }. :- a(X), a(X+1). :~ not a(X), X = 1..20. [X]")
    with pytest.raises(flasp.Error, match="not while optimising"):
        control.solve(on_model=lambda model: model.context.add_clause([1]))
