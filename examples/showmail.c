/* Prints the subject and the body of a plain-text mail, from standard input, as UTF-8, even if its label is
 * missing or wrong. The body must be 7bit or 8bit, as ISO-2022 mail is. Given a charset, it also prints the
 * label that a reply in that charset's family needs in order to quote the body.
 *
 *     cc showmail.c $(pkg-config --cflags --libs mojiconv) -o showmail && ./showmail [CHARSET] < mail.eml
 */
#include <mojiconv.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

typedef size_t tool(iconv_t, char **, size_t *, char **, size_t *);

static char mail[1 << 20], text[4 << 20];

/* Applies iconv or a mail tool, and prints what it wrote. Returns 0, or says why it stopped. */
static int print(tool *tool, const char *to, const char *from, char *in, size_t length) {
    char *out = text, why[256];
    size_t room = sizeof text;
    iconv_t cd = iconv_open(to, from);
    if (cd == (iconv_t)-1) return fprintf(stderr, "showmail: cannot convert from %s to %s\n", from, to);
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

int main(int argc, char **argv) {
    char label[64] = "", charset[80], *subject = NULL, *body = mail;
    size_t length = fread(mail, 1, sizeof mail - 1, stdin);
    int sure, failed = getchar() != EOF && fputs("showmail: the mail is cut at 1 MiB\n", stderr);
    for (char *end; *body && *body != '\r' && *body != '\n'; body = end) {
        end = field_end(body);
        if (!strncasecmp(body, "Subject:", 8)) subject = body;
        for (char *at = body; at < end && !strncasecmp(body, "Content-Type:", 13); at++)
            if (!strncasecmp(at, "charset=", 8)) sscanf(at + 8, "%63[^;\r\n]", label);
    }
    length -= (size_t)(body - mail);

    /* The label can be passed as it was written: in quotes, misspelt or empty. */
    const char *name = mojiconv_guess(label, body, length, &sure);
    if (!sure) fprintf(stderr, "showmail: reading it as %s, which may be wrong\n", name);
    sprintf(charset, "%s//LENIENT", name);

    /* Each word of a field has its own label. Text outside them is most likely in the body's charset. */
    if (subject)
        failed |= print(mojiconv_recover_header, "UTF-8", strncmp(name, "UTF-", 4) ? charset : "UTF-8", subject,
                        (size_t)(field_end(subject) - subject));
    failed |= print(iconv, "UTF-8", charset, body, length);
    if (argc > 1) {
        fputs("Reply as: ", stdout);
        failed |= print(mojiconv_best_label, argv[1], charset, body, length);
        putchar('\n');
    }
    return failed != 0;
}
