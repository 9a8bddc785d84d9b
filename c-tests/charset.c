/* GNU's libcharset, with nothing of libiconv. It is not in `list`, since it links with libcharset alone. */
#include <libcharset.h>
#include <locale.h>
#include <string.h>

int main(void) {
    libcharset_set_relocation_prefix("/usr", "/opt");
    if (setlocale(LC_CTYPE, "C.UTF-8")) return strcmp(locale_charset(), "UTF-8") != 0;
    return !*locale_charset();
}
