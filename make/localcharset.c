/*
 * A program that uses gnulib has a locale_charset of its own, and MinGW's linkers do not agree on weak
 * symbols. So there ours is renamed, and this member of the archive is linked only if nothing else has one.
 */
#include "../include/localcharset.h"

#ifdef __MINGW32__
const char *mojiconv_locale_charset(void);

const char *locale_charset(void) {
    return mojiconv_locale_charset();
}
#endif
