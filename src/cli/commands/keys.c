#include "cli/commands/commands.h"
#include "cli/console.h"
#include "scene/describe/reference.h"

Status command_keys(const Arguments *arguments) {
    (void)arguments;
    Buffer text = {0};
    reference_write(&text);
    return console_print(&text);
}
