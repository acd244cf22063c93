"""Finds the links of Markdown pages that lead to no file or no heading."""

import pathlib
import re
from collections.abc import Iterable


def prose(page: pathlib.Path) -> str:
    """Without its blocks of code."""
    return re.sub(r"(?ms)^```.*?^```|^    .*?$", "", page.read_text())


def anchors(page: pathlib.Path) -> set[str]:
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def dead_links(pages: Iterable[pathlib.Path]) -> list[str]:
    dead = []
    for page in pages:
        for link in re.findall(r"\]\(([^):\s]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                dead.append(f"{page.name}: {link}")
    return dead
