/* mojiconv.h: the last error, and the mail tools. */
#include "check.h"
#include <mojiconv.h>

typedef size_t tool(iconv_t, char **, size_t *, char **, size_t *);

static struct result apply(tool *tool, const char *to_code, const char *from_code, const char *text, size_t room) {
    struct result result = {0};
    iconv_t cd = open_checked(to_code, from_code);
    char *from = (char *)text, *to = result.output;
    size_t from_left = strlen(text), to_left = room;
    errno = 0;
    result.value = tool(cd, &from, &from_left, &to, &to_left);
    result.error = errno;
    result.read = (size_t)(from - text);
    result.written = room - to_left;
    CHECK(result.read + from_left == strlen(text) && strlen(result.output) == result.written);
    iconv_close(cd);
    return result;
}

static size_t wrap_at_4(iconv_t cd, char **from, size_t *from_left, char **to, size_t *to_left) {
    return mojiconv_wrap(cd, 4, from, from_left, to, to_left);
}

static size_t encode_q(iconv_t cd, char **from, size_t *from_left, char **to, size_t *to_left) {
    return mojiconv_encode_header(cd, 'Q', from, from_left, to, to_left);
}

static void explains_the_last_call(void) {
    char message[256], little[5];
    iconv_t cd = open_checked("UTF-8", "ISO-2022-JP");
    CHECK(mojiconv_last_error(cd, message, sizeof message) == MOJICONV_OK && !*message);
    call(cd, BYTES("\033$B-!"), 9);
    CHECK(mojiconv_last_error(cd, message, sizeof message) == MOJICONV_UNASSIGNED);
    CHECK(strstr(message, "JIS X 0208 row 13 is a Windows extension; try --lenient") == message);
    CHECK(mojiconv_last_error(cd, little, sizeof little) == MOJICONV_UNASSIGNED && !strcmp(little, "JIS "));
    call(cd, BYTES("$\""), 2);
    CHECK(mojiconv_last_error(cd, NULL, 0) == MOJICONV_OUTPUT_FULL);
    call(cd, BYTES("$"), 9);
    CHECK(mojiconv_last_error(cd, NULL, 0) == MOJICONV_INCOMPLETE);
    call(cd, BYTES("$\""), 9);
    CHECK(mojiconv_last_error(cd, NULL, 0) == MOJICONV_OK);
    CHECK(mojiconv_last_error((iconv_t)-1, NULL, 0) == -1 && errno == EBADF);
    iconv_close(cd);
}

static void applies_each_tool(void) {
    struct result r = apply(mojiconv_check, "UTF-8", "ISO-2022-JP", "a\n\033$B$\"", 200);
    CHECK(r.value == 1 && WROTE(r, "2:6: the text does not end in ASCII (RFC 1468, Description)\n"));
    r = apply(mojiconv_explain, "UTF-8", "ISO-2022-JP", "a\033$B$\"", 200);
    CHECK(r.value == 2 && strstr(r.output, "ESC $ B       JIS X 0208         あ\n"));
    r = apply(mojiconv_best_label, "ISO-2022-JP-2", "UTF-8", "あ丂", 200);
    CHECK(r.value == 0 && WROTE(r, "ISO-2022-JP-1"));
    r = apply(wrap_at_4, "ISO-2022-JP", "UTF-8", "あいう", 200);
    CHECK(r.read == 9 && WROTE(r, "\033$B$\"$$\033(B\n\033$B$&\033(B"));
    r = apply(encode_q, "ISO-8859-1", "UTF-8", "Subject: café\r\n", 200);
    CHECK(WROTE(r, "Subject: =?ISO-8859-1?Q?caf=E9?=\r\n"));
    r = apply(mojiconv_decode_header, "UTF-8", "UTF-8", "Subject: =?iso-8859-1?q?caf=E9?=", 200);
    CHECK(WROTE(r, "Subject: café"));
}

static void decodes_no_structure(void) {
    struct result r = apply(mojiconv_decode_header, "UTF-8", "UTF-8", "From : =?l1?Q?=3Ca=40b=3E=1B?= <e@x>", 200);
    CHECK(WROTE(r, "From : \"<a@b>\xef\xbf\xbd\" <e@x>"));
    r = apply(mojiconv_decode_header, "UTF-8", "UTF-8", "A: a\n=?l1?Q?B=3A?=\n\n=?l1?Q?c?=\n d\n", 200);
    CHECK(WROTE(r, "A: a\n=?l1?Q?B=3A?=\n\n=?l1?Q?c?=\n d\n"));
}

static void guesses_when_asked(void) {
    int sure = -1;
    errno = EDOM;
    CHECK(!strcmp(mojiconv_guess("ISO-2022-JP", "\xb3\xce\xc7\xa7", 4, &sure), "EUC-JP") && sure == 0);
    CHECK(!strcmp(mojiconv_guess("\"latin-1\"", "caf\xc3\xa9", 5, &sure), "UTF-8") && sure == 1);
    CHECK(!strcmp(mojiconv_guess(NULL, NULL, 0, NULL), "US-ASCII") && errno == EDOM);
    struct result r = apply(mojiconv_recover_header, "UTF-8", "UTF-8", "=?ISO-2022-JP?B?s87Hpw==?=", 200);
    CHECK(r.value == 0 && WROTE(r, "確認"));
    r = apply(mojiconv_recover_header, "UTF-8", "UTF-8", "=?utf-8?B?5pel5pys6Ko=?=", 200);
    CHECK(r.value == 1 && WROTE(r, "日本\xef\xbf\xbd"));
}

static void fails_as_iconv_does(void) {
    static char long_header[(1 << 20) + 2];
    struct result r = apply(wrap_at_4, "ISO-2022-JP", "UTF-8", "あいう", 18);
    CHECK(r.error == E2BIG && r.read == 0 && r.written == 0);
    r = apply(mojiconv_best_label, "ISO-2022-JP", "UTF-8", "あ😀", 200);
    CHECK(r.error == EILSEQ && r.read == 3 && r.written == 0);
    r = apply(wrap_at_4, "ISO-2022-JP", "UTF-8", "a\xe3\x81", 200);
    CHECK(r.error == EINVAL && r.read == 1);
    memset(long_header, 'a', sizeof long_header - 1);
    CHECK(apply(mojiconv_decode_header, "UTF-8", "UTF-8", long_header, 200).error == EMSGSIZE);
    CHECK(mojiconv_check((iconv_t)-1, NULL, NULL, NULL, NULL) == FAILED && errno == EBADF);
}

static void tell_their_size(void) {
    iconv_t cd = open_checked("UTF-8", "UTF-8");
    char field[] = "Subject: =?utf-8?B?5Lya6K2w?=", output[15], *from = field, *to = output;
    size_t from_left = strlen(field), size = 0;
    CHECK(mojiconv_decode_header(cd, &from, &from_left, NULL, &size) == FAILED && errno == E2BIG);
    CHECK(size == sizeof output && from == field);
    CHECK(mojiconv_decode_header(cd, &from, &from_left, &to, &size) == 0 && !memcmp(output, BYTES("Subject: 会議")));
    iconv_close(cd);
}

int main(void) {
    tell_their_size();
    explains_the_last_call();
    applies_each_tool();
    decodes_no_structure();
    guesses_when_asked();
    fails_as_iconv_does();
    return 0;
}
