"""The sections of the docs that the scripts write, each between `<!-- NAME -->` and `<!-- end -->`."""

import sys
from pathlib import Path

from process import BENCH

PAGES = [BENCH.parent / "docs/benchmarks.md", BENCH.parent / "docs/measurements.md"]
CLOSING = "<!-- end -->"


def split_at(section: str) -> tuple[Path, str, str, str]:
    """The section's page, what comes before its text, that text, and what comes after it."""
    for page in PAGES:
        before, opening, rest = page.read_text().partition(f"<!-- {section} -->\n")
        text, closing, after = rest.partition(CLOSING)
        if closing:
            return page, before + opening, text, closing + after
    sys.exit(f"no page has a place for `{section}`: add the lines `<!-- {section} -->` and `{CLOSING}` to {PAGES[1]}")


def section_text(section: str) -> str:
    return split_at(section)[2]


def rewrite(section: str, text: str) -> None:
    page, before, _, after = split_at(section)
    page.write_text(before + text + after)
