#!/usr/bin/env python3
"""Prints docs/charsets.md from the registry."""

from fnmatch import fnmatchcase
from pathlib import Path

DATA = Path(__file__).resolve().parent.parent / "data"
INTRODUCTION = """# Charsets

All {count} charsets open in both [dialects](dialects.md), under any of their names, in upper or lower case. The empty
name and `CHAR` mean the locale's charset. [Lenient reading](mail.md#lenient-reading) takes more names.
`mojiconv -l` prints the names, and `make docs/charsets.md` generates this page from `data/`.

## Relatives of UTF-8

| Charset | What it is |
|---|---|
| `UTF-8-SIG` | UTF-8 that starts with a byte-order mark, as Excel needs. Reading drops the mark, if there is one |
| `CESU-8` | A character beyond U+FFFF is two surrogates of three bytes each, as Java and some databases write it |
| `UTF-8-MAC` | The form of file names on macOS. It is written decomposed, and read composed |

`UTF-8-MAC` follows Unicode 3.2 and does not reorder marks. It leaves U+2000 to U+2FFF, U+F900 to U+FAFF and all
beyond U+FFFF as they are. A letter that ends the input waits for an accent that may follow, so a caller must flush
to get it. The same is true of reading CP1258.

## Japanese phones

`SJIS-DOCOMO`, `SJIS-KDDI` and `SJIS-SOFTBANK` are Windows' CP932 with one carrier's emoji, from Unicode's
`EmojiSources.txt`. `ISO-2022-JP-KDDI` has KDDI's emoji in rows 85 to 91 of JIS X 0208, and also has NEC's row 13 and
half-width kana. The sun, U+2600, is F89F, F660, F98B and 7541 in these four.

- A symbol that Unicode lacks, such as a carrier's logo, reads as a private-use character.
- SoftBank's emoji, and KDDI's in the JIS form, take the codes of some of IBM's kanji. `SJIS-SOFTBANK` writes
  those kanji with NEC's codes for them, and `ISO-2022-JP-KDDI` cannot write them.
- A keycap is one code, but Unicode spells it as a digit or `#` and then U+20E3. So the encoder holds a last digit
  back, and **a caller must flush** to get it. A flag's first letter is held back too.
- A flag that the carrier lacks is an error at its second letter. The first has been read by then, and is written
  as a plain capital.
- U+FE0F, which asks for a symbol to be shown as an emoji, is dropped after a symbol or a digit.

## All charsets

"Groups" are those of a [small build](installing.md#small-builds). "Differs" says that the two dialects give the
charset different tables or defaults. An alias with a dialect after it means that dialect's version of the charset.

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
