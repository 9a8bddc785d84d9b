/*
 * A program that uses gnulib has a locale_charset of its own. MinGW's linkers do not agree on weak symbols,
 * and stable Rust cannot make one for WebAssembly. So there ours is this member of the archive, which is
 * linked only if nothing else has one.
 */
#include "../include/localcharset.h"

#ifdef __MINGW32__
const char *mojiconv_locale_charset(void);

const char *locale_charset(void) {
    return mojiconv_locale_charset();
}
#elif defined __wasm__
#include <langinfo.h>

const char *locale_charset(void) {
    return nl_langinfo(CODESET);
}
#endif
