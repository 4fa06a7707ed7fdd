/*
 * Pair, batch and churn on mimalloc with no JVM: the limit for the same loops in Java.
 *
 *     driver WORKLOAD STEPS-FILE WARMUP-MS ITERATIONS ITERATION-MS
 *
 * The file holds the steps that the Java workload follows, packed as in Steps.java, in native byte order.
 * Each iteration prints "time NANOSECONDS-AN-OPERATION".
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Declared here, so that the library is enough and its headers are not needed. */
void *mi_malloc(size_t size);
void mi_free(void *block);

enum { MAX_STEPS = 1 << 16, MAX_SLOTS = 1 << 16, OPERATIONS_A_CLOCK_READ = 1 << 16 };

static uint64_t steps[MAX_STEPS];
static void *slots[MAX_SLOTS];

static void fail(const char *why) {
    fprintf(stderr, "driver: %s\n", why);
    exit(1);
}

static inline size_t slot_of(uint64_t step) { return step >> 48; }

static inline void *allocate(uint64_t step) {
    char *block = mi_malloc(step & 0xffffff);
    if (block == NULL) fail("out of memory");
    *(volatile char *) block = 1;
    return block;
}

static void pair(size_t count) {
    for (size_t i = 0; i < count; i++) mi_free(allocate(steps[i]));
}

static void batch(size_t count) {
    uint64_t step = steps[0];
    for (size_t i = 0; i < count; i++) slots[i] = allocate(step);
    for (size_t i = 0; i < count; i++) mi_free(slots[i]);
}

/* Freeing NULL does nothing, so the first pass of the warm-up fills the slots. */
static void churn(size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t step = steps[i];
        mi_free(slots[slot_of(step)]);
        slots[slot_of(step)] = allocate(step);
    }
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1e9 + t.tv_nsec;
}

static double time_an_operation(void (*pass)(size_t), size_t count, double millis) {
    double start = now(), elapsed, operations = 0;
    do {
        for (size_t done = 0; done < OPERATIONS_A_CLOCK_READ; done += count) {
            pass(count);
            operations += count;
        }
        elapsed = now() - start;
    } while (elapsed < millis * 1e6);
    return elapsed / operations;
}

int main(int argc, char **argv) {
    if (argc != 6) fail("usage: driver WORKLOAD STEPS-FILE WARMUP-MS ITERATIONS ITERATION-MS");
    void (*pass)(size_t) = !strcmp(argv[1], "pair") ? pair
            : !strcmp(argv[1], "batch") ? batch
            : !strcmp(argv[1], "churn") ? churn : NULL;
    if (pass == NULL) fail("unknown workload");

    FILE *file = fopen(argv[2], "rb");
    size_t count = file == NULL ? 0 : fread(steps, sizeof steps[0], MAX_STEPS, file);
    if (count == 0) fail("cannot read the steps");
    if (fgetc(file) != EOF) fail("too many steps");
    fclose(file);

    time_an_operation(pass, count, atof(argv[3]));
    for (int i = atoi(argv[4]); i > 0; i--) printf("time %f\n", time_an_operation(pass, count, atof(argv[5])));
    return 0;
}
