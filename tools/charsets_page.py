#!/usr/bin/env python3
"""Prints docs/charsets.md from the registry."""

from pathlib import Path

REGISTRY = Path(__file__).resolve().parent.parent / "data" / "charsets.txt"
INTRODUCTION = """# Charsets

`make docs/charsets.md` generates this page from `data/charsets.txt`, and `mojiconv -l` prints the names.

All {count} charsets open in both [dialects](dialects.md), under any of their names, in any case. A mark
under "Differs" says that the dialects give the charset different tables or defaults. An alias followed by a
dialect means that dialect's version of the charset. The empty name and `CHAR` are the locale's charset.

| Charset | Differs | Aliases |
|---|---|---|"""


def alias(word: str) -> str:
    name, _, dialect = word.partition("@")
    return f"`{name}`" + {"": "", "gnu": " (GNU)", "glibc": " (glibc)"}[dialect]


def main() -> None:
    rows = [line.split() for line in REGISTRY.read_text().splitlines() if line and not line.startswith("#")]
    print(INTRODUCTION.format(count=len(rows)))
    for name, codec, *aliases in sorted(rows):
        print(f"| `{name}` | {'yes' if '/' in codec else ''} | {', '.join(map(alias, aliases))} |")


if __name__ == "__main__":
    main()
