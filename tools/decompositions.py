"""Derives the decompositions of UTF-8-MAC from the Unicode 3.2 data that Python keeps."""

from unicodedata import ucd_3_2_0

from mapfile import GENERATED, MAPS

HEAD = f"""# The decompositions of UTF-8-MAC: the canonical ones of Unicode 3.2 in the BMP, but for U+2000 to U+2FFF and
# U+F900 to U+FAFF, which HFS+ leaves alone. Hangul is worked out.
# A scalar, then its one or two parts. A last `-` says that Unicode does not compose those again.
{GENERATED}
"""


def regenerate() -> None:
    lines = []
    for c in map(chr, [*range(0x2000), *range(0x3000, 0xAC00), *range(0xFB00, 0x10000)]):
        if (parts := ucd_3_2_0.decomposition(c)) and not parts.startswith("<"):
            lines.append(f"{ord(c):04X} {parts}{'' if ucd_3_2_0.normalize('NFC', c) == c else ' -'}\n")
    (MAPS.parent / "decompositions.txt").write_text(HEAD + "".join(lines))
