// What this process's control groups, of version 1 or 2, allow it. `root` is "", but for tests.
#pragma once

// Both are infinite where there is no limit.
double quota_cpus(const char *root);

// Bytes; no more than the machine has available, either.
double quota_memory(const char *root);
