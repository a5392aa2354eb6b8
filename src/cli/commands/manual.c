// Generates the man page, in roff, from the tables of commands and options.
#include "cli/commands/commands.h"
#include "cli/console.h"

#include <string.h>

static const char page_header[] =
    ".TH GNOMON 1 \"\" \"gnomon " GNOMON_VERSION "\" \"User Commands\"\n"
    ".nh\n.ad l\n"
    ".SH NAME\n"
    "gnomon \\- render 3D scenes to pictures, with no display and no GPU\n"
    ".SH SYNOPSIS\n"
    ".B gnomon\n.I COMMAND\n.RI [ OPTIONS ]\n.br\n"
    ".B gnomon\n.RI [ COMMAND ]\n.B \\-\\-help\n.br\n"
    ".B gnomon \\-\\-version\n"
    ".SH DESCRIPTION\n"
    ".B gnomon\n"
    "renders JSON scenes and bare model files to pictures and videos through EGL,\n"
    "and compares pictures with goldens.\n"
    "Data goes to standard output, and messages to standard error.\n"
    ".PP\n.B gnomon init\nwrites a scene to start from, and\n"
    ".B gnomon keys\nlists all that a scene may hold.\n"
    ".SH COMMANDS\n";

static const char page_footer[] =
    ".SH EXIT STATUS\n"
    ".TP\n.B 0\nSuccess.\n"
    ".TP\n.B 1\nImages differ, or a golden is missing.\n"
    ".TP\n.B 2\nBad usage or bad input.\n"
    ".TP\n.B 3\nNo usable GL, or a GL failure.\n"
    ".TP\n.B 4\nOutput could not be written.\n"
    ".SH ENVIRONMENT\n"
    ".TP\n.B GNOMON_THREADS\n"
    "Threads for decoding and encoding; by default, the CPUs that the process may use.\n"
    ".TP\n.B LP_NUM_THREADS\nMesa's own: threads for llvmpipe.\n"
    ".SH FILES\n"
    "These are under the prefix of the installation, such as\n.I /usr\nor\n.IR /usr/local .\n"
    ".TP\n.I share/doc/gnomon/\nThe full manual, from\n.I README.md\non.\n"
    ".TP\n.I share/gnomon/scenes/\nExample scenes.\n"
    ".TP\n.I share/gnomon/scene.schema.json\nThe JSON Schema of scenes, for editors.\n"
    ".SH SEE ALSO\n"
    ".BR ffmpeg (1),\nwhich encodes the videos.\n";

// Escapes the characters that roff would interpret or replace with typographic ones, so that the
// examples can be pasted into a shell.
static void write_escaped(const char *text, size_t size, Buffer *out) {
    static const char special[] = "-\\'`^~";
    static const char *const escapes[] = {"\\-", "\\e", "\\(aq", "\\(ga", "\\(ha", "\\(ti"};
    buffer_append_text(out, text[0] == '.' ? "\\&" : "");
    for (size_t i = 0; i < size; i++) {
        const char *found = strchr(special, text[i]);
        if (found) {
            buffer_append_text(out, escapes[found - special]);
        } else {
            buffer_append(out, &text[i], 1);
        }
    }
}

static void write_between(const char *before, const char *text, const char *after, Buffer *out) {
    if (text && text[0]) {
        buffer_append_text(out, before);
        write_escaped(text, strlen(text), out);
        buffer_append_text(out, after);
    }
}

static void write_command(const Command *command, Buffer *out) {
    write_between(".SS gnomon ", command->name, "", out);
    write_between(" \\fI", command->operands, "\\fR", out);
    write_between("\n", command->summary, ".\n", out);
    OptionText option;
    for (size_t at = 0; arguments_next_option(command->option_groups, &at, &option);) {
        if (strcmp(option.name, "--help") != 0) {
            buffer_append_text(out, ".TP\n");
            write_between("\\fB", option.short_name, "\\fR, ", out);
            write_between("\\fB", option.name, "\\fR", out);
            write_between(" \\fI", option.value, "\\fR", out);
            write_between("\n", option.help, "\n", out);
        }
    }
    buffer_append_text(out, ".PP\nExamples:\n.RS 4\n.EX\n");
    for (const char *line = command->examples; *line; line += strspn(line, "\n")) {
        line += strspn(line, " ");
        const size_t size = strcspn(line, "\n");
        write_escaped(line, size, out);
        buffer_append_text(out, "\n");
        line += size;
    }
    buffer_append_text(out, ".EE\n.RE\n");
}

Status command_manual(const Arguments *arguments) {
    (void)arguments;
    Buffer out = {0};
    buffer_append_text(&out, page_header);
    for (size_t i = 0; i < command_count; i++) {
        write_command(&commands[i], &out);
    }
    buffer_append_text(&out, page_footer);
    return console_print(&out);
}
