#!/usr/bin/env python3
"""languages.py [CACHE]: counts the language models of data/languages/ from text that Debian ships.

The packages, about 250 MB, are downloaded to the folder CACHE, or to target/corpus/packages.
"""

import math
import re
import sys
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from debian_text import annotations, catalogue, files, prose

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "data/languages"
# Besides LibreOffice's translations and CLDR: stories, history, and the names of places.
CATALOGUES = ["wesnoth-1.16-data", "freeciv-data", "kgeography-data", "iso-codes"]


@dataclass
class Language:
    name: str
    script: str
    # What a text pays for being in this language, in bits.
    prior: int
    # A build has the model if it has this charset.
    charset: str
    locales: str


LANGUAGES = [
    Language("English", "latin", 0, "ISO-8859-1", "en"),
    Language("French", "latin", 2, "ISO-8859-1", "fr"),
    Language("German", "latin", 2, "ISO-8859-1", "de"),
    Language("Spanish", "latin", 2, "ISO-8859-1", "es gl"),
    Language("Portuguese", "latin", 3, "CP1252", "pt pt_BR"),
    Language("Italian", "latin", 3, "CP1252", "it"),
    Language("Catalan", "latin", 5, "CP1252", "ca"),
    Language("Dutch", "latin", 4, "CP1252", "nl"),
    Language("Swedish", "latin", 4, "CP1252", "sv"),
    Language("Danish-Norwegian", "latin", 4, "CP1252", "da nb nn"),
    Language("Finnish", "latin", 4, "CP1252", "fi"),
    Language("Estonian", "latin", 5, "CP1252", "et"),
    Language("Icelandic", "latin", 6, "CP1252", "is fo"),
    Language("Gaelic", "latin", 6, "CP1252", "ga gd"),
    Language("Albanian", "latin", 6, "CP1252", "sq"),
    Language("Czech", "latin", 3, "CP1250", "cs"),
    Language("Slovak", "latin", 4, "CP1250", "sk"),
    Language("Polish", "latin", 3, "CP1250", "pl"),
    Language("Hungarian", "latin", 3, "CP1250", "hu"),
    Language("Croatian-Slovene", "latin", 3, "CP1250", "hr sl bs"),
    Language("Romanian", "latin", 4, "CP1250", "ro"),
    Language("Turkish", "latin", 3, "CP1254", "tr az kmr"),
    Language("Lithuanian", "latin", 4, "CP1257", "lt"),
    Language("Latvian", "latin", 4, "CP1257", "lv"),
    Language("Vietnamese", "latin", 4, "CP1258", "vi"),
    Language("Russian", "cyrillic", 4, "CP1251", "ru"),
    Language("Ukrainian", "cyrillic", 6, "CP1251", "uk"),
    Language("Belarusian", "cyrillic", 8, "CP1251", "be"),
    Language("Bulgarian", "cyrillic", 6, "CP1251", "bg"),
    Language("Serbian", "cyrillic", 7, "CP1251", "sr"),
    Language("Macedonian", "cyrillic", 8, "CP1251", "mk"),
    Language("Greek", "greek", 6, "CP1253", "el"),
    Language("Hebrew", "hebrew", 6, "CP1255", "he"),
    # ISO-8859-8 was often written from left to right.
    Language("Hebrew-visual", "hebrew", 9, "CP1255", "he"),
    Language("Arabic", "arabic", 6, "CP1256", "ar"),
    Language("Persian", "arabic", 7, "CP1256", "fa"),
    Language("Urdu", "arabic", 8, "CP1256", "ur"),
    Language("Thai", "thai", 6, "CP874", "th"),
    Language("Japanese", "wide", 3, "EUC-JP", "ja"),
    Language("Chinese-simplified", "wide", 3, "EUC-CN", "zh_CN zh"),
    Language("Chinese-traditional", "wide", 3, "BIG5", "zh_TW zh_Hant"),
    Language("Korean", "wide", 3, "EUC-KR", "ko"),
]
# The old code pages have the first of each pair in place of the second, so a model takes them for one letter.
TWINS = {"Romanian": ["şș", "ţț"], "Persian": ["يی", "كک"], "Urdu": ["يی"]}
NO_LIBREOFFICE = {"en", "fo", "sq", "az", "ur", "zh", "zh_Hant"}
# The codes of each national standard's common ideographs or syllables, and of its rarer ideographs.
LEVELS = {
    "Japanese": ("euc_jp", range(0xB0A1, 0xCFD4), range(0xD0A1, 0xF4A7)),
    "Chinese-simplified": ("gb2312", range(0xB0A1, 0xD7FA), range(0xD8A1, 0xF7FF)),
    "Chinese-traditional": ("big5", range(0xA440, 0xC67F), range(0)),
    "Korean": ("euc_kr", range(0xB0A1, 0xFDFF), range(0)),
}
# The costs that a character may have within its group: as in build/languages.rs. The last needs no listing.
STEPS = [0, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 16, 18, 21]
EDGE = "<edge>"
HALF_WIDTH = {unicodedata.normalize("NFKC", chr(code)): chr(code) for code in range(0xFF61, 0xFFA0)}

