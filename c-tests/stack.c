/* A call needs at most 10 KiB of stack, whatever road its text takes, and so runs on a thread of 16 KiB. */
#include "check.h"
#include <limits.h>
#include <pthread.h>
#include <stdint.h>

#define PROMISE (10 << 10)
#define PAINT 0xA5

static const char *const charsets[] = {"UTF-8",     "ISO-2022-JP-2", "ISO-2022-JP-3", "ISO-2022-CN", "GB18030",
                                       "SHIFT_JIS", "KOI8-R",        "UTF-16",        "WCHAR_T",     "UTF-7"};
#define CHARSETS (sizeof charsets / sizeof *charsets)

static char text[8000], input[40000], output[80000], name[64];
static uintptr_t top;

/* It keeps next to nothing on the stack, and steps over errors. */
static size_t pass(const char *to, const char *from, char *source, size_t length, char *target) {
    size_t room = sizeof output / 2;
    char *end = target;
    iconv_t cd = iconv_open(strcat(strcpy(name, to), "//TRANSLIT"), from);
    CHECK(cd != (iconv_t)-1);
    while (iconv(cd, &source, &length, &end, &room) == FAILED && length) source++, length--;
    CHECK(iconv(cd, NULL, NULL, &end, &room) != FAILED && !iconv_close(cd) && end > target);
    return (size_t)(end - target);
}

static void *work(void *unused) {
    char mark;
    top = (uintptr_t)&mark;
    for (size_t from = 0; from < CHARSETS; from++) {
        size_t length = pass(charsets[from], "UTF-8", text, strlen(text), input);
        input[length / 2] = '\xFF';
        for (size_t to = 0; to < CHARSETS; to++) {
            pass(charsets[to], charsets[from], input, 40, output);
            pass(charsets[to], charsets[from], input, length, output);
        }
    }
    return unused;
}

static void run(pthread_attr_t *attributes) {
    pthread_t thread;
    CHECK(!pthread_create(&thread, attributes, work, NULL) && !pthread_join(thread, NULL));
}

int main(void) {
    static _Alignas(4096) unsigned char stack[256 << 10];
    pthread_attr_t painted, small;
    size_t untouched = 0;
    while (strlen(text) < sizeof text - 500) {
        for (int line = 0; line < 6; line++) strcat(text, "日本語の text, 中文和 Привет\n");
        strcat(text, "這說 × 😀 ㌫ か゚ ½\n");
    }
    /* The dynamic linker takes much stack to bind a function at its first call, so have that done here. */
    work(NULL);

    memset(stack, PAINT, sizeof stack);
    CHECK(!pthread_attr_init(&painted) && !pthread_attr_setstack(&painted, stack, sizeof stack));
    run(&painted);
    while (stack[untouched] == PAINT) untouched++;
    printf("%zu bytes of stack\n", (size_t)(top - (uintptr_t)&stack[untouched]));
    CHECK(top - (uintptr_t)&stack[untouched] <= PROMISE);

    /* Some systems allow no thread that small. */
    CHECK(!pthread_attr_init(&small));
    CHECK(!pthread_attr_setstacksize(&small, PTHREAD_STACK_MIN > 16 << 10 ? PTHREAD_STACK_MIN : 16 << 10));
    run(&small);
    return 0;
}
