/* Many threads at once, from the very first open, on small stacks. */
#include "check.h"
#include <pthread.h>

#define THREADS 32

static pthread_barrier_t start;

static void *work(void *argument) {
    static const char *const samples[][2] = {
        {"ISO-2022-JP-1", "\033$BF|K\\\033(B"}, {"EUC-JP", "\xc6\xfc\xcb\xdc"}, {"SHIFT_JIS", "\x93\xfa\x96\x7b"}};
    size_t own = (size_t)argument;
    pthread_barrier_wait(&start);
    for (size_t round = 0; round < 60; round++) {
        const char *const *from = samples[(own + round) % 3], *const *to = samples[own % 3];
        struct result r = convert(to[0], from[0], from[1], strlen(from[1]));
        CHECK(r.value == 0 && r.written == strlen(to[1]) && !memcmp(r.output, to[1], r.written));
    }
    return NULL;
}

int main(void) {
    pthread_t threads[THREADS];
    pthread_attr_t small;
    CHECK(!pthread_attr_init(&small) && !pthread_attr_setstacksize(&small, 128 << 10));
    CHECK(!pthread_barrier_init(&start, NULL, THREADS));
    for (size_t at = 0; at < THREADS; at++) CHECK(!pthread_create(&threads[at], &small, work, (void *)at));
    for (size_t at = 0; at < THREADS; at++) CHECK(!pthread_join(threads[at], NULL));
    return 0;
}