Shares = dict[str, float]


def read_groups() -> dict[str, dict[str, str]]:
    """The group of each letter of each script."""
    scripts: dict[str, dict[str, str]] = defaultdict(dict)
    for line in (FOLDER / "characters.txt").read_text("utf-8").splitlines():
        if line.startswith("letters "):
            _, script, group, _, _, *words = line.split()
            for word in words:
                ends = [int(end, 16) for end in word[2:].split("..")] if word.startswith("U+") else []
                letters = map(chr, range(ends[0], ends[-1] + 1)) if ends else word
                scripts[script] |= dict.fromkeys(letters, f"<{group}>")
    return scripts


def read_messages(cache: Path) -> dict[str, set[str]]:
    """The distinct messages of each locale."""
    locales = {locale for language in LANGUAGES for locale in language.locales.split()}
    office = [f"libreoffice-l10n-{locale.lower().replace('_', '-')}" for locale in sorted(locales - NO_LIBREOFFICE)]
    choice = "|".join(locales)
    messages: dict[str, set[str]] = defaultdict(set)
    for package in CATALOGUES + office:
        for match, data in files(package, rf"/({choice})(_[A-Z]+)?/LC_MESSAGES/.*\.mo$", cache):
            locale = match[1] + match[2] if match[1] == "zh" else match[1]
            for english, translation in catalogue(data):
                messages[locale].add(translation)
                messages["en"].add(english)
    for match, data in files("unicode-cldr-core", rf"/annotations(?:Derived)?/({choice})\.xml$", cache):
        messages[match[1]].update(annotations(data))
    return messages


def count_words(language: Language, messages: Iterable[str], letters: Iterable[str]) -> Shares:
    """How much each run of letters counts. Repeats count for less, since a program's messages share their jargon."""
    text = unicodedata.normalize("NFC", "\n".join(map(prose, messages))).replace("İ", "i")
    text = text if language.script == "wide" else text.lower()
    text = re.sub("[\u0591-\u05bd\u05bf-\u05c7\u064b-\u065f]", "", text)
    for pair in TWINS.get(language.name, []):
        text = text.replace(pair[1], pair[0])
    text = text[::-1] if language.name == "Hebrew-visual" else text
    words = {word: count**0.75 for word, count in Counter(re.findall(f"[{''.join(letters)}]+", text)).items()}
    if language.name == "Japanese":
        # The catalogues have no half-width kana, but mail has.
        for word, weight in list(words.items()):
            for kana in re.findall("[ァ-ヶー]{2,}[、。]?|[ぁ-ん]{4,}[、。]?", word):
                narrow = half_width(kana)
                words[narrow] = words.get(narrow, 0) + weight / 40
    if language.name == "Korean":
        # Nor have they the lone jamo that stand for laughter and tears.
        words |= dict.fromkeys(["ㅋㅋ", "ㅋㅋㅋ", "ㅎㅎ", "ㅠㅠ", "ㅜㅜ", "ㅇㅇ", "ㅡㅡ"], sum(words.values()) / 1000)
    return words


def half_width(kana: str) -> str:
    katakana = "".join(chr(ord(c) + 0x60) if "ぁ" <= c <= "ん" else c for c in kana)
    return "".join(HALF_WIDTH.get(c, "") for c in unicodedata.normalize("NFD", katakana))


def count_letters(words: Shares) -> Shares:
    counts: Shares = defaultdict(float)
    for word, weight in words.items():
        for letter in word:
            counts[letter] += weight
    return counts


def shares(counts: Shares) -> Shares:
    total = sum(counts.values())
    return {key: count / total for key, count in counts.items()}


def mix(*parts: tuple[float, Shares]) -> Shares:
    mixed: Shares = defaultdict(float)
    for weight, part in parts:
        for key, share in shares(part).items():
            mixed[key] += weight * share
    return shares(mixed)


