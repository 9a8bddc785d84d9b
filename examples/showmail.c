/* Shows any MIME message, or an mbox, from standard input as UTF-8: its main fields, its text, and a line for each
 * attachment.
 *
 *     cc showmail.c $(pkg-config --cflags --libs mojiconv) -o showmail && ./showmail < meeting.eml
 */
#include <mojiconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

/* A sender's control characters must not reach the terminal. In UTF-8, those of C1 are C2 80 to C2 9F. */
static void print(const char *text) {
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (at[0] == 0xC2 && at[1] < 0xA0) at++;
        else if ((*at >= ' ' && *at != 0x7F) || *at == '\t' || *at == '\n') putchar(*at);
    }
}

static int is_main_field(const char *name) {
    return !strcasecmp(name, "From") || !strcasecmp(name, "To") || !strcasecmp(name, "Date") ||
           !strcasecmp(name, "Subject");
}

static void show(const struct mojiconv_item *item, void *unused) {
    (void)unused;
    if (item->kind == MOJICONV_ITEM_WARNING) {
        fprintf(stderr, "showmail: message %zu: %s\n", item->number, item->text);
    } else if (item->kind == MOJICONV_ITEM_FIELD && item->is_of_message && is_main_field(item->name)) {
        printf("%s: ", item->name);
        print(item->text);
        putchar('\n');
    } else if (item->kind == MOJICONV_ITEM_PART && item->text) {
        putchar('\n');
        print(item->text);
    } else if (item->kind == MOJICONV_ITEM_PART && !item->is_container) {
        printf("\n[");
        print(item->name ? item->name : item->media_type);
        printf(", %zu bytes]\n", item->length);
    }
}

int main(void) {
    char *mail = NULL;
    size_t length = 0, size = 0;
    while (length == size) {
        size = 2 * size + 4096;
        if (!(mail = realloc(mail, size))) return perror("showmail"), 2;
        length += fread(mail + length, 1, size - length, stdin);
    }
    int status = ferror(stdin) ? -1 : mojiconv_message_visit(mail, length, NULL, 0, show, NULL);
    if (status < 0) perror("showmail");
    free(mail);
    return status < 0 ? 2 : status;
}
