"""What is installed: the command, the types and the examples of the manual."""

import doctest
import importlib.metadata
import re
import subprocess
import sys
from pathlib import Path

import pytest

import flasp

ROOT = Path(__file__).parents[2]
COMMANDS = [[sys.executable, "-m", "flasp"], [str(Path(sys.executable).with_name("flasp"))]]


@pytest.mark.parametrize("command", COMMANDS)
def test_the_command(command):
    def run(*arguments, text=""):
        done = subprocess.run([*command, *arguments], input=text, capture_output=True, text=True, check=False)
        return done.returncode, done.stdout

    assert run("0", "-V0", text="f := 1.") == (30, "f=1\nSATISFIABLE\n")
    assert run("check", text="p(X).")[0] == 65
    assert flasp.__version__ == importlib.metadata.version("flasp")
    assert flasp.__version__ in run("--version")[1]
    status, table = run("compare", text="f in { 1, 2 }.")
    assert (status, "f=2" in table) == (0, True)


def test_every_name_has_types_and_a_docstring():
    folder = Path(flasp.__file__).parent
    assert {"py.typed", "_native.pyi"} <= {file.name for file in folder.iterdir()}
    owners = [getattr(flasp, name) for name in flasp.__all__ if callable(getattr(flasp, name))]
    for owner in [it for it in owners if it.__module__.startswith("flasp") and not hasattr(it, "_refusal")]:
        members = [member for name, member in getattr(owner, "__dict__", {}).items() if not name.startswith("_")]
        for each in [owner, *(it for it in members if callable(it) or isinstance(it, property))]:
            assert each.__doc__, each


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples(page):
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL))
    test = doctest.DocTestParser().get_doctest(examples + flasp.__doc__, {}, page, page, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert (results.failed, results.attempted > 2) == (0, True)
