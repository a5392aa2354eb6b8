// Follows docs/tutorial.md as a reader would, and checks the links of the whole manual.
//
// The tutorial is read from top to bottom:
//   - A `json` block that starts with a brace is the whole of scene.json. Any other `json` block
//     holds top-level keys to add to scene.json or to replace in it.
//   - Each command of an `sh` block is run. It must succeed, unless it ends in "# exit code N".
//   - A picture tutorial/NAME must match the file called NAME that the commands have written.
//
// To replace the page's pictures with new ones, run this test with UPDATE_TUTORIAL=1.
#include "base/files/file.h"
#include "support/render.h"
#include "support/run.h"

#include <ctype.h>
#include <glob.h>

static bool starts_with(const char *string, const char *prefix) {
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return *line ? line + 1 : line;
}

static bool is_fence(const char *line) {
    return starts_with(line + strspn(line, " "), "```");
}

// Returns the line that closes the code block which `opening` opens.
static const char *closing_fence(const char *opening) {
    const char *line = next_line(opening);
    for (; !is_fence(line); line = next_line(line)) {
        REQUIRE(*line, "a code block is not closed: %.80s", opening);
    }
    return line;
}

// Returns the next line that is not inside a code block. A block's opening fence is returned.
static const char *next_outside_code(const char *line) {
    return next_line(is_fence(line) ? closing_fence(line) : line);
}

// The caller frees the text.
static char *read_page(const char *path) {
    char *page = strdup(read_text(path));
    REQUIRE(page, "out of memory");
    return page;
}

static void edit_scene(const char *json) {
    if (json[0] == '{') {
        write_text("scene.json", json);
        return;
    }
    json_object *scene = parse_json(read_text("scene.json"));
    json_object *changes = parse_json(text("{%s}", json));
    json_object_object_foreach(changes, key, value) {
        assert_int_equal(json_object_object_add(scene, key, json_object_get(value)), 0);
    }
    write_text("scene.json", json_object_to_json_string(scene));
}

static void run_command(const char *command) {
    static const char marker[] = "# exit code ";
    const char *comment = strstr(command, marker);
    const long status = comment ? strtol(comment + strlen(marker), NULL, 10) : 0;
    // The page's pictures come from the software driver, so use it even where there is a GPU.
    const Run result = run("gnomon() { case $1 in render|test) set -- \"$@\" --device software ;; "
                           "esac; command gnomon \"$@\"; }; ASSETS='%s'\n%s",
                           project_path("assets"), command);
    REQUIRE(result.status == status, "%sexits %d, not %ld:\n%s%s", command, result.status, status,
            result.out, result.err);
}

// Runs the commands from `start` up to `end`. A backslash continues a command on the next line.
static void run_commands(const char *start, const char *end) {
    for (const char *line = start; line < end;) {
        line = next_line(line);
        if (line[-2] != '\\') {
            run_command(text("%.*s", (int)(line - start), start));
            start = line;
        }
    }
}

static void follow_steps(const char *page) {
    for (const char *line = page; *line; line = next_outside_code(line)) {
        if (!is_fence(line)) {
            continue;
        }
        const char *start = next_line(line);
        const char *end = closing_fence(line);
        if (starts_with(line, "```json\n")) {
            edit_scene(text("%.*s", (int)(end - start), start));
        } else {
            REQUIRE(starts_with(line, "```sh\n"), "a block is neither json nor sh: %.80s", line);
            run_commands(start, end);
        }
    }
}

static void compare_pictures(const char *page) {
    static const char prefix[] = "](tutorial/";
    const char *action = getenv("UPDATE_TUTORIAL") ? "cp" : "gnomon diff";
    for (const char *link = strstr(page, prefix); link; link = strstr(link + 1, prefix)) {
        const char *start = link + strlen(prefix);
        const char *name = text("%.*s", (int)strcspn(start, ")"), start);
        const Run result = run("%s \"$(find . -name '%s')\" '%s/%s'", action, name,
                               project_path("docs/tutorial"), name);
        REQUIRE(result.status == 0, "%s is not what the page shows:\n%s%s", name, result.out,
                result.err);
    }
}

