"""Learns a charset's cells by asking this system's glibc."""

import ctypes
import errno
from collections.abc import Iterator
from itertools import product

from mapfile import Table

LIBC = ctypes.CDLL("libc.so.6", use_errno=True)
LIBC.iconv_open.restype = ctypes.c_void_p
LIBC.iconv.restype = ctypes.c_ssize_t
SO, SI = b"\x0e", b"\x0f"
BYTES = [bytes([byte]) for byte in range(256)]
COMPOSING = {"CP1255", "CP1258", "TCVN5712-1", "TSCII"}


class Iconv:
    """One direction of a conversion. Each call starts from the initial state, and flushes."""

    def __init__(self, source: str, target: str) -> None:
        self.descriptor = ctypes.c_void_p(LIBC.iconv_open(target.encode(), source.encode()))
        self.buffer = ctypes.create_string_buffer(64)
        self.incomplete = False

    def __call__(self, data: bytes) -> bytes:
        """The output, which is empty on any error."""
        source, left = ctypes.c_char_p(data), ctypes.c_size_t(len(data))
        target, room = ctypes.c_void_p(ctypes.addressof(self.buffer)), ctypes.c_size_t(64)
        output = ctypes.byref(target), ctypes.byref(room)
        failed = LIBC.iconv(self.descriptor, ctypes.byref(source), ctypes.byref(left), *output) == -1
        self.incomplete = failed and ctypes.get_errno() == errno.EINVAL
        LIBC.iconv(self.descriptor, None, None, *output)
        return b"" if failed else self.buffer.raw[: 64 - room.value]


def scalars(end: int) -> Iterator[str]:
    return (chr(c) for c in range(end) if not 0xD800 <= c < 0xE000)


def explore(decoder: Iconv, prefix: bytes = b"") -> Iterator[tuple[bytes, str]]:
    """Every code that starts with `prefix`. Only EUC's shifts lead past two bytes; GB 18030 is ranges."""
    for byte in BYTES if len(prefix) < 2 else BYTES[0xA1:0xFF]:
        code = prefix + byte
        if text := decoder(code):
            yield code, text.decode()
        elif decoder.incomplete and len(code) < 4 and (not prefix or code[0] in b"\x8e\x8f" and code[1] > 0xA0):
            yield from explore(decoder, code)


def explore_shifted(decoder: Iconv) -> Iterator[tuple[bytes, str]]:
    pairs = (lead + trail for lead, trail in product(BYTES[0x40:0xFF], repeat=2))
    singles = ((code, decoder(code)) for code in BYTES)
    doubles = ((code, decoder(SO + code)) for code in pairs)
    return ((code, text.decode()) for cells in (singles, doubles) for code, text in cells if text)


def add_compositions(table: Table, decoder: Iconv, encoder: Iconv) -> None:
    """Adds the sequences that do not convert as their parts do."""
    bytes_alone = dict(table.decode)
    codes = list(bytes_alone)
    for code in codes:
        for byte, alone in bytes_alone.items():
            if (text := decoder(code + byte).decode()) and text != table.decode[code] + alone and len(code) < 3:
                table.decode[code + byte] = text
                codes.append(code + byte)
    letters = {text: code for text, code in table.encode.items() if len(text) == 1}
    # Longest match needs a code for each step towards a sequence.
    table.encode |= {text[:-1]: encoder(text[:-1].encode()) for text in table.encode if len(text) > 2}
    texts = list(table.encode)
    for text in texts:
        for letter, code in letters.items():
            if (joined := encoder((text + letter).encode())) != table.encode[text] + code and len(text) < 4:
                table.encode[text + letter] = joined
                texts.append(text + letter)


def linear(code: bytes) -> int:
    return ((code[0] * 10 + code[1]) * 126 + code[2]) * 10 + code[3]


def extract_ranges(table: Table) -> None:
    """Turns GB 18030's four-byte codes into runs. U+E7C7 is out of order, and stays a cell."""
    for text, code in sorted(table.encode.items()):
        if len(code) < 4:
            continue
        if text == "\ue7c7":
            table.decode[code] = text
            continue
        del table.encode[text]
        first, low, high = table.ranges[-1] if table.ranges else (code, "\0", "\0")
        if ord(text) == ord(high) + 1 and linear(code) - linear(first) == ord(text) - ord(low):
            table.ranges[-1] = (first, low, text)
        else:
            table.ranges.append((code, text, text))


def charset(name: str, *, shifted: bool) -> Table:
    decoder, encoder = Iconv(name, "UTF-8"), Iconv("UTF-8", name)
    table = Table(dict(explore_shifted(decoder) if shifted else explore(decoder)))
    end = 0x110000 if name == "GB18030" else 0x30000 if len(table.decode) > 1000 else 0x10000
    for text in [*scalars(end), *(text for text in table.decode.values() if len(text) > 1)]:
        if code := encoder(text.encode()):
            table.encode[text] = code.removeprefix(SO).removesuffix(SI) if shifted else code
    if name in COMPOSING:
        add_compositions(table, decoder, encoder)
    if name == "GB18030":
        extract_ranges(table)
    return table


def iso_ir_165() -> Table:
    """glibc has this set only inside ISO-2022-CN-EXT."""
    decoder = Iconv("ISO-2022-CN-EXT", "UTF-8")
    cells = ((pair, decoder(b"\x1b$)E" + SO + bytes(pair))) for pair in product(range(0x21, 0x7F), repeat=2))
    return Table.reversible((bytes(b | 0x80 for b in pair), text.decode()) for pair, text in cells if text)
