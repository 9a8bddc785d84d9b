/* mojiconv.h: whole messages, stretches and repair. */
#include "check.h"
#include <mojiconv.h>

#define JIS "Content-Type: text/plain; charset=ISO-2022-JP\n"
#define KAIGI "\033$B2q5D\033(B"

static char seen[4096];

/* Writes each item down, as a line of text. Outputs are copied as they are. */
static void record(const struct mojiconv_item *item, void *data) {
    char *end = seen + strlen(seen);
    CHECK(data == seen && (!item->text || strlen(item->text) == item->text_length));
    const char *name = item->name ? item->name : "-", *text = item->text ? item->text : "-";
    int length = (int)item->length;
    switch (item->kind) {
    case MOJICONV_ITEM_OUTPUT: sprintf(end, "%.*s", length, item->bytes); break;
    case MOJICONV_ITEM_WARNING: sprintf(end, "[%d in %d/%s %s]", item->concern, (int)item->number, item->part, name); break;
    case MOJICONV_ITEM_FIELD: sprintf(end, "%s%s=%s\n", item->is_of_message ? "" : " ", name, text); break;
    case MOJICONV_ITEM_PART:
        if (!item->is_container) sprintf(end, "%s %s %s %d %s\n", item->part, item->media_type, name, length, text);
        break;
    case MOJICONV_ITEM_STRETCH: sprintf(end, "%s %d;", name, length); break;
    }
}

static int saw(const char *expected) {
    int is_same = !strcmp(seen, expected);
    if (!is_same) fprintf(stderr, "saw: %s\n", seen);
    seen[0] = 0;
    return is_same;
}

static void rewrites_as_utf8(void) {
    errno = EDOM;
    CHECK(mojiconv_message_to_utf8(BYTES("MIME-Version: 1.0\n" JIS "\n" KAIGI), NULL, 0, record, seen) == 0 && errno == EDOM);
    CHECK(saw("MIME-Version: 1.0\nContent-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: 8bit\n\n会議"));
    CHECK(mojiconv_message_to_utf8(BYTES("From a\nA: b\n\n\nFrom b\nB: =?utf-8?B?6Ko=?=\n\n"), NULL, 0, record, seen) == 1);
    CHECK(saw("From a\nA: b\n\n\n[3 in 2/ B]From b\nB: =?utf-8?B?6Ko=?=\n\n"));
    CHECK(mojiconv_message_to_utf8(BYTES("A: =?latin1?Q?=E1?=\n"), "ISO-8859-7", MOJICONV_ASSUME, record, seen) == 0);
    CHECK(saw("A: α\n"));
    CHECK(mojiconv_message_to_utf8(BYTES("A: b\n"), "nothing", MOJICONV_ASSUME, record, seen) == -1 && errno == EINVAL);
    CHECK(mojiconv_message_to_utf8(NULL, 9, NULL, 0, record, seen) == 0 && saw(""));
    CHECK(mojiconv_message_to_utf8(BYTES("\x1f\x8b"), NULL, 0, NULL, NULL) == 1);
}

static void rewrites_for_sending(void) {
    CHECK(mojiconv_message_for_sending(BYTES("Subject: 会議\n\n会議\n"), "ISO-2022-JP", 0, record, seen) == 0);
    CHECK(saw("Subject: =?ISO-2022-JP?B?GyRCMnE1RBsoQg==?=\nMIME-Version: 1.0\n" JIS "Content-Transfer-Encoding: 7bit\n\n" KAIGI "\n"));
    CHECK(mojiconv_message_for_sending(BYTES("A: b\n"), "nothing", 0, record, seen) == -1 && errno == EINVAL);
}

static void visits(void) {
    const char mail[] = "Content-Type: multipart/mixed; boundary=b\n\n--b\n" JIS "\n" KAIGI "\n--b\n"
                        "Content-Type: image/png; name*=euc-jp''%B2%F1\nContent-Transfer-Encoding: base64\n\nAAEC\n--b--\n";
    CHECK(mojiconv_message_visit(BYTES(mail), NULL, 0, record, seen) == 0);
    CHECK(saw("Content-Type=multipart/mixed; boundary=b\n Content-Type=text/plain; charset=ISO-2022-JP\n"
              "1 text/plain - 10 会議\n Content-Type=image/png; name=\"会\"\n Content-Transfer-Encoding=base64\n"
              "2 image/png 会 3 -\n"));
}

static void guesses_and_repairs(void) {
    CHECK(mojiconv_guess_stretches("utf-8", BYTES("Привет, как дела\n\321\357\350\361\356\352\n"), record, seen) == 0);
    CHECK(saw("UTF-8 30;CP1251 7;"));
    CHECK(mojiconv_guess_stretches(NULL, BYTES("\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1"), record, seen) == 0 && saw("- 20;"));
    CHECK(mojiconv_repair(BYTES("Grüße\nSchÃ¶ne GrÃ¼ÃŸe\n\xff"), record, seen) == 0);
    CHECK(saw("Grüße\n[7 in 2/ -]Schöne Grüße\n\xff"));
}

int main(void) {
    rewrites_as_utf8();
    rewrites_for_sending();
    visits();
    guesses_and_repairs();
    return 0;
}
