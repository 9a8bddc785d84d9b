#!/usr/bin/env python3
"""regenerate.py [NAME...]: rewrites the generated cells of data/maps/NAME.map, or all of data/.

Needs Debian 12 with: locales libicu-dev libencode-hanextra-perl unicode-data unicode-cldr-core
default-jdk-headless xfonts-encodings recode.
"""

import re
import sys

import decompositions
import locales
import sources
import translit
from mapfile import GENERATED, MAPS, difference, parse, sections


def words_after(keyword: str, text: str) -> list[str]:
    return " ".join(re.findall(rf"^{keyword} (.*)$", text, re.M)).split()


def regenerate(name: str, done: set[str]) -> None:
    """A file holds only what differs from its bases, so those come first."""
    if name in done:
        return
    done.add(name)
    path = MAPS / f"{name}.map"
    head, corrections = sections(path)
    for base in words_after("base", head):
        regenerate(base, done)
    if source := words_after("source", head):
        wanted = sources.fetch(source, shifted="shifted" in head.splitlines())
        cells = "".join(f"{line}\n" for line in [GENERATED, *difference(parse(head), wanted)])
        path.write_text("\n".join(part for part in (head, cells, corrections) if part))


def main(names: list[str]) -> None:
    done: set[str] = set()
    for name in names or sorted(path.stem for path in MAPS.glob("*.map")):
        regenerate(name, done)
    if not names:
        translit.regenerate()
        locales.regenerate()
        decompositions.regenerate()


if __name__ == "__main__":
    main(sys.argv[1:])
