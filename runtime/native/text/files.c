// Paths, the errors of the file system, and reading a file through the sandbox.

#include "text/files.h"
#include "settings.h"
#include "text/spellings.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

// Paths

const char *system_path(Value path) {
    size_t length;
    const char *text = string_to_utf8(path, &length);
    return strlen(text) == length ? text : NULL;
}

unsigned file_mode(const char *path) {
    struct stat status;
    return path && stat(path, &status) == 0 ? status.st_mode : 0;
}

Value joined_path(Value directory, Value path) {
    Text text = {0};
    if (!string_length(path) || string_ref(path, 0) != '/')
        add_string(&text, directory);
    if (text.length && text.bytes[text.length - 1] != '/')
        add_text(&text, "/");
    add_string(&text, path);
    return text_to_string(&text);
}

static Value process_directory(void) {
    for (size_t size = 256;; size *= 2) {
        char *path = scratch(size);
        if (getcwd(path, size))
            return make_string(path);
        int problem = errno;
        if (problem != ERANGE)
            fail_with(file_error("cannot find", make_string("the working directory"), problem));
    }
}

Value absolute_path(Value path) {
    size_t length;
    const char *whole = string_to_utf8(joined_path(process_directory(), path), &length);
    Text text = {0};
    add_text(&text, strspn(whole, "/") == 2 ? "//" : "/"); // POSIX lets exactly two slashes mean something else
    size_t root = text.length;
    for (size_t start = 0, end; start < length; start = end + 1) {
        const char *step = whole + start, *slash = memchr(step, '/', length - start);
        end = slash ? (size_t)(slash - whole) : length;
        if (end - start == 2 && memcmp(step, "..", 2) == 0) {
            while (text.length > root && text.bytes[--text.length] != '/')
                continue;
        } else if (end - start > 1 || (end > start && *step != '.')) {
            add_text(&text, text.length > root ? "/" : "");
            add_bytes(&text, step, end - start);
        }
    }
    return text_to_string(&text);
}

// Errors

// A path may have a zero character, so the message cannot be made by printf.
static Value error_about_path(const char *action, Value path, const char *reason) {
    Text message = {0};
    add_text(&message, formatted("%s ", action));
    add_string(&message, path);
    add_text(&message, formatted(": %c%s", (int)ascii_lower((uint8_t)reason[0]), reason + 1));
    Value error = make_error(FILE_ERROR, KIND_FILE, NIL, "%s", action);
    as_condition(error)->message = text_to_string(&message);
    return error;
}

Value file_error(const char *action, Value path, int problem) {
    return error_about_path(action, path, problem == ZERO_IN_PATH ? "embedded null byte" : strerror(problem));
}

// The sandbox
//
// A sandboxed program may read the files that its user has named, and nothing else. Whether a path means one of those
// is decided from its text alone, and the file is then opened by the user's name for it. So the system never sees a
// path that the program has made up. Every other operation on files is refused by its generated checks.

static const char *find_by_path(const char *const *paths, Value wanted) {
    while (paths && *paths && !strings_are_equal(absolute_path(make_string(*paths)), wanted))
        paths++;
    return paths ? *paths : NULL;
}

static Value base_name(Value path) {
    size_t start = string_length(path);
    while (start > 0 && string_ref(path, start - 1) != '/')
        start--;
    return substring(path, (Range){start, string_length(path)});
}

static const char *find_by_name(const char *const *paths, Value wanted) {
    while (paths && *paths && !strings_are_equal(base_name(make_string(*paths)), wanted))
        paths++;
    return paths ? *paths : NULL;
}

// The path by which to open a file for reading. The refusal is the same whether or not there is such a file.
static const char *reachable_path(Value path) {
    if (!settings.sandbox)
        return system_path(path);
    const char *found = find_by_path(settings.readable, absolute_path(path));
    found = found ? found : find_by_path(settings.provided, absolute_path(path));
    found = found ? found : find_by_name(settings.provided, base_name(path));
    if (!found) {
        const char *option = settings.in_python ? "sandbox" : "--sandbox";
        const char *reason = formatted("with %s, a program can read only its own sources", option);
        fail_with(error_about_path("cannot read", path, reason));
    }
    return found;
}

// Reading

enum { BLOCK_BYTES = 1 << 16 };

// The file that is being read. If an interrupt or a limit stops that, it is closed when the next one is opened.
static int descriptor_being_read = -1;

static void stop_reading(void) {
    if (descriptor_being_read >= 0)
        close(descriptor_being_read);
    descriptor_being_read = -1;
}

// Add a file's contents to a text, and stop soon after it is too long for a string. The result is errno's value, or 0.
static int add_file_contents(Text *text, const char *path) {
    stop_reading();
    before_reading_file(path);
    while ((descriptor_being_read = open(path, O_RDONLY)) < 0) {
        if (errno != EINTR)
            return errno;
        poll_interrupts();
    }
    char *block = scratch(BLOCK_BYTES);
    for (ptrdiff_t count = 1; count != 0 && text->length <= LONGEST_STRING; poll_interrupts()) {
        count = read(descriptor_being_read, block, BLOCK_BYTES);
        if (count < 0 && errno != EINTR)
            return errno;
        add_bytes(text, block, count < 0 ? 0 : (size_t)count);
    }
    return 0;
}

Text read_whole_file(Value path) {
    const char *reached = reachable_path(path);
    Text contents = {0};
    int problem = reached ? add_file_contents(&contents, reached) : ZERO_IN_PATH;
    stop_reading();
    if (problem && S_ISDIR(file_mode(reached)))
        fail_with(error_about_path("cannot read", path, "it is a directory"));
    if (problem) {
        Value error = file_error("cannot read", path, problem);
        if (problem == ENOENT && !settings.sandbox)
            hint_at_near_names(error, reached);
        fail_with(error);
    }
    if (contents.length > LONGEST_STRING)
        fail_limit("cannot read %s: it is larger than the limit of %s bytes", string_to_utf8(path, NULL),
                   with_commas(LONGEST_STRING));
    return contents;
}
