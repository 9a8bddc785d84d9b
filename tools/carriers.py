"""Derives the charsets of Japanese phone carriers from EmojiSources.txt, which Debian's unicode-data has."""

from collections.abc import Iterator
from pathlib import Path

from mapfile import Table, load, parse, parse_text

SOURCES = Path("/usr/share/unicode/EmojiSources.txt")
COLUMNS = ["DOCOMO", "KDDI", "SOFTBANK"]
TRAILS = [*range(0x40, 0x7F), *range(0x80, 0xFD)]

# SoftBank's six pages of symbols: the first code, the first private-use scalar, and the count.
SOFTBANK_PAGES = [
    (0xF941, 0xE001, 90),
    (0xF741, 0xE101, 90),
    (0xF7A1, 0xE201, 90),
    (0xF9A1, 0xE301, 77),
    (0xFB41, 0xE401, 76),
    (0xFBA1, 0xE501, 62),
]
# KDDI's two blocks: the first code in Shift_JIS, the first row in the JIS form, and the count.
KDDI_BLOCKS = [(0xF640, 85, 376), (0xF340, 89, 271)]


def emoji(carrier: str) -> Iterator[tuple[bytes, str]]:
    for line in SOURCES.read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            scalars, *codes = line.split(";")
            if code := codes[COLUMNS.index(carrier)]:
                yield bytes.fromhex(code), parse_text(scalars.replace(" ", "+"))


def codes_from(first: int, count: int) -> list[bytes]:
    """Consecutive codes of Shift_JIS."""
    start = TRAILS.index(first & 0xFF)
    places = (divmod(at, len(TRAILS)) for at in range(start, start + count))
    return [bytes([(first >> 8) + lead, TRAILS[trail]]) for lead, trail in places]


def replace(table: Table, cells: dict[bytes, str]) -> None:
    """A character that loses its code is written by another, if it has one. Private use keeps the code, one way."""
    for code, text in cells.items():
        old = table.decode.get(code, "")
        table.decode[code] = text
        if table.encode.get(old) == code and not "\ue000" <= old <= "\uf8ff":
            del table.encode[old]
    table.encode |= {text: code for code, text in cells.items()}
    for code, text in sorted(table.decode.items()):
        table.encode.setdefault(text, code)


def shift_jis(carrier: str) -> Table:
    table = load("CP932-GLIBC")
    if carrier == "SOFTBANK":
        # Its private-use scalars are among those that CP932 gives to the user-defined area.
        for code in codes_from(0xF040, 10 * len(TRAILS)):
            table.remove(code)
        for first, scalar, count in SOFTBANK_PAGES:
            replace(table, {code: chr(scalar + at) for at, code in enumerate(codes_from(first, count))})
    replace(table, dict(emoji(carrier)))
    return table


def kddi_jis() -> Table:
    table, shifted, cells = parse("base JIS-TWINS JIS_X0208-WINDOWS JIS_X0208"), shift_jis("KDDI"), {}
    for first, row, count in KDDI_BLOCKS:
        for at, code in enumerate(codes_from(first, count)):
            cells[bytes([0xA0 + row + at // 94, 0xA1 + at % 94])] = shifted.decode[code]
    replace(table, cells)
    return table


def table(name: str) -> Table:
    return kddi_jis() if name == "KDDI-JIS" else shift_jis(name)
