// Helpers for the compiler's auto-vectoriser, which at -O2 only handles loops of a fixed length.
#pragma once

// SIMD_AVX2 also compiles a function for AVX2, and selects the version at start-up. The results are
// identical, because multiplies and adds are never fused. Only GCC can inline the callees into each
// version.
#include <limits.h> // defines __GLIBC__
#if defined __x86_64__ && defined __GLIBC__ && !defined __clang__
#define SIMD_AVX2 __attribute__((target_clones("avx2", "default"), flatten))
// SIMD_AVX512 adds an AVX-512 version. It is for float code, which needs only the AVX-512F subset.
#define SIMD_AVX512 __attribute__((target_clones("avx512f", "avx2", "default"), flatten))
#else
#define SIMD_AVX2
#define SIMD_AVX512
#endif

// The arguments are evaluated twice.
#define MIN_OF(a, b) ((a) < (b) ? (a) : (b))
#define MAX_OF(a, b) ((a) > (b) ? (a) : (b))
