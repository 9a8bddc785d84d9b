/*
 * A program that uses gnulib has a locale_charset of its own. The linkers of Windows do not agree on weak symbols,
 * and stable Rust cannot make one for WebAssembly. So on those systems ours is this member of the archive, which is
 * linked only if nothing else has one.
 */
#include "../include/localcharset.h"

#ifdef _WIN32
const char *mojiconv_locale_charset(void);

const char *locale_charset(void) {
    return mojiconv_locale_charset();
}
#elif defined __wasm__
#include <langinfo.h>

const char *locale_charset(void) {
    return nl_langinfo(CODESET);
}

void libcharset_set_relocation_prefix(const char *orig_prefix, const char *curr_prefix) {
    (void)orig_prefix;
    (void)curr_prefix;
}
#endif
