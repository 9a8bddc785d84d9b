/* What the C tests share. Built without our include/, a test gets libc's <iconv.h> and glibc's dialect. */
#ifndef CHECK_H
#define CHECK_H

#define _DEFAULT_SOURCE
#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <windows.h>
#undef FAILED
#elif !defined __wasi__
#include <sys/mman.h>
#include <unistd.h>
#endif

#ifdef _LIBICONV_VERSION
#define IS_GNU 1
#else
#define IS_GNU 0
#endif

#define FAILED ((size_t)-1)
/* A string literal as a pointer and a length. */
#define BYTES(literal) literal, sizeof(literal) - 1

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))
#define WROTE(result, literal) ((result).written == sizeof(literal) - 1 && !memcmp((result).output, BYTES(literal)))

struct result {
    size_t value, read, written;
    int error;
    char output[4096];
};

static inline iconv_t open_checked(const char *to, const char *from) {
    iconv_t cd = iconv_open(to, from);
    CHECK(cd != (iconv_t)-1);
    return cd;
}

/* One call, with `room` bytes of output. A null input flushes. No byte past the output may change. */
static inline struct result call(iconv_t cd, const char *input, size_t length, size_t room) {
    struct result result;
    char *from = (char *)input, *to = result.output;
    size_t from_left = length, to_left = room;
    memset(result.output, 0x5A, sizeof result.output);
    errno = 0;
    result.value = iconv(cd, &from, &from_left, &to, &to_left);
    result.error = errno;
    result.read = length - from_left;
    result.written = room - to_left;
    CHECK(to == result.output + result.written && (!input || from == input + result.read));
    CHECK((result.value == FAILED) == (result.error != 0));
    for (size_t at = result.written; at < sizeof result.output; at++) CHECK(result.output[at] == 0x5A);
    return result;
}

/* One call and a flush, on a descriptor of its own. */
static inline struct result convert(const char *to, const char *from, const char *input, size_t length) {
    iconv_t cd = open_checked(to, from);
    struct result result = call(cd, input, length, 4000), end = call(cd, NULL, 0, 96);
    memcpy(result.output + result.written, end.output, end.written);
    result.written += end.written;
    CHECK(iconv_close(cd) == 0);
    return result;
}

/* WASI cannot protect memory. */
#ifndef __wasi__
static inline size_t page_size(void) {
#ifdef _WIN32
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    return system.dwPageSize;
#else
    return (size_t)sysconf(_SC_PAGESIZE);
#endif
}

/* A page that may be used, between two that may not. Returns its start. */
static inline char *fenced_page(void) {
    size_t size = page_size();
#ifdef _WIN32
    char *pages = VirtualAlloc(NULL, 3 * size, MEM_RESERVE, PAGE_NOACCESS);
    CHECK(pages && VirtualAlloc(pages + size, size, MEM_COMMIT, PAGE_READWRITE));
#else
    char *pages = mmap(NULL, 3 * size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(pages != MAP_FAILED && mprotect(pages + size, size, PROT_READ | PROT_WRITE) == 0);
#endif
    return pages + size;
}

static inline char *fence_after_page(void) {
    return fenced_page() + page_size();
}
#endif

#endif
