/* More than 4 GiB in one call. The input is untouched pages, so only the output takes memory. */
#include "check.h"

int main(void) {
    const size_t size = ((size_t)4 << 30) + 4096;
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    char *input = mmap(NULL, size, PROT_READ | PROT_WRITE, flags, -1, 0);
    char *output = mmap(NULL, size + 8, PROT_READ | PROT_WRITE, flags, -1, 0);
    CHECK(input != MAP_FAILED && output != MAP_FAILED);
    memcpy(input + size - 4, "あ\xff", 4);

    iconv_t cd = open_checked("ISO-2022-JP", "UTF-8");
    char *from = input, *to = output;
    size_t from_left = size, to_left = size + 8;
    CHECK(iconv(cd, &from, &from_left, &to, &to_left) == FAILED && errno == EILSEQ);
    CHECK(from_left == 1 && to == output + size + 1 && !memcmp(to - 6, "\0\033$B$\"", 6));
    iconv_close(cd);
    return 0;
}
