// libFuzzer's entry points. FUZZ_TARGET names the target.
#include "base/array.h"
#include "base/math/random.h"
#include "fuzz/targets.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    const char *name = getenv("FUZZ_TARGET");
    const FuzzTarget *target = name ? fuzz_target(name) : NULL;
    if (!target) {
        fputs("FUZZ_TARGET names no target; use `make fuzz`\n", stderr);
        _Exit(2);
    }
    Error error;
    fuzz_run(target, bytes, size, &error);
    return 0;
}

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t room);

static bool in_number(uint8_t byte) {
    return (byte >= '0' && byte <= '9') || byte == '.' || byte == '-';
}

// Half of the time, swaps a whole number for an awkward one. Changes to single bytes mostly break
// the syntax, and so never reach the arithmetic behind the parser.
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed) {
    static const char *const numbers[] = {"0",     "1",          "-1",         "2",     "3",
                                          "90",    "180",        "65536",      "1e9",   "-1e9",
                                          "1e-9",  "1e19",       "3e38",       "-3e38", "1e-38",
                                          "1e-45", "2147483647", "4294967295", "1e300"};
    size_t start = size && random_bits(seed, 0) % 2 ? random_bits(seed, 1) % size : size;
    while (start < size &&
           !(in_number(bytes[start]) && start && strchr(" [,:/", bytes[start - 1]))) {
        start++;
    }
    size_t end = start;
    while (end < size && (in_number(bytes[end]) || bytes[end] == 'e')) {
        end++;
    }
    const char *number = numbers[random_bits(seed, 2) % COUNT_OF(numbers)];
    const size_t length = strlen(number);
    const size_t changed = size - (end - start) + length;
    if (start == size || changed > room) {
        return LLVMFuzzerMutate(bytes, size, room);
    }
    memmove(bytes + start + length, bytes + end, size - end);
    for (size_t i = 0; i < length; i++) {
        bytes[start + i] = (uint8_t)number[i];
    }
    return changed;
}
