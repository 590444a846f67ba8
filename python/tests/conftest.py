import clingo
import pytest

import flasp


@pytest.fixture
def alike():
    """Runs a scenario on both modules, and checks that they observe the same."""

    def run(scenario):
        ours, theirs = scenario(flasp), scenario(clingo)
        assert ours == theirs
        assert theirs is not None
        return ours

    return run
