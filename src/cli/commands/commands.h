// The commands. Each prints its own results and errors, and returns the exit code.
#pragma once

#include "cli/arguments.h"

Status command_render(const Arguments *arguments);
Status command_diff(const Arguments *arguments);
Status command_test(const Arguments *arguments);
Status command_check(const Arguments *arguments);
Status command_info(const Arguments *arguments);
Status command_cameras(const Arguments *arguments);
Status command_devices(const Arguments *arguments);
Status command_keys(const Arguments *arguments);
Status command_init(const Arguments *arguments);
Status command_schema(const Arguments *arguments);
Status command_manual(const Arguments *arguments);
Status command_completion(const Arguments *arguments);

typedef struct {
    const char *name, *operands, *summary;
    Status (*run)(const Arguments *arguments);
    size_t min_operands, max_operands;
    unsigned option_groups; // The OPTIONS_* groups that the command accepts.
    const char *examples;   // One example on each line, indented by two spaces.
} Command;

// The help text, the man page and the shell completions are all generated from this table.
extern const Command commands[];
extern const size_t command_count;
