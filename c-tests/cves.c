/* The kinds of fault that glibc's iconv has had. */
#include "check.h"

/* CVE-2024-2961: a designation for SS2 or SS3 was written past a nearly full buffer. */
static void a_designation_never_overruns(void) {
    static const char *const samples[][2] = {{"劄", "\033$*H\033NLa"}, {"哶", "\033$+I\033O0\""}};
    char *end = fence_after_page();
    for (size_t at = 0; at < 2; at++) {
        for (size_t room = 0; room <= 8; room++) {
            iconv_t cd = open_checked("ISO-2022-CN-EXT", "UTF-8");
            char *from = (char *)samples[at][0], *to = end - room;
            size_t from_left = 3, to_left = room, value = iconv(cd, &from, &from_left, &to, &to_left);
            if (room < 8) CHECK(value == FAILED && errno == E2BIG && to_left == room && from_left == 3);
            else CHECK(value == 0 && !memcmp(end - 8, samples[at][1], 8));
            iconv_close(cd);
        }
    }
}

/* CVE-2021-3326: a cell that is two characters aborted the process when only the first fitted. */
static void a_two_character_cell_waits_for_room(void) {
    for (size_t room = 0; room < 6; room++) {
        iconv_t cd = open_checked("UTF-8", "ISO-2022-JP-3");
        struct result r = call(cd, BYTES("\033$(O$w"), room);
        CHECK(r.error == E2BIG && (room < 3 ? r.read == 4 && r.written == 0 : WROTE(r, "か")));
        struct result rest = call(cd, &"\033$(O$w\033(Ba"[r.read], 10 - r.read, 9);
        CHECK(rest.value == 0 && (room < 3 ? WROTE(rest, "か\u309Aa") : WROTE(rest, "\u309Aa")));
        iconv_close(cd);
    }
}

/* CVE-2021-43396: a reset in a two-byte set wrote a NUL. */
static void a_reset_writes_no_nul(void) {
    struct result r = convert("UTF-8", "ISO-2022-JP-3", BYTES("\033$(O"));
    CHECK(r.value == 0 && r.written == 0);
    r = convert("UTF-8", "ISO-2022-JP-3", BYTES("\033$(O$w\033$B"));
    CHECK(WROTE(r, "か゚"));
}

/* CVE-2020-27618: redundant shifts looped for ever. */
static void redundant_shifts_are_consumed(void) {
    static const char *const charsets[] = {"IBM1364", "IBM1371", "IBM1388", "IBM1390", "IBM1399", "IBM930"};
    for (size_t at = 0; at < sizeof charsets / sizeof *charsets; at++) {
        struct result r = convert("UTF-8//IGNORE", charsets[at], BYTES("\017\017\016\016\016\017\017\301"));
        CHECK(r.value == 0 && r.read == 8 && WROTE(r, "A"));
    }
}

/* CVE-2016-10228: skipping invalid input looped for ever, with several suffixes. */
static void skipping_always_advances(void) {
    static const char *const charsets[] = {"ASCII", "UTF-8", "EUC-JP", "ISO-2022-JP", "ISO-2022-CN", "UTF-7", "HZ"};
    for (size_t at = 0; at < sizeof charsets / sizeof *charsets; at++) {
        struct result r = convert("ASCII//TRANSLIT//IGNORE", charsets[at], BYTES("\377\377a\377b"));
        CHECK(r.read == 5 && WROTE(r, "ab"));
    }
}

/* CVE-2019-25013: a lead of EUC-KR's user-defined rows was read past the end of the input. */
static void a_last_lead_is_not_read_past(void) {
    char *end = fence_after_page();
    for (int lead = 0xA1; lead <= 0xFE; lead++) {
        end[-1] = (char)lead;
        CHECK(convert("UTF-8//IGNORE", "EUC-KR", end - 1, 1).error == EINVAL);
    }
}

int main(void) {
#ifndef _WIN32
    alarm(120);
#endif
    a_designation_never_overruns();
    a_two_character_cell_waits_for_room();
    a_reset_writes_no_nul();
    redundant_shifts_are_consumed();
    skipping_always_advances();
    a_last_lead_is_not_read_past();
    return 0;
}
