"""What was written against a release must keep working. A later release adds to these tests, and changes none.

The names that follow clingo's module are held to it by the other tests.
"""

import pytest

import flasp

CHEAPEST = "pick in { X | offer(X) }. :- cost(pick) > most. chosen(pick). #minimize { cost(pick) }."
DATA = {"facts": {"offer": ["tea", "bun"], "cost": {"tea": 3, "bun": 2}}, "constants": {"most": 5}}


def test_solve_takes_the_keywords_of_0_2_and_gives_its_fields():
    options = {"models": 0, "opt_mode": "optN", "project": False, "engine": "direct", "threads": 1, "seed": 1}
    answers = flasp.solve(program=CHEAPEST, time_limit=None, **DATA, **options)
    best = answers.last()
    assert isinstance(answers, flasp.Answers) and isinstance(best, flasp.Answer)
    assert (answers.is_complete, answers.is_optimum) == (True, True)
    assert (best.values["pick"], best.atoms["chosen"], best.cost, best.is_optimal) == ("bun", ["bun"], [2], True)


def test_check_translate_and_explain_take_the_keywords_of_0_2():
    assert flasp.check(program=CHEAPEST, **DATA) == []
    assert "holds_pick(" in flasp.translate(program=CHEAPEST, style="compact", **DATA)
    assert flasp.explain(program=CHEAPEST, **DATA) is None
    assert flasp.explain("p(tea). :- p(X), q(X).", {"q": [flasp.Constant("tea")]}).code == "no-answer-set"


def test_errors_and_warnings_have_the_fields_of_0_2():
    with pytest.raises(flasp.Error) as raised:
        flasp.check("p(X).")
    (diagnostic,) = raised.value.diagnostics
    fields = ("code", "is_error", "message", "help", "file", "line", "column", "text")
    assert flasp.Diagnostic._fields[: len(fields)] == fields
    for field in set(fields) - {"is_error", "text"}:
        assert getattr(raised.value, field) == getattr(diagnostic, field)
    assert (diagnostic.code, diagnostic.line, diagnostic.column) == ("unsafe-variable", 1, 3)
    with pytest.warns(flasp.ProgramWarning) as warned:
        flasp.solve("p :- q.")
    assert not warned[0].message.diagnostic.is_error
    assert issubclass(flasp.Error, RuntimeError) and issubclass(flasp.NotSupportedError, NotImplementedError)
