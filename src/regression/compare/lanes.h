// Help for the compiler's vectoriser, which at -O2 takes only loops of a fixed length.
#pragma once

// Builds a function for AVX2 too, and picks at start-up. Results are the same either way, since
// multiplies and adds are never fused. Only GCC can inline the callees into each version.
#include <limits.h> // defines __GLIBC__
#if defined __x86_64__ && defined __GLIBC__ && !defined __clang__
#define WIDE_VECTORS __attribute__((target_clones("avx2", "default"), flatten))
// For floats, which AVX-512 takes even without its later additions.
#define WIDEST_VECTORS __attribute__((target_clones("avx512f", "avx2", "default"), flatten))
#else
#define WIDE_VECTORS
#define WIDEST_VECTORS
#endif

// The arguments are evaluated twice.
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ((a) > (b) ? (a) : (b))
