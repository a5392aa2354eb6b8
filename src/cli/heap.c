#include "cli/heap.h"

#include <limits.h>
#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

#if defined __GLIBC__ && !defined __SANITIZE_ADDRESS__

enum { PAGE = 4096 };

static bool is_unlimited(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY;
}

// Much of a still's time goes on page faults, in Mesa's buffers as much as in ours, and more so in
// a virtual machine. So all threads share one heap that keeps what is freed, and its first gigabyte
// is marked for 2 MiB pages. That takes address space only, unless there is a limit on that.
void heap_tune(void) {
    if (!is_unlimited(RLIMIT_AS) || !is_unlimited(RLIMIT_DATA)) {
        return;
    }
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, INT_MAX);
    const size_t size = (size_t)1 << 30;
    char *block = malloc(size + PAGE);
    if (block) {
        madvise(block + (PAGE - (uintptr_t)block % PAGE), size, MADV_HUGEPAGE);
        free(block);
    }
}

#else

void heap_tune(void) {
}

#endif
