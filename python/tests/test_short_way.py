"""`solve`, `check`, `translate` and `explain`."""

import pickle
import random

import clingo
import pytest
from scenes import HARD, ground, models

import flasp
from flasp import Constant, parse_term

COLOURING = "colour(N) in { red, green } :- node(N). :- edge(X,Y), colour(X) = colour(Y)."


def only(program, facts=None, **options):
    (answer,) = flasp.solve(program, facts, models=0, **options)
    return answer


@pytest.mark.parametrize("engine", ["direct", "translated", "lazy"])
def test_data_goes_in_and_comes_out(engine):
    facts = {"node": range(1, 3), "edge": [(1, 2)], "cost": {"tea": 3}}
    answers = list(flasp.solve(COLOURING, facts=facts, models=0, engine=engine))
    assert sorted(answer.values["colour"][1] for answer in answers) == ["green", "red"]
    assert answers[0].atoms == {"edge": [(1, 2)], "node": [1, 2]}
    assert (answers[0].values["cost"], answers[0].cost) == ({"tea": 3}, [])
    assert (answers[0].atoms["none"], answers[0].values["none"]) == ([], {})


def random_term(rng, depth, is_hashable):
    parts = (random_term(rng, depth - 1, True) for _ in range(rng.randint(0, 3)))
    leaves = [
        rng.randint(-(2**63), 2**63 - 1),
        rng.choice(['"', "\n", "%* x", "\\n", "é\0\r", "", "a.b"]),
        Constant("c"),
    ]
    makers = [tuple, frozenset, lambda _: parse_term("-f(1)")] + [list] * (not is_hashable)
    return rng.choice(leaves) if depth == 0 or rng.random() < 0.5 else rng.choice(makers)(parts)


def test_any_term_comes_back_as_it_went():
    rng = random.Random(0)
    for _ in range(200):
        key, value = (random_term(rng, 2, True), 0), random_term(rng, 3, False)
        answer = only("g(X,Y) := f(X,Y) :- k(X,Y).", {"f": {key: value}, "k": [key], "p": [(value,)]})
        assert answer.values["g"] == {key: value}
        assert type(answer.values["g"][key]) is type(value)
        assert str(only("", answer.atoms | answer.values)) == str(answer)


def test_a_string_is_no_constant():
    answer = only('c :- p(tea). s :- q("tea"). no :- p("tea"). no :- q(tea).', {"p": [Constant("tea")], "q": ["tea"]})
    assert answer.atoms == {"c": [()], "s": [()], "p": ["tea"], "q": ["tea"]}
    assert (type(answer.atoms["p"][0]), type(answer.atoms["q"][0])) == (Constant, str)
    assert only('f(a) := 1. f("a") := 2.').values["f"] == {"a": 1, flasp.String("a"): 2}
    with pytest.raises(ValueError, match="cannot name a constant"):
        Constant("Tea time")


def test_the_shapes_of_facts():
    facts = {"n": 3, "on": True, "off": False, "-p": [[1, 2]], "pair": [((1, 2),)], "name": "x"}
    answer = only("m := n + 1. a :- on, not off. #show 7. #show (1,2). #show t(m).", facts)
    assert answer.values == {"m": 4, "n": 3, "name": "x"}
    assert answer.atoms == {"": [7, ((1, 2),)], "a": [()], "on": [()], "-p": [(1, 2)], "pair": [((1, 2),)], "t": [4]}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("engine", ["direct", "translated"])
def test_empty_data_keeps_its_kind(engine):
    program = "dear(X) :- item(X), cost(X) > 2. linked :- edge(_,_)."
    assert only(program, {"item": [1], "cost": {}, "edge": []}, engine=engine).atoms == {"item": [1]}


