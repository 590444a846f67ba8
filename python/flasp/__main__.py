"""The `flasp` command."""

import sys

from . import _native


def main() -> None:
    """Runs the command line, and ends the process."""
    sys.exit(_native.run_command_line([sys.executable, "-m", "flasp"], sys.argv[1:]))


if __name__ == "__main__":
    main()
