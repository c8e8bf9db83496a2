/* What comes before an equation's file in a kernel: its numbers are vectors. */
#ifndef LWFR_SOLVER_KERNEL_REAL_H
#define LWFR_SOLVER_KERNEL_REAL_H

/* These passes take a fifth of the time to compile, and find nothing in code that is written in
 * vectors. Before gcc 12 the pragma would also undo the command line. */
#if __GNUC__ >= 12 && !defined(__clang__)
#pragma GCC optimize("no-tree-vectorize", "no-tree-loop-distribute-patterns", "no-tree-bit-ccp")
#pragma GCC optimize("no-tree-pre", "no-gcse", "no-rerun-cse-after-loop", "no-code-hoisting")
#pragma GCC optimize("no-tree-tail-merge", "no-crossjumping")
#endif

#include "solver/vector.h"

typedef Vec Real;
#define real_abs vec_abs
#define real_sqrt vec_sqrt
#define real_divide(a, number) ((a) * (1 / (number)))
#include "solver/equation/physics.h"

/* A function that is compiled once, however many call it. Copies could round differently, because
 * the compiler chooses which products to fuse with sums. */
#ifdef __clang__
#define SHARED static __attribute__((noinline, unused))
#else
#define SHARED static __attribute__((noinline, noclone, unused))
#endif

#endif