@pytest.mark.parametrize(
    ("facts", "kind"),
    [
        ({"p": [1.5]}, TypeError),
        ({"p": [(None,)]}, TypeError),
        ({"f": {1: True}}, TypeError),
        ({"p": [2**63]}, OverflowError),
        ({"p": ["\ud800"]}, UnicodeError),
        ({"p(1). q": [1]}, ValueError),
        ({"-f": {1: 2}}, ValueError),
        ({3: [1]}, ValueError),
    ],
)
def test_unfit_data_is_refused(facts, kind):
    with pytest.raises(kind):
        flasp.solve("", facts)


def test_data_that_holds_itself_is_refused():
    loop = []
    loop.append(loop)
    with pytest.raises(ValueError, match="nested"):
        flasp.solve("", {"p": [loop]})


def test_files_texts_and_constants(tmp_path):
    (tmp_path / "a.flp").write_text("#const n = 1. #const s = a. f := (n,s).")
    answer = only([tmp_path / "a.flp", "g := f."], constants={"n": -5, "s": 'x"\n%'})
    assert answer.values["g"] == (-5, 'x"\n%')


def test_optimisation():
    program = "x in { 1..9 }. { a }. :- x < 4. :~ #true. [x]"
    answers = flasp.solve(program)
    assert (answers.last().cost, answers.is_optimum, answers.is_complete) == ([4], True, True)
    assert answers.last().values["x"] == 4
    assert sum(answer.is_optimal for answer in flasp.solve(program, opt_mode="optN", models=0)) == 2
    assert flasp.solve(":-.").last() is None
    assert len(list(flasp.solve("{ a; b }. #show a/0.", models=0, project=True, threads=2, seed=3))) == 2
    with pytest.raises(ValueError, match="best"):
        flasp.solve("", opt_mode="best")


def test_a_time_limit_leaves_the_search_incomplete():
    answers = flasp.solve(HARD, time_limit=2)
    assert (list(answers), answers.is_complete) == ([], False)
    with pytest.raises(flasp.Error, match="grounding-stopped"):
        flasp.solve("n(0). n(X+1) :- n(X).", time_limit=0.05)


@pytest.mark.parametrize("function", [flasp.solve, flasp.check, flasp.translate, flasp.explain])
def test_an_error_prints_in_full_and_has_fields(function):
    with pytest.raises(flasp.Error) as caught:
        function("q(1).\np(X) :- not q(X).")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.code, error.file, error.line, error.column) == ("unsafe-variable", "<string>", 2, 3)
    assert all(part in str(error) for part in (error.message, error.help, "2 │ p(X) :- not q(X)."))


def test_warnings_point_at_the_caller():
    assert [each.code for each in flasp.check("a :- b.")] == ["undefined-predicate"]
    with pytest.warns(flasp.ProgramWarning) as caught:
        flasp.solve("a :- b. p(1/0).")
    assert [each.message.diagnostic.code for each in caught] == ["undefined-predicate", "undefined-operation"]
    assert {each.filename for each in caught} == {__file__}


@pytest.mark.parametrize("style", ["normal", "compact"])
def test_clingo_solves_the_translation(style):
    text = flasp.translate(COLOURING + "#show colour/1.", {"node": [1, 2], "edge": [(1, 2)]}, style=style)
    assert models(ground(clingo, text, "0"))[0] == ["holds_colour(1,green)", "holds_colour(2,red)"]


def test_explaining():
    assert flasp.explain(COLOURING, {"node": [1], "edge": []}) is None
    assert ":- edge(X,Y)" in str(flasp.explain(COLOURING, {"node": [1], "edge": [(1, 1)]}))


def test_a_notebook_shows_a_table():
    html = only('f("<b>") := 2. p(1..60). :~ p(1). [5]')._repr_html_()
    assert "<tr><td>f</td><td>&quot;&lt;b&gt;&quot;</td><td>2</td></tr>" in html
    assert all(part in html for part in ("<caption>Cost: 5</caption>", "<td>50</td>", "<td>and 10 more</td>"))
