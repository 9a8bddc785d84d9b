/* Null arguments, bad descriptors, and buffers that touch unreadable pages. */
#include "check.h"

/* Called through pointers, since libc's header forbids what is passed here. */
static iconv_t (*volatile open_any)(const char *, const char *) = iconv_open;
static int (*volatile close_any)(iconv_t) = iconv_close;

static void survives_null_arguments(void) {
    char text[] = "ab", *from = text, *nowhere = NULL, output[8], *to = output;
    size_t from_left = 2, to_left = sizeof output;
    iconv_t cd = open_checked("UTF-16LE", "UTF-8");
    CHECK(open_any(NULL, "UTF-8") == (iconv_t)-1 && errno == EINVAL);
    CHECK(open_any("UTF-8", NULL) == (iconv_t)-1 && errno == EINVAL);
    CHECK(iconv(cd, &from, &from_left, NULL, NULL) == FAILED && errno == E2BIG);
    CHECK(iconv(cd, &from, &from_left, &nowhere, &to_left) == FAILED && errno == E2BIG);
    CHECK(iconv(cd, &from, &from_left, &to, NULL) == FAILED && errno == E2BIG);
    CHECK(iconv(cd, &from, NULL, &to, &to_left) == 0 && iconv(cd, &nowhere, &from_left, &to, &to_left) == 0);
    CHECK(from == text && from_left == 2 && to == output && to_left == sizeof output);
    iconv_close(cd);
}

static void refuses_bad_descriptors(void) {
    CHECK(call((iconv_t)-1, BYTES("a"), 8).error == EBADF && call(NULL, BYTES("a"), 8).error == EBADF);
    CHECK(close_any((iconv_t)-1) == -1 && errno == EBADF && close_any(NULL) == -1 && errno == EBADF);
}

static void takes_the_largest_count_to_mean_enough(void) {
    char text[] = "é", *from = text, output[2], *to = output;
    size_t from_left = 2, to_left = (size_t)-1;
    iconv_t cd = open_checked("UTF-16BE", "UTF-8");
    CHECK(iconv(cd, &from, &from_left, &to, &to_left) == 0 && to_left == (size_t)-3 && !memcmp(output, "\0\xe9", 2));
    iconv_close(cd);
}

/* Converts each prefix, from against a fence into exactly the room that it needs, against another. */
static void convert_prefixes(const char *to_code, const char *from_code, const char *text, size_t length) {
    static char *input_page, *output_end;
    if (!input_page) input_page = fenced_page(), output_end = fence_after_page();
    iconv_t cd = open_checked(to_code, from_code);
    for (size_t cut = 0; cut <= length; cut++) {
        struct result whole = call(cd, text, cut, 4000);
        iconv(cd, NULL, NULL, NULL, NULL);
        char *from = cut % 2 ? input_page : input_page + page_size() - cut, *to = output_end - whole.written;
        size_t from_left = cut, to_left = whole.written;
        memcpy(from, text, cut);
        iconv(cd, &from, &from_left, &to, &to_left);
        CHECK(to_left == 0 && !memcmp(output_end - whole.written, whole.output, whole.written));
        iconv(cd, NULL, NULL, NULL, NULL);
    }
    iconv_close(cd);
}

static void stays_inside_its_buffers(void) {
    static const char *const samples[][2] = {
        {"ISO-2022-JP", "日本語の mail です。\n"}, {"ISO-2022-CN", "中文 mail 交换\n"}, {"EUC-KR", "한국어 메일 a\n"},
        {"SHIFT_JIS", "表示 ｶﾅ mail\n"},           {"KOI8-R", "Письмо, mail\n"},        {"CP1252", "a long café line\n"},
        {"UTF-16LE", "日本 é mail\n"},             {"UTF-32BE", "日本 é mail\n"},       {"UTF-8", "日本 é mail\n"},
    };
    for (size_t at = 0; at < sizeof samples / sizeof *samples; at++) {
        char text[400] = "";
        while (strlen(text) < 300) strcat(text, samples[at][1]);
        struct result encoded = convert(samples[at][0], "UTF-8", text, strlen(text));
        CHECK(encoded.value == 0);
        convert_prefixes(samples[at][0], "UTF-8", text, strlen(text));
        convert_prefixes("UTF-8", samples[at][0], encoded.output, encoded.written);
    }
}

int main(void) {
    survives_null_arguments();
    refuses_bad_descriptors();
    takes_the_largest_count_to_mean_enough();
    stays_inside_its_buffers();
    return 0;
}
