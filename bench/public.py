#!/usr/bin/env python3
"""Races flasp on other people's problems, from a folder that holds their files."""

import argparse
from pathlib import Path

import options
import page
from report import method
from sections import applications


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=["spack", "competition"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", action="append", default=[], metavar="PROBLEM", help="of the competition")
    parser.add_argument("--write", action="store_true", help="rewrite the suite's table in docs/benchmarks.md")
    args, settings = options.parse(parser)
    if args.write:
        page.split_at(args.suite)
    if args.suite == "spack":
        text = applications.spack(args.folder, settings)
    else:
        text = applications.competition(args.folder, settings, args.only)
    print(text)
    if args.write:
        command = method(f"{args.suite} FOLDER --write", settings).replace("report.py", "public.py")
        page.rewrite(args.suite, f"{text}\n{command}")


if __name__ == "__main__":
    main()
