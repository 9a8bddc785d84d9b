#!/usr/bin/env python3
"""Prints docs/charsets.md from the registry."""

from fnmatch import fnmatchcase
from pathlib import Path

DATA = Path(__file__).resolve().parent.parent / "data"
INTRODUCTION = """# Charsets

`make docs/charsets.md` generates this page from `data/`, and `mojiconv -l` prints the names.

All {count} charsets open in both [dialects](dialects.md), under any of their names, in any case. A mark
under "Differs" says that the dialects give the charset different tables or defaults. An alias followed by a
dialect means that dialect's version of the charset. The empty name and `CHAR` are the locale's charset.
The groups are those of a [small build](installing.md#small-builds).

`UTF-8-MAC` is the form of file names on macOS. It is written decomposed and read composed, by Unicode 3.2, but
for U+2000 to U+2FFF, U+F900 to U+FAFF and what lies beyond the BMP. Marks are not reordered. As with CP1258, a
letter that ends the input waits for an accent that may follow, so a caller must flush to get it.

| Charset | Groups | Differs | Aliases |
|---|---|---|---|"""


def rows(name: str) -> list[list[str]]:
    return [line.split() for line in (DATA / name).read_text().splitlines() if line and not line.startswith("#")]


def groups(charset: str) -> list[str]:
    lines = (line for line in rows("groups.txt") if line[0] != "thin" and not line[0].startswith("@"))
    found = [group for group, *patterns in lines if any(fnmatchcase(charset, pattern) for pattern in patterns)]
    return list(dict.fromkeys(["other", *found] if set(found) <= {"mail"} else found))


def alias(word: str) -> str:
    name, _, dialect = word.partition("@")
    return f"`{name}`" + {"": "", "gnu": " (GNU)", "glibc": " (glibc)"}[dialect]


def main() -> None:
    charsets = rows("charsets.txt")
    print(INTRODUCTION.format(count=len(charsets)))
    for name, codec, *aliases in sorted(charsets):
        differs = "yes" if "/" in codec else ""
        print(f"| `{name}` | {', '.join(groups(name))} | {differs} | {', '.join(map(alias, aliases))} |")


if __name__ == "__main__":
    main()
