/* Prints the subject and the body of a plain-text mail, from standard input, as UTF-8.
 * The body must be 7bit or 8bit, as ISO-2022 mail is.
 *
 *     cc showmail.c $(pkg-config --cflags --libs mojiconv) -o showmail && ./showmail < mail.eml
 */
#include <mojiconv.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static char mail[1 << 20], text[4 << 20];

/* Applies iconv or a mail tool, and prints what it wrote. Returns 0, or says why it stopped. */
static int print(size_t (*tool)(iconv_t, char **, size_t *, char **, size_t *), const char *charset, char *in,
                 size_t length) {
    char *out = text, why[256];
    size_t room = sizeof text;
    iconv_t cd = iconv_open("UTF-8", charset);
    if (cd == (iconv_t)-1) return fprintf(stderr, "showmail: unknown charset %s\n", charset);
    int failed = tool(cd, &in, &length, &out, &room) == (size_t)-1;
    mojiconv_last_error(cd, why, sizeof why);
    iconv(cd, NULL, NULL, &out, &room);
    iconv_close(cd);
    fwrite(text, 1, (size_t)(out - text), stdout);
    return failed && fprintf(stderr, "showmail: %s\n", why);
}

/* A field ends at a line end that no white space follows. */
static char *field_end(char *at) {
    do at += strcspn(at, "\n");
    while (*at && (*++at == ' ' || *at == '\t'));
    return at;
}

int main(void) {
    char label[64] = "US-ASCII", charset[80], *field = mail;
    size_t length = fread(mail, 1, sizeof mail - 1, stdin);
    int failed = getchar() != EOF && fputs("showmail: the mail is cut at 1 MiB\n", stderr);
    for (char *end; *field && *field != '\r' && *field != '\n'; field = end) {
        end = field_end(field);
        if (!strncasecmp(field, "Subject:", 8))
            failed |= print(mojiconv_decode_header, "UTF-8//LENIENT", field, (size_t)(end - field));
        for (char *at = field; at < end && !strncasecmp(field, "Content-Type:", 13); at++)
            if (!strncasecmp(at, "charset=", 8)) sscanf(at + 8, "%63[^;/\r\n]", label);
    }
    sprintf(charset, "%s//LENIENT", label);
    failed |= print(iconv, charset, field, length - (size_t)(field - mail));
    return failed != 0;
}
