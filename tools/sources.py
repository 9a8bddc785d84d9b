"""What each `source` line of a mapping file means."""

import ctypes
import gzip
import re
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import carriers
import glibc
from mapfile import Table, load

Cells = Iterator[tuple[bytes, str]]

PERL = """
my $encoding = find_encoding($ARGV[0]);
for my $code (0 .. 255, 0x2121 .. 0xffff) {
    my $bytes = $code < 256 ? chr $code : pack "n", $code;
    my $text = $encoding->decode(my $rest = $bytes, Encode::FB_QUIET);
    printf "%s %x\\n", unpack("H*", $bytes), ord $text if length $text == 1 and $rest eq "";
}
"""


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, encoding="latin-1").stdout


def listed(listing: str, pattern: str = r"^(\w+) (\w+)$") -> Cells:
    return ((bytes.fromhex(code), chr(int(scalar, 16))) for code, scalar in re.findall(pattern, listing, re.M))


def perl(name: str) -> Cells:
    return listed(run("perl", "-MEncode", "-MEncode::HanExtra", "-e", PERL, name))


def perl_raw(name: str) -> Cells:
    """A bare 94x94 set, moved to its EUC form."""
    return ((bytes(byte | 0x80 for byte in code), text) for code, text in perl(name))


def openjdk(name: str) -> Cells:
    return listed(run("java", Path(__file__).with_name("DumpCharset.java"), name))


def recode(name: str) -> Cells:
    return listed(run("recode", "-lf", name), r"^\s*\d+\s+\d+\s+(\w\w)\s+([0-9A-F]{4})")


def xfonts(name: str) -> Cells:
    """X's files list only what differs from ISO 8859-1."""
    text = gzip.decompress(Path(f"/usr/share/fonts/X11/encodings/{name}.enc.gz").read_bytes()).decode()
    yield from ((bytes([byte]), chr(byte)) for byte in range(0xA1))
    yield from listed(text, r"^0x(?:00)?(\w\w)\s+0x(\w{4})\b")


def icu(name: str) -> Cells:
    """A single-byte set."""
    library = ctypes.CDLL("libicuuc.so")
    convert = next(
        getattr(library, f"ucnv_convert_{v}") for v in range(60, 100) if hasattr(library, f"ucnv_convert_{v}")
    )
    buffer = ctypes.create_string_buffer(16)
    for code in glibc.BYTES:
        length = convert(b"UTF-8", name.encode(), buffer, 16, code, 1, ctypes.byref(ctypes.c_int(0)))
        text = buffer.raw[:length].decode()
        if text != "\ufffd" and (text != "\x1a" or code in b"\x1a\x3f\x7f"):
            yield code, text


def part(name: str, pattern: str) -> Table:
    """The cells of a glibc charset whose codes, in hexadecimal, match a regular expression."""
    whole = glibc.charset(name, shifted=False)
    return Table.reversible(
        (code, text) for code, text in whole.decode.items() if re.fullmatch(pattern, code.hex().upper())
    )


def dec_hanyu() -> Cells:
    """DEC's layout of CNS 11643: plane 2 has a 7-bit trail, and plane 3 follows C2 CB."""
    for code, text in load("EUC-TW").decode.items():
        if len(code) <= 2:
            yield code, text
        elif code[1] == 0xA2:
            yield bytes([code[2], code[3] & 0x7F]), text
        elif code[1] == 0xA3:
            yield b"\xc2\xcb" + code[2:], text


def windows_jis() -> Table:
    """Rows 1 to 94 of CP932 in EUC form. Of two codes for a character, Windows writes the lower."""
    cells = []
    for code, text in glibc.charset("CP932", shifted=False).decode.items():
        if len(code) == 2 and code[0] < 0xF0:
            row_pair, cell = code[0] - (0x81 if code[0] < 0xA0 else 0xC1), code[1] - (0x40 if code[1] < 0x80 else 0x41)
            cells.append((bytes([0xA1 + 2 * row_pair + cell // 94, 0xA1 + cell % 94]), text))
    return Table.reversible(cells)


LISTERS: dict[str, Callable[..., Cells]] = {
    "perl": perl,
    "perl-raw": perl_raw,
    "openjdk": openjdk,
    "recode": recode,
    "xfonts": xfonts,
    "icu": icu,
    "dec-hanyu": dec_hanyu,
}


def fetch(source: list[str], *, shifted: bool) -> Table:
    match source:
        case ["glibc", "ISO-IR-165"]:
            return glibc.iso_ir_165()
        case ["glibc", name]:
            return glibc.charset(name, shifted=shifted)
        case ["glibc", name, pattern]:
            return part(name, pattern)
        case ["carrier", name]:
            return carriers.table(name)
        case ["windows-jis"]:
            return windows_jis()
        case _:
            return Table.reversible(LISTERS[source[0]](*source[1:]))
