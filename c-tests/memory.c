/* iconv_open allocates once and survives a failure; iconv never allocates. Needs glibc's allocator. */
#include "check.h"
#if IS_GNU
#include <mojiconv.h>
#endif

extern void *__libc_malloc(size_t size);

static volatile int is_failing, allocations;

void *malloc(size_t size) {
    allocations++;
    return is_failing ? NULL : __libc_malloc(size);
}

int main(void) {
    is_failing = 1;
    iconv_t cd = iconv_open("ISO-2022-JP-1//TRANSLIT", "UTF-8");
    is_failing = 0;
    CHECK(cd == (iconv_t)-1 && errno == ENOMEM);

    allocations = 0;
    cd = open_checked("ISO-2022-JP-1//TRANSLIT", "UTF-8");
    struct result r = call(cd, BYTES("日本語 ～ € and more text than a header has, so that the block kernels run as well"), 200);
    CHECK(r.value == 1 && call(cd, NULL, 0, 8).value == 0 && allocations == 1);

#if IS_GNU
    char header[] = "Subject: 日本語", *from = header, *to = r.output;
    size_t from_left = sizeof header - 1, to_left = sizeof r.output;
    is_failing = 1;
    size_t value = mojiconv_encode_header(cd, 0, &from, &from_left, &to, &to_left);
    is_failing = 0;
    CHECK(value == FAILED && errno == ENOMEM && to == r.output);
#endif
    iconv_close(cd);
    return 0;
}
