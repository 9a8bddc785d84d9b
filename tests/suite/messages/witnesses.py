"""witnesses.py LIBRARY [SEED COUNT]: Python and GMime must read the same mail before and after a rewrite."""

import email
import email.policy
import sys
from ctypes import CDLL, CFUNCTYPE, POINTER, Structure, c_int, c_size_t, c_void_p, string_at

import gmime
import samples

ADDED = {"mime-version", "content-type", "content-transfer-encoding"}
OUTPUT = 1


class Item(Structure):
    _fields_ = [("kinds", c_int * 5), ("others", c_void_p * 6), ("bytes", c_void_p), ("length", c_size_t)]


def rewrite(function, mail, charset=None):
    """The new mail, and whether there was a warning."""
    pieces = []

    @CFUNCTYPE(None, POINTER(Item), c_void_p)
    def visitor(item, _):
        if item.contents.kinds[0] == OUTPUT:
            pieces.append(string_at(item.contents.bytes, item.contents.length))

    status = function(mail, c_size_t(len(mail)), charset, 0, visitor, None)
    assert status >= 0
    return b"".join(pieces), status == 1


def mended(value):
    """Python's parser of bytes keeps RFC 6532's UTF-8 as surrogates."""
    if isinstance(value, str):
        return value.encode("utf-8", "surrogateescape").decode()
    return [mended(item) for item in value] if isinstance(value, list | tuple) else value


def meaning(part):
    """All that a reader shows of a sound entity."""
    assert not part.defects
    sender = [(it.display_name, it.addr_spec) for it in part["From"].addresses] if "From" in part else None
    shown = mended([part.get_content_type(), part.get_param("x"), part.get_filename(), part["Subject"], sender])
    if part.is_multipart():
        return [*shown, [meaning(inner) for inner in part.get_payload()]]
    if part.get_content_maintype() != "text":
        return [*shown, part.get_payload(decode=True)]
    return [*shown, part.get_content().replace("\r\n", "\n")]


def structure(part):
    """What Python finds in any entity: its field names, its type, and its parts, or its bytes if it is not text."""
    if part.is_multipart():
        inside = [structure(inner) for inner in part.get_payload()]
    else:
        is_text = part.get_content_maintype() == "text" and not part.get_filename()
        inside = None if is_text else part.get_payload(decode=True)
    # Where a semicolon is missing, Python takes the parameter for a part of the type.
    return {"fields": part.keys(), "type": part.get_content_type().partition(" ")[0], "inside": inside}


def without_added_fields(found):
    if isinstance(found, dict):
        fields = [name for name in found["fields"] if name.lower() not in ADDED]
        return {**found, "fields": fields, "inside": without_added_fields(found["inside"])}
    return [without_added_fields(it) for it in found] if isinstance(found, list) else found


def check_structure(before, after):
    for name, reader in [
        ("Python", lambda mail: structure(email.message_from_bytes(mail))),
        ("GMime", gmime.structure),
    ]:
        old, new = (without_added_fields(reader(mail)) for mail in [before, after])
        assert old == new, f"{name}\n{before}\n{after}\n{old}\n{new}"


def check_sound(library, mail):
    utf8, has_warned = rewrite(library.mojiconv_message_to_utf8, mail)
    assert not has_warned and "=?" not in utf8.decode() and "*=" not in utf8.decode(), mail
    # Python has no codec for ISO-2022-CN.
    sent, _ = rewrite(
        library.mojiconv_message_for_sending, utf8, samples.rng.choice([b"ISO-2022-JP", b"KOI8-R", b"GB2312"])
    )
    assert sent.isascii(), sent
    old, *news = (email.message_from_bytes(it, policy=email.policy.default) for it in [mail, utf8, sent])
    for new, output in zip(news, [utf8, sent], strict=True):
        assert meaning(old) == meaning(new) and max(map(len, output.splitlines())) <= 998, (mail, output)
        check_structure(mail, output)
    assert all(it.get_content_charset() == "utf-8" for it in news[0].walk() if it.get_content_maintype() == "text")


def has_encoded_container(mail):
    """Neither witness decodes a message or a multipart that is in a transfer encoding, and we do."""
    containers = [
        it for it in email.message_from_bytes(mail).walk() if it.get_content_maintype() in ("message", "multipart")
    ]
    return any(str(it["Content-Transfer-Encoding"]).startswith(("base64", "quoted")) for it in containers)


def main(path, seed="1", count="100"):
    library, changed = CDLL(path), 0
    samples.rng.seed(int(seed))
    for _ in range(int(count)):
        mail = bytes(samples.message(0))
        check_sound(library, mail)
        for before in [samples.damaged(mail) for _ in range(8)]:
            after, _ = rewrite(library.mojiconv_message_to_utf8, before)
            assert rewrite(library.mojiconv_message_to_utf8, after)[0] == after, before
            if not has_encoded_container(before):
                check_structure(before, after)
                changed += after != before
    assert changed > 3 * int(count), "most damaged mail should still be rewritten"


main(*sys.argv[1:])
