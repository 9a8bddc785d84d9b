/* GNU libiconv's extensions. */
#include "check.h"

static int get(iconv_t cd, int request) {
    int value = -7;
    CHECK(iconvctl(cd, request, &value) == 0);
    return value;
}

static void set(iconv_t cd, int request, int value) {
    CHECK(iconvctl(cd, request, &value) == 0);
}

static void knows_a_trivial_conversion(void) {
    iconv_t same = open_checked("LATIN1", "ISO-8859-1"), other = open_checked("LATIN1", "UTF-8");
    int value = 0;
    CHECK(get(same, ICONV_TRIVIALP) == 1 && get(other, ICONV_TRIVIALP) == 0);
    CHECK(iconvctl(same, 15, &value) == -1 && errno == EINVAL);
    CHECK(iconvctl(same, ICONV_TRIVIALP, NULL) == -1 && errno == EINVAL);
    CHECK(iconvctl((iconv_t)-1, ICONV_TRIVIALP, &value) == -1 && errno == EBADF);
    iconv_close(same);
    iconv_close(other);
}

static void switches_transliteration_and_discarding(void) {
    iconv_t cd = open_checked("ASCII//TRANSLIT", "UTF-8");
    struct result r = call(cd, BYTES("€"), 9);
    CHECK(get(cd, ICONV_GET_TRANSLITERATE) == 1 && WROTE(r, "EUR"));
    set(cd, ICONV_SET_TRANSLITERATE, 0);
    CHECK(get(cd, ICONV_GET_TRANSLITERATE) == 0 && call(cd, BYTES("€"), 9).error == EILSEQ);

    set(cd, ICONV_SET_DISCARD_INVALID, 1);
    CHECK(get(cd, ICONV_GET_DISCARD_INVALID) == 1 && get(cd, ICONV_GET_DISCARD_ILSEQ) == 0);
    CHECK(call(cd, BYTES("\xff"), 9).value == 0 && call(cd, BYTES("€"), 9).error == EILSEQ);
    set(cd, ICONV_SET_DISCARD_ILSEQ, 0);
    set(cd, ICONV_SET_DISCARD_NON_IDENTICAL, 1);
    CHECK(get(cd, ICONV_GET_DISCARD_NON_IDENTICAL) == 1 && get(cd, ICONV_GET_DISCARD_INVALID) == 0);
    CHECK(call(cd, BYTES("\xff"), 9).error == EILSEQ && call(cd, BYTES("€"), 9).value == 1);
    set(cd, ICONV_SET_DISCARD_ILSEQ, 1);
    CHECK(get(cd, ICONV_GET_DISCARD_ILSEQ) == 1 && call(cd, BYTES("\xff€"), 9).value == 1);
    iconv_close(cd);
}

static void swaps_ebcdic_newlines(void) {
    iconv_t to = open_checked("IBM-1047", "UTF-8"), from = open_checked("UTF-8", "IBM-1047/ZOS_UNIX");
    struct result r = call(to, BYTES("a\n"), 9);
    CHECK(get(to, ICONV_GET_TO_SURFACE) == ICONV_SURFACE_NONE && WROTE(r, "\x81\x25"));
    set(to, ICONV_SET_TO_SURFACE, ICONV_SURFACE_EBCDIC_ZOS_UNIX);
    r = call(to, BYTES("a\n"), 9);
    CHECK(get(to, ICONV_GET_TO_SURFACE) == ICONV_SURFACE_EBCDIC_ZOS_UNIX && WROTE(r, "\x81\x15"));
    r = call(from, BYTES("\x81\x15"), 9);
    CHECK(get(from, ICONV_GET_FROM_SURFACE) == ICONV_SURFACE_EBCDIC_ZOS_UNIX && WROTE(r, "a\n"));
    set(from, ICONV_SET_FROM_SURFACE, ICONV_SURFACE_NONE);
    r = call(from, BYTES("\x25"), 9);
    CHECK(WROTE(r, "\n"));
    iconv_close(to);
    iconv_close(from);
}

static void add_scalar(unsigned scalar, void *sum) {
    *(unsigned *)sum += scalar;
}

static void add_wide(wchar_t wide, void *sum) {
    *(unsigned *)sum += (unsigned)wide << 16;
}

static void calls_a_hook_after_each_converted_character(void) {
    unsigned sum = 0;
    struct iconv_hooks hooks = {add_scalar, add_wide, &sum};
    iconv_t cd = open_checked("EUC-JP", "UTF-8"), wide = open_checked("WCHAR_T", "UTF-8");
    CHECK(iconvctl(cd, ICONV_SET_HOOKS, &hooks) == 0 && iconvctl(wide, ICONV_SET_HOOKS, &hooks) == 0);
    CHECK(call(cd, BYTES("aあい"), 3).error == E2BIG && sum == 'a' + 0x3042);
    sum = 0;
    CHECK(call(wide, BYTES("a"), 4).value == 0 && sum == 0x610061);
    CHECK(iconvctl(cd, ICONV_SET_HOOKS, NULL) == 0 && call(cd, BYTES("a"), 3).value == 0 && sum == 0x610061);
    iconv_close(cd);
    iconv_close(wide);
}

static void bytes_to_scalars(const char *bytes, size_t length, void (*put)(const unsigned *, size_t, void *),
                             void *argument, void *data) {
    unsigned scalars[] = {*(char *)data, (unsigned char)*bytes & 0x7F};
    CHECK(length == 1);
    put(scalars, 2, argument);
}

