/* The call contract of iconv_open, iconv and iconv_close, in either dialect. */
#include "check.h"

static void converts_a_charset_that_glibc_lacks(void) {
    struct result r = convert("ISO-2022-JP-1", "UTF-8", BYTES("あ丂\n"));
    CHECK(r.value == 0 && WROTE(r, "\033$B$\"\033$(D0!\033(B\n"));
}

static void stops_on_a_character_boundary(void) {
    struct result r = convert("UTF-8", "ISO-2022-JP", BYTES("a\033$B$\"-!"));
    CHECK(r.error == EILSEQ && r.read == 6 && WROTE(r, "aあ"));
    r = convert("UTF-8", "ISO-2022-JP", BYTES("a\033$B$"));
    CHECK(r.error == EINVAL && r.read == 4 && WROTE(r, "a"));
}

static void writes_a_character_with_its_escape_or_not_at_all(void) {
    iconv_t cd = open_checked("ISO-2022-JP", "UTF-8");
    struct result r = call(cd, BYTES("aあ"), 5);
    CHECK(r.error == E2BIG && r.read == 1 && WROTE(r, "a"));
    r = call(cd, BYTES("あ"), 5);
    CHECK(r.value == 0 && WROTE(r, "\033$B$\""));
    r = call(cd, NULL, 0, 2);
    CHECK(r.error == E2BIG && r.written == 0);
    r = call(cd, NULL, 0, 3);
    CHECK(r.value == 0 && WROTE(r, "\033(B"));
    iconv_close(cd);
}

static void resets_when_given_no_buffers(void) {
    iconv_t cd = open_checked("UTF-8", "ISO-2022-JP");
    struct result r = call(cd, BYTES("\033$B$\""), 9);
    CHECK(WROTE(r, "あ") && iconv(cd, NULL, NULL, NULL, NULL) == 0);
    r = call(cd, BYTES("$\""), 9);
    CHECK(WROTE(r, "$\""));
    iconv_close(cd);
}

static void follows_the_dialect_of_its_symbol(void) {
    struct result r = convert("ASCII//IGNORE", "UTF-8", BYTES("aéb"));
    CHECK(WROTE(r, "ab") && (IS_GNU ? r.value == 1 : r.error == EILSEQ));
    r = convert("ASCII//TRANSLIT", "UTF-8", BYTES("é"));
    CHECK(r.value == 1 && (IS_GNU ? WROTE(r, "'e") : WROTE(r, "e")));
}

static void a_flush_keeps_the_byte_order(void) {
    iconv_t little = open_checked("UTF-8", "UTF-16"), big = open_checked("UTF-8", "UTF-32");
    CHECK(call(little, BYTES("\xff\xfe" "a\0"), 9).written == 1 && call(little, NULL, 0, 9).value == 0);
    struct result r = call(little, BYTES("b\0"), 9);
    CHECK(WROTE(r, "b"));
    CHECK(call(big, BYTES("\0\0\xfe\xff\0\0\0a"), 9).written == 1 && iconv(big, NULL, NULL, NULL, NULL) == 0);
    r = call(big, BYTES("\0\0\0b"), 9);
    CHECK(WROTE(r, "b"));
    iconv_close(little);
    iconv_close(big);
}

static void gives_a_code_for_two_characters_one_at_a_time(void) {
    iconv_t cd = open_checked("UTF-32BE", "EUC-JISX0213");
    struct result r = call(cd, BYTES("\xab\xc4" "a"), 4);
    CHECK(r.error == E2BIG && r.read == 2 && WROTE(r, "\0\0\0\xe6"));
    r = call(cd, BYTES("a"), 4);
    CHECK(r.error == E2BIG && r.read == 0 && WROTE(r, "\0\0\3\0"));
    CHECK(call(cd, BYTES("\xab\xc4"), 4).read == 2);
    r = call(cd, NULL, 0, 4);
    CHECK(r.value == 0 && WROTE(r, "\0\0\3\0"));
    iconv_close(cd);
}

static void counts_a_stand_in_beside_a_skip(void) {
    struct result r = convert("ASCII//TRANSLIT//IGNORE", "UTF-8", BYTES("\xff\xc3\xa9"));
    CHECK(r.value == 1 && r.read == 3);
    r = convert("ASCII//TRANSLIT//IGNORE", "UTF-8", BYTES("\xff" "e"));
    CHECK(WROTE(r, "e") && (IS_GNU ? r.value == 0 : r.error == EILSEQ));
}

static void leaves_errno_alone_on_success(void) {
    char text[] = "a", *from = text, output[8], *to = output;
    size_t from_left = 1, to_left = sizeof output;
    errno = ENOTTY;
    iconv_t cd = iconv_open("EUC-JP", "");
    CHECK(iconv(cd, &from, &from_left, &to, &to_left) == 0 && iconv_close(cd) == 0 && errno == ENOTTY);
}

static void refuses_unknown_and_overlong_names(void) {
    char name[300];
    memset(name, '/', sizeof name - 1);
    memcpy(name, "UTF-8", 5);
    name[257] = 0;
    CHECK(iconv_open(name, "UTF-8") == (iconv_t)-1 && errno == EINVAL);
    name[256] = 0;
    iconv_close(open_checked(name, "UTF-8"));
    CHECK(iconv_open("UTF-8", "NO-SUCH") == (iconv_t)-1 && errno == EINVAL);
}

int main(void) {
    converts_a_charset_that_glibc_lacks();
    stops_on_a_character_boundary();
    writes_a_character_with_its_escape_or_not_at_all();
    resets_when_given_no_buffers();
    follows_the_dialect_of_its_symbol();
    a_flush_keeps_the_byte_order();
    gives_a_code_for_two_characters_one_at_a_time();
    counts_a_stand_in_beside_a_skip();
    leaves_errno_alone_on_success();
    refuses_unknown_and_overlong_names();
    return 0;
}