TEST(the_tutorial_makes_the_pictures_that_it_shows) {
    char *page = read_page(project_path("docs/tutorial.md"));
    follow_steps(page);
    compare_pictures(page);
    free(page);
    // Every stored picture is on the page, and so has been compared.
    expect(0, "cd '%s' && for f in tutorial/*; do grep -qF \"]($f)\" tutorial.md || exit 1; done",
           project_path("docs"));
    // The finished scene is listed in full. Without its motion, it is what the earlier steps built.
    expect(0, "gnomon render scene.json --device software -o still.png "
              "--set objects.teapot.spin=null --set 'objects.ball.position=[-1.6,0.4,0.9]' && "
              "gnomon diff teapot.png still.png --exact");
    // The files that the page's prose names.
    expect(0, "ls golden/scene.png report/index.html report/scene.heat.png frames/scene_0000.png");
    assert_string_equal(expect(0, "ls frames | wc -l").out, "24\n");
}

// Whether a heading has this anchor. GitHub makes the anchor by lowering the case, changing spaces
// to hyphens, and dropping punctuation other than hyphens and underscores.
static bool heading_has_anchor(const char *heading, const char *anchor) {
    for (const char *c = heading + strspn(heading, "# "); *c && *c != '\n'; c++) {
        const int letter = *c == ' ' ? '-' : tolower((unsigned char)*c);
        if (!isalnum(letter) && letter != '-' && letter != '_') {
            continue;
        }
        if (*anchor != letter) {
            return false;
        }
        anchor++;
    }
    return *anchor == '\0';
}

static bool page_has_anchor(const char *path, const char *anchor) {
    for (const char *line = read_text(path); *line; line = next_outside_code(line)) {
        if (*line == '#' && heading_has_anchor(line, anchor)) {
            return true;
        }
    }
    return false;
}

// `target` is "FILE", "FILE#ANCHOR" or "#ANCHOR", as written in the page at `path`.
static bool link_resolves(const char *path, const char *target) {
    const int folder_length = (int)(strrchr(path, '/') - path);
    const int file_length = (int)strcspn(target, "#");
    const char *file =
        file_length ? text("%.*s/%.*s", folder_length, path, file_length, target) : path;
    return file_exists(file) &&
           (!target[file_length] || page_has_anchor(file, target + file_length + 1));
}

// Prints each broken relative link of a page, and returns how many there are.
static int count_broken_links(const char *path) {
    char *page = read_page(path);
    int broken = 0;
    for (const char *line = page; *line; line = next_outside_code(line)) {
        const char *end = next_line(line);
        for (const char *at = strstr(line, "]("); at && at < end; at = strstr(at + 1, "](")) {
            const char *target = text("%.*s", (int)strcspn(at + 2, ") \n"), at + 2);
            if (!strchr(target, ':') && !link_resolves(path, target)) {
                print_message("%s: broken link to %s\n", path, target);
                broken++;
            }
        }
    }
    free(page);
    return broken;
}

TEST(every_link_in_the_manual_resolves) {
    glob_t pages;
    assert_int_equal(glob(project_path("README.md"), 0, NULL, &pages), 0);
    assert_int_equal(glob(project_path("docs/*.md"), GLOB_APPEND, NULL, &pages), 0);
    int broken = 0;
    for (size_t i = 0; i < pages.gl_pathc; i++) {
        broken += count_broken_links(pages.gl_pathv[i]);
    }
    globfree(&pages);
    assert_int_equal(broken, 0);
}

TEST(broken_links_are_found) {
    write_text("links/other.md", "# The `--set` option, again\n```sh\n# comment\n```\n");
    write_text("links/page.md", "# Top\n"
                                "[good](#top) [good](other.md#the---set-option-again)\n"
                                "[good](other.md) [not relative](https://example.org/a)\n"
                                "```\n[code](absent.md)\n```\n"
                                "[bad](absent.md) [bad](#to) [bad](other.md#comment)\n");
    assert_int_equal(count_broken_links("links/page.md"), 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tutorial_makes_the_pictures_that_it_shows),
        cmocka_unit_test(every_link_in_the_manual_resolves),
        cmocka_unit_test(broken_links_are_found),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