static void scalar_to_bytes(unsigned scalar, void (*put)(const char *, size_t, void *), void *argument, void *data) {
    char text[16];
    put(text, (size_t)sprintf(text, "%c%X", *(char *)data, scalar), argument);
}

static void bytes_to_wide(const char *bytes, size_t length, void (*put)(const wchar_t *, size_t, void *),
                          void *argument, void *data) {
    wchar_t wide = *(char *)data;
    CHECK(length == 1 && *bytes == '\xff');
    put(&wide, 1, argument);
}

static void wide_to_bytes(wchar_t wide, void (*put)(const char *, size_t, void *), void *argument, void *data) {
    scalar_to_bytes((unsigned)wide, put, argument, data);
}

static void asks_the_fallbacks(void) {
    char mark = '#';
    struct iconv_fallbacks fallbacks = {bytes_to_scalars, scalar_to_bytes, NULL, NULL, &mark};
    iconv_t cd = open_checked("ISO-2022-JP", "UTF-8");
    CHECK(iconvctl(cd, ICONV_SET_FALLBACKS, &fallbacks) == 0);
    struct result r = call(cd, BYTES("あ한\xf8"), 40);
    CHECK(r.value == 2 && WROTE(r, "\033$B$\"\033(B#D55C#x"));
    r = call(cd, BYTES("a한"), 5);
    CHECK(r.error == E2BIG && r.read == 1 && WROTE(r, "a"));
    CHECK(iconvctl(cd, ICONV_SET_FALLBACKS, NULL) == 0 && call(cd, BYTES("한"), 9).error == EILSEQ);
    iconv_close(cd);
}

static void bytes_to_hangul(const char *bytes, size_t length, void (*put)(const unsigned *, size_t, void *),
                            void *argument, void *data) {
    unsigned scalar = 0xD55C;
    CHECK(bytes && length == 1 && data);
    put(&scalar, 1, argument);
}

static void treats_what_a_fallback_supplies_as_input(void) {
    char mark = '#';
    unsigned sum = 0;
    struct iconv_fallbacks fallbacks = {bytes_to_hangul, scalar_to_bytes, NULL, NULL, &mark};
    struct iconv_hooks hooks = {add_scalar, NULL, &sum};
    iconv_t cd = open_checked("ASCII", "UTF-8");
    CHECK(iconvctl(cd, ICONV_SET_FALLBACKS, &fallbacks) == 0 && iconvctl(cd, ICONV_SET_HOOKS, &hooks) == 0);
    struct result r = call(cd, BYTES("\xff"), 9);
    CHECK(r.value == 1 && WROTE(r, "#D55C") && sum == 0xD55C);
    iconv_close(cd);
}

static void asks_the_wide_fallbacks(void) {
    char mark = '#';
    struct iconv_fallbacks fallbacks = {NULL, NULL, bytes_to_wide, wide_to_bytes, &mark};
    iconv_t to = open_checked("WCHAR_T", "UTF-8"), from = open_checked("ASCII", "WCHAR_T");
    CHECK(iconvctl(to, ICONV_SET_FALLBACKS, &fallbacks) == 0 && iconvctl(from, ICONV_SET_FALLBACKS, &fallbacks) == 0);
    struct result r = call(to, BYTES("\xff"), 9);
    CHECK(r.written == sizeof(wchar_t) && !memcmp(r.output, L"#", r.written));
    r = call(from, (const char *)L"é", sizeof(wchar_t), 9);
    CHECK(r.value == 1 && WROTE(r, "#E9"));
    iconv_close(to);
    iconv_close(from);
}

static void writes_the_replacement_character_last_of_all(void) {
    struct result r = convert("UCS-2BE", "UTF-8", BYTES("😀"));
    CHECK(r.value == 1 && WROTE(r, "\xff\xfd"));
}

static void opens_into_the_callers_storage(void) {
    iconv_allocation_t storage;
    CHECK(iconv_open_into("UTF-8", "NO-SUCH", &storage) == -1 && errno == EINVAL);
    CHECK(iconv_open_into("UTF-8", "EUC-JP", NULL) == -1 && errno == EINVAL);
    CHECK(iconv_open_into("UTF-8", "EUC-JP", &storage) == 0);
    struct result r = call(&storage, BYTES("\xa4\xa2"), 9);
    CHECK(WROTE(r, "あ"));
}

static int open_each(unsigned count, const char *const *names, void *left) {
    for (unsigned at = 0; at < count; at++) {
        iconv_close(open_checked(names[at], "UTF-8"));
        CHECK(!strcmp(iconv_canonicalize(names[at]), names[0]));
    }
    return --*(int *)left == 0;
}

static void lists_and_canonicalizes_names(void) {
    const char *unknown = "no-such";
    int left = 3;
    iconvlist(open_each, &left);
    CHECK(left == 0);
    iconvlist(open_each, &left);
    CHECK(left < -300);
    CHECK(!strcmp(iconv_canonicalize("sjis//TRANSLIT"), "SHIFT_JIS") && iconv_canonicalize(unknown) == unknown);
}

int main(void) {
    CHECK(_libiconv_version == 0x0112 && _LIBICONV_VERSION == 0x0112);
    libiconv_set_relocation_prefix("/a", "/b");
    knows_a_trivial_conversion();
    switches_transliteration_and_discarding();
    swaps_ebcdic_newlines();
    calls_a_hook_after_each_converted_character();
    asks_the_fallbacks();
    treats_what_a_fallback_supplies_as_input();
    asks_the_wide_fallbacks();
    writes_the_replacement_character_last_of_all();
    opens_into_the_callers_storage();
    lists_and_canonicalizes_names();
    return 0;
}
