"""The systems that flasp is measured against, installed into the user's cache on first use.

Run as a script, it prints the path of the clingo binary.
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

HOME = Path.home() / ".cache" / "flasp-peers"
PACKAGES = ["clingo==5.8.0", "clingcon==5.2.1.post2", "ortools==9.15.6755"]
CLINGO_VERSION = "5.8.0"


def python() -> str:
    """An interpreter that has the peers' modules from PyPI."""
    record = HOME / "installed"
    if not record.exists() or record.read_text().split() != PACKAGES:
        if not (HOME / "bin/pip").exists():
            venv.create(HOME, with_pip=True)
        subprocess.run([HOME / "bin/pip", "install", "-q", *PACKAGES], check=True, stdout=sys.stderr)
        record.write_text("\n".join(PACKAGES))
    return str(HOME / "bin/python")


def clingo() -> str:
    """The binary in `CLINGO`, or conda-forge's. Unlike the module, it adds no interpreter start-up to a timing."""
    if chosen := os.environ.get("CLINGO"):
        return chosen
    prefix = HOME.with_name(f"flasp-clingo-{CLINGO_VERSION}")
    binary = prefix / "bin/clingo"
    if not binary.exists():
        if not shutil.which("micromamba"):
            sys.exit("install micromamba, or set CLINGO to a clingo 5.8 binary")
        package = ["--override-channels", "--channel", "conda-forge", f"clingo={CLINGO_VERSION}"]
        subprocess.run(["micromamba", "create", "-qy", "-p", str(prefix), *package], check=True, stdout=sys.stderr)
    return str(binary)


def command(peer: str) -> list[str]:
    """How to start `clingo`, `clingcon` or `CP-SAT`."""
    if peer == "CP-SAT":
        return [python(), str(Path(__file__).resolve().with_name("cpsat.py"))]
    if peer == "clingcon":
        return [python(), "-m", "clingcon"]
    return [clingo()]


if __name__ == "__main__":
    print(clingo())
