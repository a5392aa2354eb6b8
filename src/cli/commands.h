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
