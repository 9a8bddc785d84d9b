/* Whichever allocation fails, work on a message ends with ENOMEM, and does not abort. Needs glibc's allocator. */
#include "check.h"
#include <mojiconv.h>

extern void *__libc_malloc(size_t size), *__libc_realloc(void *block, size_t size);

/* How many more allocations succeed, or -1 for all. */
static volatile int allowed = -1;

static int may_allocate(void) { return allowed < 0 || (allowed > 0 && allowed--); }
void *malloc(size_t size) { return may_allocate() ? __libc_malloc(size) : NULL; }
void *realloc(void *block, size_t size) { return may_allocate() ? __libc_realloc(block, size) : NULL; }

static const char mail[] =
    "From a\nContent-Length: 0\nSubject: =?utf-8?Q?Sch=C3=83=C2=B6ne_Gr=C3=83=C2=BC=C3=83=C5=B8e?=\nFrom: \xb2\xf1\xb5\xc4 <a@b>\n"
    "Content-Type: multipart/mixed; boundary=b\n\nA preamble.\n"
    "--b\nContent-Type: text/html; charset=euc-jp\nContent-Transfer-Encoding: quoted-printable\n\n"
    "<meta charset=euc-jp>=B2=F1\n=2D-b\n"
    "--b\nContent-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\nQTogPT9sMT9RPz1FOT89Cgrp\n"
    "--b\nContent-Type: image/png; name*=euc-jp''%B2%F1\n\n\xff\n"
    "--b\nContent-Transfer-Encoding: base64\n\n5L!a\n--b--\n";

typedef int operation(const char *, size_t, const char *, int, mojiconv_visitor, void *);

int main(void) {
    operation *operations[] = {mojiconv_message_to_utf8, mojiconv_message_for_sending, mojiconv_message_visit};
    for (int which = 0; which < 3; which++) {
        int count = 0, result;
        do {
            allowed = count++;
            result = operations[which](BYTES(mail), "ISO-2022-JP", MOJICONV_REPAIR, NULL, NULL);
            allowed = -1;
        } while (result == -1 && errno == ENOMEM);
        /* The last part is damaged, so there is a warning. */
        CHECK(result == 1 && count > 20);
    }
    return 0;
}
