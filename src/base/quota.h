// The CPU and memory limits of this process's control groups (cgroups v1 or v2). `root` is a prefix
// for /proc and /sys, and is "" except in tests.
#pragma once

// Returns the CPU quota as a number of CPUs, or infinity if there is no limit.
double quota_cpus(const char *root);

// Returns the memory limit in bytes, capped at the machine's available memory. Returns infinity if
// neither is known.
double quota_memory(const char *root);