def pair_rows(language: Language, words: Shares, groups: dict[str, str]) -> Iterator[str]:
    """The cost of each symbol after each other. A symbol is a letter, a group of letters, or a word's edge."""
    if language.script == "wide":
        own = sorted(HALF_WIDTH.values()) if language.name == "Japanese" else []
    else:
        own = sorted(letter for letter, share in shares(count_letters(words)).items() if share > 4e-5)
        own = sorted({*own, *"abcdefghijklmnopqrstuvwxyz"}) if language.script == "latin" else own
    symbols = [EDGE, *dict.fromkeys(groups.values()), *own]
    symbol_of = groups | {letter: letter for letter in own}
    pairs: dict[str, Shares] = {symbol: defaultdict(float) for symbol in symbols}
    totals: Shares = defaultdict(float)
    for word, weight in words.items():
        before = EDGE
        for symbol in [*(symbol_of[letter] for letter in word), EDGE]:
            pairs[before][symbol] += weight
            totals[symbol] += weight
            before = symbol
    alone = mix((1, totals), (0.003, dict.fromkeys(symbols, 1.0)))
    twins = {pair[0]: pair for pair in TWINS.get(language.name, [])}
    for before in symbols:
        # What follows a symbol that was seldom seen is judged mostly by how common it is anywhere.
        seen = sum(pairs[before].values())
        doubt = 0.015 + 20 / (20 + seen)
        row = mix((1.015 - doubt, pairs[before]), (doubt, alone))
        if language.script == "wide" and before.startswith("<") and before != EDGE:
            # A group that the catalogues lack, such as full-width digits, still comes in runs.
            row = mix((1, row), (0.3 * doubt / (doubt + 0.1) * (seen < 3000), {before: 1}))
        # One of some sixty letters is meant by <other>.
        costs = (-math.log2(row[symbol]) + 5 * (symbol == "<other>") for symbol in symbols)
        yield f"after {twins.get(before, before):13} " + " ".join(f"{min(cost, 25):4.1f}" for cost in costs)


def level(codec: str, codes: range) -> Shares:
    decoded = (code.to_bytes(2).decode(codec, "replace") for code in codes)
    return {text: 1.0 for text in decoded if len(text) == 1 and text != "\ufffd"}


def frequency_rows(name: str, counts: dict[str, Shares], groups: dict[str, str]) -> Iterator[str]:
    """The cost of each East Asian character within its group."""
    codec, common, rare = LEVELS[name]
    first, second = level(codec, common), level(codec, rare)
    steps: dict[int, list[str]] = defaultdict(list)
    for group in dict.fromkeys(groups.values()):
        members = {letter: 1.0 for letter in groups if groups[letter] == group}
        own, *others = (
            {letter: count for letter, count in counts[other].items() if letter in members}
            for other in sorted(counts, key=lambda other: other != name)
        )
        pooled = mix(*((sum(other.values()), other) for other in others))
        standard = {letter: 1.0 for letter in first if letter in members}
        trust = sum(own.values()) / (sum(own.values()) + 2000)
        if group == "<han>":
            parts = [(0.75 * trust, own), (0.2, standard), (0.008, second), (0.02 + 0.5 * (1 - trust), pooled)]
        elif group == "<hangul>":
            parts = [(0.92 * trust, own), (0.06, standard), (1 - trust, pooled)]
        else:
            parts = [(0.85 * trust, own), (0.15, members), (0.3 * (1 - trust), pooled)]
        for letter, share in mix(*parts).items():
            is_own_symbol = name == "Japanese" and group == "<half-width>"
            steps[0 if is_own_symbol else min(STEPS, key=lambda step: abs(step + math.log2(share)))].append(letter)
    for step in STEPS[:-1]:
        letters = sorted(steps[step])
        for start in range(0, len(letters), 50):
            line = "".join(letters[start : start + 50])
            yield f"within {step:2} " + line.replace("\u3000", "U+3000 ").strip()


def main(cache: Path) -> None:
    scripts, messages = read_groups(), read_messages(cache)
    words = {}
    for language in LANGUAGES:
        own = sorted(set().union(*(messages[locale] for locale in language.locales.split())))
        words[language.name] = count_words(language, own, scripts[language.script])
    wide = {name: count_letters(words[name]) for name in LEVELS}
    for language in LANGUAGES:
        groups = scripts[language.script]
        lines = [
            f"# Counted by tools/languages.py from the translations ({language.locales}) in Debian 12's packages of",
            "# LibreOffice, Wesnoth, Freeciv, KGeography, iso-codes and CLDR. docs/guessing.md explains the lines.",
            f"language {language.script} {language.prior} {language.charset}",
            *pair_rows(language, words[language.name], groups),
            *(frequency_rows(language.name, wide, groups) if language.name in wide else []),
        ]
        (FOLDER / f"{language.name}.model").write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "target/corpus/packages")
