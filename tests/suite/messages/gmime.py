"""The structure that GMime finds in a message."""

from ctypes import CDLL, POINTER, Structure, c_char_p, c_int, c_size_t, c_uint, c_void_p, string_at

library = CDLL("libgmime-3.0.so.0")
library.g_mime_init()


class ByteArray(Structure):
    _fields_ = [("data", c_void_p), ("length", c_uint)]


def call(name, *arguments, returns=c_void_p):
    function = getattr(library, name)
    function.restype = returns
    return function(*(c_void_p(it) if isinstance(it, int) else it for it in arguments))


def is_a(instance, kind):
    return call("g_type_check_instance_is_a", instance, call(f"{kind}_get_type"), returns=c_int)


def items(container, count, item):
    length = call(count, container, returns=c_int) if container else 0
    return [call(item, container, c_int(at)) for at in range(length)]


def field_names(entity):
    fields = call("g_mime_object_get_header_list", entity)
    fields = items(fields, "g_mime_header_list_get_count", "g_mime_header_list_get_header_at")
    return [call("g_mime_header_get_name", field, returns=c_char_p).decode("latin1") for field in fields]


def content(part):
    stream = call("g_mime_stream_mem_new")
    if wrapper := call("g_mime_part_get_content", part):
        call("g_mime_data_wrapper_write_to_stream", wrapper, stream)
    array = call("g_mime_stream_mem_get_byte_array", stream, returns=POINTER(ByteArray)).contents
    return string_at(array.data, array.length)


def of_part(part):
    """Its field names, its type, and its parts, or its bytes if it is not text."""
    kind = call("g_mime_content_type_get_mime_type", call("g_mime_object_get_content_type", part), returns=c_char_p)
    if is_a(part, "g_mime_multipart"):
        inside = [of_part(it) for it in items(part, "g_mime_multipart_get_count", "g_mime_multipart_get_part")]
    elif is_a(part, "g_mime_message_part"):
        inside = of_message(call("g_mime_message_part_get_message", part))
    else:
        is_text = kind.lower().startswith(b"text/") and not call("g_mime_part_get_filename", part)
        inside = None if is_text else content(part)
    return {"fields": field_names(part), "type": kind, "inside": inside}


def of_message(message):
    if not message:
        return None
    lists = [call(f"g_mime_message_get_{name}", message) for name in ["from", "to", "cc", "bcc"]]
    people = [items(it, "internet_address_list_length", "internet_address_list_get_address") for it in lists]
    addresses = [
        [
            call("internet_address_mailbox_get_addr", it, returns=c_char_p)
            for it in some
            if is_a(it, "internet_address_mailbox")
        ]
        for some in people
    ]
    # A name with no address, and an address in legacy text, are decoded like any other text.
    addresses = [[it for it in some if b"@" in it and it.isascii()] for some in addresses]
    part = call("g_mime_message_get_mime_part", message)
    return {"fields": field_names(message), "addresses": addresses, "inside": part and of_part(part)}


def structure(mail):
    stream = call("g_mime_stream_mem_new_with_buffer", mail, c_size_t(len(mail)))
    return of_message(call("g_mime_parser_construct_message", call("g_mime_parser_new_with_stream", stream), None))
