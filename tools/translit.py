"""Derives the stand-ins of //TRANSLIT, for each dialect."""

import re
from collections.abc import Iterator
from pathlib import Path

from mapfile import GENERATED, MAPS, text_word

LOCALES = Path("/usr/share/i18n/locales")
UNICODE = Path("/usr/share/unicode")
StandIns = dict[str, list[str]]

# GNU's manner puts a spacing accent before the letter: the real one, or else its ASCII likeness.
ACCENTS = {"\u0300": "`", "\u0301": "\u00b4'", "\u0302": "^", "\u0303": "~", "\u0308": '"', "\u030b": '"'}
# An acute accent closes a quotation only where the target has one, and then a grave accent opens it.
QUOTES: StandIns = {
    "\u2018": ["\u00b4|`", "'"],
    "\u2019": ["\u00b4", "'"],
    "\u201a": ["\u2018", "\u00b4|`", "'"],
    "\u201b": ["'"],
    "\u201c": ['"'],
    "\u201d": ['"'],
    "\u201e": ['"'],
    "\u201f": ['"'],
    "\u00b4": ["'"],
}


def locale_rules(name: str) -> StandIns:
    """The rules of a locale source. Its own outrank those that it includes, and earlier ones later."""
    text = (LOCALES / name).read_text("utf-8")
    rules: StandIns = {}
    for scalar, choices in re.findall(r"^<U(\w+)>\s+([^%\n]*)", text, re.M):
        spelled = [re.sub(r"<U(\w+)>", lambda m: chr(int(m[1], 16)), c.strip().strip('"')) for c in choices.split(";")]
        rules.setdefault(chr(int(scalar, 16)), spelled)
    for included in re.findall(r'^include "(\w+)"', text, re.M):
        rules = locale_rules(included) | rules
    return rules


def decompositions() -> Iterator[tuple[str, str]]:
    for line in (UNICODE / "UnicodeData.txt").read_text().splitlines():
        fields = line.split(";")
        if fields[5]:
            yield chr(int(fields[0], 16)), "".join(chr(int(w, 16)) for w in fields[5].split() if w[0] != "<")


def latin_ascii() -> dict[str, str]:
    """CLDR's rules that replace one character by ASCII."""
    text = (UNICODE / "cldr/common/transforms/Latin-ASCII.xml").read_text()
    rules = re.findall(r"^([^\x00-\x7f]) → ([ -~]+?) ;", text, re.M)
    return {c: re.sub(r"\\(.)|'", lambda m: m[1] or "", spelling) for c, spelling in rules}


def gnu_rules(glibc: StandIns) -> StandIns:
    parts, cldr = dict(decompositions()), latin_ascii()

    def letters(text: str) -> str:
        return "".join(letters(parts[c]) if c in parts else c for c in text if not "\u0300" <= c <= "\u036f")

    rules: StandIns = {}
    for c in {*parts, *cldr, *glibc}:
        split, choices = parts.get(c, ""), []
        if len(split) == 2 and split[0].isascii() and split[0].isalpha() and c < "\u0180":
            choices += [accent + split[0] for accent in ACCENTS.get(split[1], "")]
        choices += glibc.get(c, []) + ([cldr[c]] if c in cldr else [])
        if letters(split).strip():
            choices += [split, letters(split)]
        rules[c] = list(dict.fromkeys(choices))
    return {c: choices for c, choices in (rules | QUOTES).items() if choices and choices != glibc.get(c)}


def write(name: str, about: str, rules: StandIns) -> None:
    def word(choice: str) -> str:
        needs, bar, text = choice.partition("|") if choice.startswith("\u00b4|") else ("", "", choice)
        return (f"{text_word(needs)}?" if bar else "") + (text_word(text) or "-")

    lines = [f"{text_word(c)} {' '.join(map(word, rules[c]))}" for c in sorted(rules)]
    legend = "# A scalar, then its stand-ins in order of preference. - is nothing; A?B is B if the target has A."
    (MAPS.parent / name).write_text("\n".join([f"# {about}", legend, GENERATED, *lines, ""]))


def regenerate() -> None:
    glibc = locale_rules("C")
    write("translit-glibc.txt", "The stand-ins of glibc's C.UTF-8 locale, from its locale data.", glibc)
    about = "Where the GNU dialect differs from translit-glibc.txt. From Unicode's decompositions and CLDR."
    write("translit-gnu.txt", about, gnu_rules(glibc))
