/* Prints one core's peak in double-precision GFLOP/s. Built for this machine's widest vectors. */
#include <stdio.h>
#include <time.h>

/* Enough independent chains to hide the latency of an FMA, and few enough to stay in registers. */
#if defined(__AVX512F__)
enum { LANES = 8, CHAINS = 24 };
#elif defined(__AVX__)
enum { LANES = 4, CHAINS = 12 };
#elif defined(__aarch64__)
enum { LANES = 2, CHAINS = 24 };
#else
enum { LANES = 2, CHAINS = 12 };
#endif
enum { ROUNDS = 4000000, TRIALS = 20 };

typedef double Vec __attribute__((vector_size(8 * LANES)));

/* Volatile, so that the compiler can neither foresee the sums nor drop them. */
static volatile double half = 0.5;
static volatile Vec sink;

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double trial(void) {
    double began = cpu_seconds();
    Vec factor = (Vec){0} + half;
    Vec sums[CHAINS];
#pragma GCC unroll 24
    for (int chain = 0; chain < CHAINS; chain++) {
        sums[chain] = (Vec){0} + half;
    }
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 24
        for (int chain = 0; chain < CHAINS; chain++) {
            sums[chain] = sums[chain] * factor + factor;
        }
    }
#pragma GCC unroll 24
    for (int chain = 0; chain < CHAINS; chain++) {
        sink = sums[chain];
    }
    return 2e-9 * LANES * CHAINS * ROUNDS / (cpu_seconds() - began);
}

int main(void) {
    double best = 0;
    for (int i = 0; i < TRIALS; i++) {
        double rate = trial();
        best = rate > best ? rate : best;
    }
    printf("%.1f\n", best);
    return 0;
}
