"""Derives the stand-ins that glibc's locales have of their own, from the tables that localedef compiles."""

import ctypes
import itertools
import locale
import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from glibc import LIBC
from mapfile import GENERATED, MAPS, text_word
from translit import LOCALES, StandIns, locale_rules

# _NL_CTYPE_TRANSLIT_TAB_SIZE of <langinfo.h>. The index and the text of the keys follow, and then those of the rules.
TABLE_SIZE = 61
HEAD = f"""# The stand-ins of glibc's locales, where they differ from translit-glibc.txt, whose format this has.
# A line of `locales` names those that the next rules are for. One with a modifier, such as @euro, is listed only if it
# differs from the plain one. `hangul` stands for a rule for each syllable, which spells it in letters.
# The rules after `variants` replace one ideograph by another, and are packed apart.
{GENERATED}"""


def strings(index: int, text: int, entry: int) -> Iterator[str]:
    """An entry's list of wide strings, which an empty one ends."""
    at = text + 4 * ctypes.c_uint32.from_address(index + 4 * entry).value
    while string := ctypes.wstring_at(at):
        yield string
        at += 4 * len(string) + 4


def rules_in_force() -> StandIns:
    LIBC.nl_langinfo.restype = ctypes.c_void_p
    size, key_index, keys, rule_index, rules = (LIBC.nl_langinfo(TABLE_SIZE + item) for item in range(5))
    entries = range(size & 0xFFFFFFFF)
    return {next(strings(key_index, keys, at)): list(strings(rule_index, rules, at)) or [""] for at in entries}


def compiled_rules(source: str, path: Path) -> StandIns:
    # It warns of the categories that are missing.
    command = ["localedef", "--force", "--quiet", "-f", "UTF-8", str(path)]
    subprocess.run(command, input=f"comment_char %\nescape_char /\n{source}\n".encode(), check=False)
    os.environ["LOCPATH"] = str(path.parent)
    locale.setlocale(locale.LC_CTYPE, path.name)
    return rules_in_force()


def ctype_source(name: str) -> str:
    """A locale's LC_CTYPE without comments, or that of the locale which it only copies."""
    text = (LOCALES / name).read_text("utf-8")
    section = text[text.index("\nLC_CTYPE") : text.index("\nEND LC_CTYPE")] + "\nEND LC_CTYPE"
    # localedef garbles a rule for two characters into one for the first, which hides that character's real rule.
    source = "\n".join(line.strip() for line in section.splitlines() if not re.match(r"\s*($|%|<\w+><)", line))
    copied = re.fullmatch(r'LC_CTYPE\s+copy\s+"(\w+_[A-Z]+)"\s+END LC_CTYPE', source)
    return ctype_source(copied[1]) if copied else source


def hangul() -> StandIns:
    """What src/charset/translit.rs works out."""
    initials, finals = (
        "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ",
        "ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ",
    )
    syllables = itertools.product(initials, map(chr, range(0x314F, 0x3164)), ["", *finals])
    return {chr(0xAC00 + at): ["".join(letters)] for at, letters in enumerate(syllables)}


def is_variant(line: list[str]) -> bool:
    return all(len(text) == 1 and "\u4e00" <= text <= "\u9fff" for text in line)


def lines(rules: StandIns, common: StandIns) -> str:
    syllables = hangul()
    has_hangul = all(rules.get(c) == choices for c, choices in syllables.items())
    known = common | syllables if has_hangul else common
    # The common rule is tried next, so one that is only its beginning adds nothing.
    own = sorted((c, choices) for c, choices in rules.items() if choices != known.get(c, [])[: len(choices)])

    def spelt(*, variants: bool) -> str:
        chosen = ([c, *choices] for c, choices in own if variants == is_variant([c, *choices]))
        return "".join(" ".join(text_word(text) or "-" for text in line) + "\n" for line in chosen)

    variants = spelt(variants=True)
    return spelt(variants=False) + "hangul\n" * has_hangul + (variants and "variants\n" + variants)


def regenerate() -> None:
    common = locale_rules("C")
    locale.setlocale(locale.LC_CTYPE, "C")
    found = dict.fromkeys(["C", "POSIX"], lines(rules_in_force(), common))
    names = sorted(path.name for path in LOCALES.iterdir() if re.match("eo|[a-z]+_[A-Z]", path.name))
    sources = {name: ctype_source(name) for name in names}
    with tempfile.TemporaryDirectory() as folder:
        distinct = enumerate(set(sources.values()))
        compiled = {source: lines(compiled_rules(source, Path(folder, str(at))), common) for at, source in distinct}
    found |= {name: compiled[source] for name, source in sources.items()}
    sections: dict[str, list[str]] = {}
    for name, rules in found.items():
        if rules != (found.get(name.partition("@")[0], "") if "@" in name else ""):
            sections.setdefault(rules, []).append(name)
    text = "".join(f"\nlocales {' '.join(names)}\n{rules}" for rules, names in sections.items())
    (MAPS.parent / "translit-locales.txt").write_text(f"{HEAD}\n{text}")
