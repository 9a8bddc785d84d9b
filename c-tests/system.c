/* What differs by system: wchar_t, the locale's charset, and the size of GNU's storage. */
#include "check.h"
#include <localcharset.h>
#include <locale.h>
#include <mojiconv.h>

/* The compiler says what wchar_t is: the emoji is two units on Windows, and one elsewhere. */
static const wchar_t wide[] = L"aé日😀";
#define UNITS (sizeof wide / sizeof *wide - 1)

static void wchar_t_is_the_compilers(void) {
    struct result r = convert("WCHAR_T", "UTF-8", BYTES("aé日😀"));
    CHECK(r.value == 0 && r.written == UNITS * sizeof *wide && !memcmp(r.output, wide, r.written));
    r = convert("UTF-8", "WCHAR_T", (const char *)wide, UNITS * sizeof *wide);
    CHECK(r.value == 0 && WROTE(r, "aé日😀"));
}

static wchar_t seen[8];
static size_t seen_count;

static void see(wchar_t unit, void *data) {
    CHECK(!data && seen_count < 8);
    seen[seen_count++] = unit;
}

static void see_and_mark(wchar_t unit, void (*put)(const char *, size_t, void *), void *argument, void *data) {
    see(unit, data);
    put("?", 1, argument);
}

static void put_wide(const char *bytes, size_t length, void (*put)(const wchar_t *, size_t, void *), void *argument,
                     void *data) {
    CHECK(length == 1 && *bytes == '\xff' && !data);
    put(NULL, 0, argument);
    put(wide, UNITS, argument);
}

static void wide_callbacks_take_units(void) {
    struct iconv_hooks hooks = {NULL, see, NULL};
    struct iconv_fallbacks fallbacks = {NULL, NULL, put_wide, see_and_mark, NULL};
    iconv_t to = open_checked("WCHAR_T", "UTF-8"), from = open_checked("ASCII", "WCHAR_T");
    CHECK(iconvctl(to, ICONV_SET_HOOKS, &hooks) == 0 && call(to, BYTES("aé日😀"), 99).value == 0);
    CHECK(seen_count == UNITS && !wmemcmp(seen, wide, UNITS));

    CHECK(iconvctl(to, ICONV_SET_HOOKS, NULL) == 0 && iconvctl(to, ICONV_SET_FALLBACKS, &fallbacks) == 0);
    struct result r = call(to, BYTES("\xff"), 99);
    CHECK(r.written == UNITS * sizeof *wide && !memcmp(r.output, wide, r.written));

    seen_count = 0;
    CHECK(iconvctl(from, ICONV_SET_FALLBACKS, &fallbacks) == 0);
    r = call(from, (const char *)wide, UNITS * sizeof *wide, 99);
    CHECK(r.written == UNITS && seen_count == UNITS - 1 && !wmemcmp(seen, wide + 1, UNITS - 1));
    iconv_close(to);
    iconv_close(from);
}

/* The empty name, CHAR and locale_charset's answer all write what the system itself would. */
static void the_empty_name_is_the_locales_charset(void) {
    char expected[16];
#ifdef _WIN32
    size_t length = (size_t)WideCharToMultiByte(CP_ACP, 0, L"a§", 2, expected, sizeof expected, NULL, NULL);
    const char *text = "a§";
#else
    /* An emulated system may have no locale but C. */
    int is_utf8 = setlocale(LC_CTYPE, "C.UTF-8") != NULL;
    size_t length = wcstombs(expected, is_utf8 ? L"a§" : L"a", sizeof expected);
    const char *text = is_utf8 ? "a§" : "a";
    CHECK(is_utf8 == !strcmp(locale_charset(), "UTF-8"));
#endif
    const char *names[] = {"", "CHAR", locale_charset()};
    for (size_t at = 0; at < 3; at++) {
        struct result r = convert(names[at], "UTF-8", text, strlen(text));
        CHECK(r.value == 0 && r.written == length && !memcmp(r.output, expected, length));
    }
}

#ifdef _WIN32
static void setlocale_outranks_the_ansi_code_page(void) {
    CHECK(setlocale(LC_CTYPE, ".932") && !strcmp(locale_charset(), "CP932"));
    struct result r = convert("", "UTF-8", BYTES("日"));
    CHECK(WROTE(r, "\x93\xfa"));
    /* Only the universal C runtime has this locale. */
    if (setlocale(LC_CTYPE, ".UTF8")) CHECK(!strcmp(locale_charset(), "UTF-8"));
}
#else
/* On macOS and the BSDs, wchar_t holds the codes of EUC-JP in this locale. */
static void wchar_t_is_the_c_librarys_or_does_not_open(void) {
    wchar_t expected;
    /* musl and WASI take any name, and mean UTF-8. */
    if (!setlocale(LC_CTYPE, "ja_JP.eucJP") || !strcmp(locale_charset(), "UTF-8")) return;
    CHECK(mbtowc(&expected, BYTES("\xc6\xfc")) == 2);
    iconv_t cd = iconv_open("WCHAR_T", "UTF-8");
    if (expected != 0x65E5) {
        CHECK(cd == (iconv_t)-1 && errno == EINVAL);
        return;
    }
    struct result r = call(cd, BYTES("日"), 99);
    CHECK(r.written == sizeof expected && !memcmp(r.output, &expected, r.written) && iconv_close(cd) == 0);
}
#endif

/* It ends against the fence, and holds all that a descriptor can: hooks, fallbacks and an error. */
static void a_descriptor_fits_gnus_storage(void) {
    struct gnus {
        void *pointers[28];
        mbstate_t state;
    };
    CHECK(sizeof(iconv_allocation_t) == sizeof(struct gnus));
#ifdef __wasi__
    iconv_allocation_t storage, *cd = &storage;
#else
    iconv_allocation_t *cd = (iconv_allocation_t *)fence_after_page() - 1;
#endif
    struct iconv_hooks hooks = {NULL, see, NULL};
    struct iconv_fallbacks fallbacks = {NULL, NULL, put_wide, see_and_mark, NULL};
    char message[256];
    CHECK(iconv_open_into("UTF-8", "ISO-2022-JP", cd) == 0);
    CHECK(iconvctl(cd, ICONV_SET_HOOKS, &hooks) == 0 && iconvctl(cd, ICONV_SET_FALLBACKS, &fallbacks) == 0);
    CHECK(call(cd, BYTES("\033$B$\"-!"), 99).error == EILSEQ);
    CHECK(mojiconv_last_error(cd, message, sizeof message) == MOJICONV_UNASSIGNED);
    CHECK(strstr(message, sizeof(void *) == 8 ? "row 13" : "invalid input"));
}

int main(void) {
    wchar_t_is_the_compilers();
    wide_callbacks_take_units();
    the_empty_name_is_the_locales_charset();
    a_descriptor_fits_gnus_storage();
#ifdef _WIN32
    setlocale_outranks_the_ansi_code_page();
#else
    wchar_t_is_the_c_librarys_or_does_not_open();
#endif
    return 0;
}
