"""bench_mail.py MOJICONV CORPUS MBOX [MEGABYTES]: times `mojiconv --mail` beside `nkf -w`.

Unless MBOX exists, it is written first, from the Japanese text in the folder CORPUS. It needs nkf and GNU time.
"""

import base64
import quopri
import random
import subprocess
import sys
import urllib.parse
from pathlib import Path

RUNS = 3
# The label, the real charset and the transfer encoding of a text, and how common that is.
TEXTS = {
    ("ISO-2022-JP", "iso-2022-jp", "7bit"): 60,
    ("UTF-8", "utf-8", "base64"): 15,
    ("UTF-8", "utf-8", "quoted-printable"): 5,
    ("UTF-8", "utf-8", "8bit"): 5,
    ("Shift_JIS", "shift_jis", "8bit"): 5,
    ("Shift_JIS", "shift_jis", "base64"): 5,
    ("ISO-2022-JP", "euc-jp", "8bit"): 3,
    ("", "shift_jis", "8bit"): 2,
}
ATTACHMENT_SHARE = 0.05


def word(text: str) -> str:
    return f"=?ISO-2022-JP?B?{base64.b64encode(text.encode('iso-2022-jp')).decode()}?="


def text_part(rng: random.Random, lines: list[str]) -> bytes:
    [(label, charset, encoding)] = rng.choices(list(TEXTS), list(TEXTS.values()))
    start = rng.randrange(len(lines) - 100)
    body = "".join(lines[start : start + rng.randint(10, 100)]).encode(charset)
    if encoding == "base64":
        body = base64.encodebytes(body)
    elif encoding == "quoted-printable":
        body = quopri.encodestring(body)
    parameter = f"; charset={label}" if label else ""
    return f"Content-Type: text/plain{parameter}\nContent-Transfer-Encoding: {encoding}\n\n".encode() + body


def message(rng: random.Random, lines: list[str], number: int) -> bytes:
    def phrase(length: int) -> str:
        return "".join(filter(str.isalnum, rng.choice(lines)))[:length] or "x"

    date = "Mon, 8 Apr 2013 09:12:45 +0900"
    received = f"Received: from relay.example.net (relay.example.net [192.0.2.1])\n\tby example.org; {date}\n"
    header = (
        f"From list@example.org Mon Apr  8 09:12:45 2013\n{received * 3}Date: {date}\n"
        f"From: {word(phrase(5))} <sales@example.com>\nTo: list@example.org\nSubject: {word(phrase(16))}\n"
        f"Message-ID: <{number}@example.com>\nMIME-Version: 1.0\n"
    ).encode()
    if rng.random() >= ATTACHMENT_SHARE:
        return header + text_part(rng, lines) + b"\n"
    name = urllib.parse.quote(phrase(6) + ".pdf", encoding="iso-2022-jp", safe="")
    attachment = (
        f"Content-Type: application/pdf\nContent-Disposition: attachment; filename*=ISO-2022-JP''{name}\n"
        "Content-Transfer-Encoding: base64\n\n"
    ).encode() + base64.encodebytes(rng.randbytes(rng.randint(5_000, 100_000)))
    opening = header + b'Content-Type: multipart/mixed; boundary="=_part"\n'
    return b"\n--=_part\n".join([opening, text_part(rng, lines), attachment]) + b"\n--=_part--\n\n"


def write(path: Path, corpus: Path, size: int) -> None:
    text = (corpus / "ja.txt").read_text().replace("\xa0", " ").encode("iso-2022-jp", "ignore").decode("iso-2022-jp")
    lines = [line.strip() + "\n" for line in text.splitlines() if not line.isascii() and "From " not in line]
    rng, number = random.Random(1), 0
    with path.open("wb") as file:
        while file.tell() < size:
            number += 1
            file.write(message(rng, lines, number))
    print(f"wrote {number} messages")


def measure(command: list[str]) -> tuple[float, float, int]:
    """Seconds on the clock, seconds of the processor, and the peak of memory in KiB."""
    timed = ["time", "-f", "%e %U %S %M", *command]
    report = subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True, text=True).stderr
    clock, user, system, memory = report.split()[-4:]
    return float(clock), float(user) + float(system), int(memory)


def main(mojiconv: str, corpus: str, mbox: str, megabytes: str = "1000") -> None:
    if not Path(mbox).exists():
        write(Path(mbox), Path(corpus), int(megabytes) * 10**6)
    print(f"{Path(mbox).stat().st_size / 10**6:.0f} MB, the best of {RUNS} runs")
    for name, command in [("mojiconv --mail", [mojiconv, "--mail"]), ("nkf -w", ["nkf", "-w"])]:
        clock, processor, memory = min(measure([*command, mbox]) for _ in range(RUNS))
        print(f"{name:16} {clock:6.2f} s, {processor:6.2f} s of user and system time, {memory / 1024:5.1f} MiB")


if __name__ == "__main__":
    main(*sys.argv[1:])
