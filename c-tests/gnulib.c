/* A program that uses gnulib has a locale_charset of its own, and must still link with our archives. */
#include "check.h"
#include <localcharset.h>

const char *locale_charset(void) {
    return "the program's own";
}

int main(void) {
    struct result r = convert("UTF-8", "", BYTES("a"));
    CHECK(WROTE(r, "a") && !strcmp(locale_charset(), "the program's own"));
    return 0;
}
