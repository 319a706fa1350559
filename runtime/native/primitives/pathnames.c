// Taking the names of files apart and putting them together, as in MIT Scheme. A string serves for any pathname.
// Nothing here looks at the file system.

#include "text/pathnames.h"
#include "text.h"

// Parts

static Value no_part(void) { return allocate_string(0); }
static Value copy_of_part(Value part) { return substring(part, (Range){0, string_length(part)}); }
static bool starts_at_root(Value text) { return string_length(text) && string_ref(text, 0) == '/'; }

static Value joined_parts(Value one, const char *between, Value other) {
    Text text = {0};
    add_string(&text, one);
    add_text(&text, between);
    add_string(&text, other);
    return text_to_string(&text);
}

static Value file_of_parts(Value name, Value type) { return joined_parts(name, string_length(type) ? "." : "", type); }

static Value make_pathname(Value directory, Value name, Value type) {
    Pathname *path = NEW(Pathname, TYPE_PATHNAME, ALL_TRACED);
    *path = (Pathname){path->header, joined_parts(directory, "", file_of_parts(name, type)), directory, name, type};
    return object_value(path);
}

// A name may start with dots, and a dot at the end starts no type.
Value to_pathname(Value name) {
    if (is_pathname(name))
        return name;
    size_t length = string_length(name), file = length, dot = length;
    for (; file > 0 && string_ref(name, file - 1) != '/'; file--)
        if (dot == length && string_ref(name, file - 1) == '.')
            dot = file - 1;
    Text directory = {0};
    for (size_t i = 0; i < file; i++)
        if (i == 0 || string_ref(name, i) != '/' || string_ref(name, i - 1) != '/')
            add_character(&directory, string_ref(name, i));
    size_t first_letter = file;
    while (first_letter < length && string_ref(name, first_letter) == '.')
        first_letter++;
    bool has_type_part = first_letter < dot && dot + 1 < length;
    return make_pathname(text_to_string(&directory), substring(name, (Range){file, has_type_part ? dot : length}),
                         has_type_part ? substring(name, (Range){dot + 1, length}) : no_part());
}

static const Pathname *parts_of_name(Value name) { return as_pathname(to_pathname(name)); }

// Where a program gives or gets a part, a missing one is #f.

ARGUMENT_TYPE("a string or #f")
bool is_pathname_part(Value value) { return value == FALSE || is_string(value); }

static Value part_for_program(Value part) { return string_length(part) ? copy_of_part(part) : FALSE; }
static Value part_from_program(Value part) { return part == FALSE ? no_part() : copy_of_part(part); }

// Directories as lists: `../lib/` is (relative up "lib").

static bool is_directory_step(Value step) { return is_string(step) || step == intern("up") || step == intern("here"); }

ARGUMENT_TYPE("_DIRECTORY")
bool is_directory_list(Value value) {
    return value == FALSE ||
           (is_pair(value) && (car(value) == intern("absolute") || car(value) == intern("relative")) &&
            is_list_of(cdr(value), is_directory_step));
}

static Value directory_step(Value folder) {
    if (strings_are_equal(folder, make_string("..")))
        return intern("up");
    return strings_are_equal(folder, make_string(".")) ? intern("here") : folder;
}

OPERATION("pathname-directory")
Value op_pathname_directory(Value name) {
    Value directory = parts_of_name(name)->directory;
    if (!string_length(directory))
        return FALSE;
    ValueArray steps = {0};
    for (size_t start = 0, i = 0; i < string_length(directory); i++) {
        if (string_ref(directory, i) != '/')
            continue;
        if (start < i)
            append_value(&steps, directory_step(substring(directory, (Range){start, i})));
        start = i + 1;
    }
    return cons(intern(starts_at_root(directory) ? "absolute" : "relative"), make_list(array_items(steps), NIL));
}

OPERATION("pathname-new-directory")
Value op_with_directory(Value name, Value directory) {
    Text text = {0};
    for (Value rest = directory; is_pair(rest); rest = cdr(rest)) {
        Value step = car(rest);
        if (is_string(step))
            add_string(&text, step);
        else if (rest != directory)
            add_text(&text, step == intern("up") ? ".." : ".");
        add_text(&text, step == intern("relative") ? "" : "/");
    }
    const Pathname *path = parts_of_name(name);
    return make_pathname(text_to_string(&text), path->name, path->type);
}

// The other primitives

OPERATION("%check-file-name")
Value op_check_file_name(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_file_name, "a string or a pathname", NO_FAMILY);
}

OPERATION("pathname?")
bool op_is_pathname(Value value) { return is_pathname(value); }

OPERATION("pathname=?")
bool op_pathnames_equal(Value one, Value other) {
    return strings_are_equal(parts_of_name(one)->text, parts_of_name(other)->text);
}

OPERATION("->pathname")
Value op_to_pathname(Value name) { return to_pathname(name); }

OPERATION("->namestring")
Value op_to_namestring(Value name) { return copy_of_part(parts_of_name(name)->text); }

OPERATION("pathname-name")
Value op_pathname_name(Value name) { return part_for_program(parts_of_name(name)->name); }

OPERATION("pathname-type")
Value op_pathname_type(Value name) { return part_for_program(parts_of_name(name)->type); }

OPERATION("directory-pathname")
Value op_directory_pathname(Value name) { return make_pathname(parts_of_name(name)->directory, no_part(), no_part()); }

OPERATION("directory-namestring")
Value op_directory_namestring(Value name) { return copy_of_part(parts_of_name(name)->directory); }

OPERATION("file-pathname")
Value op_file_pathname(Value name) { return op_with_directory(name, FALSE); }

OPERATION("file-namestring")
Value op_file_namestring(Value name) {
    const Pathname *path = parts_of_name(name);
    return file_of_parts(path->name, path->type);
}

OPERATION("directory-pathname?")
bool op_is_directory_pathname(Value name) { return !string_length(op_file_namestring(name)); }

OPERATION("pathname-as-directory")
Value op_pathname_as_directory(Value name) {
    if (op_is_directory_pathname(name))
        return to_pathname(name);
    return make_pathname(joined_parts(parts_of_name(name)->text, "/", no_part()), no_part(), no_part());
}

OPERATION("directory-pathname-as-file")
Value op_directory_pathname_as_file(Value name) {
    Value text = parts_of_name(name)->text;
    size_t end = string_length(text);
    while (end > 0 && string_ref(text, end - 1) == '/')
        end--;
    return to_pathname(end ? substring(text, (Range){0, end}) : text);
}

OPERATION("pathname-new-name")
Value op_with_name(Value name, Value new_name) {
    const Pathname *path = parts_of_name(name);
    return make_pathname(path->directory, part_from_program(new_name), path->type);
}

OPERATION("pathname-new-type")
Value op_with_type(Value name, Value type) {
    const Pathname *path = parts_of_name(name);
    return make_pathname(path->directory, path->name, part_from_program(type));
}

// A pathname with its missing parts taken from another. A relative directory continues the other's.
OPERATION("%merge-pathnames")
Value op_merge_pathnames(Value name, Value defaults) {
    const Pathname *path = parts_of_name(name), *given = parts_of_name(defaults);
    Value directory = path->directory;
    return make_pathname(starts_at_root(directory) ? directory : joined_parts(given->directory, "", directory),
                         string_length(path->name) ? path->name : given->name,
                         string_length(path->type) ? path->type : given->type);
}

OPERATION("pathname-default-type")
Value op_with_default_type(Value name, Value type) {
    return op_merge_pathnames(name, make_pathname(no_part(), no_part(), part_from_program(type)));
}

// The pathname without the parts that merging it with the defaults would put back.
OPERATION("%enough-pathname")
Value op_enough_pathname(Value name, Value defaults) {
    const Pathname *path = parts_of_name(name), *given = parts_of_name(defaults);
    size_t length = string_length(path->directory), shared = string_length(given->directory);
    if (shared > length || !strings_are_equal(substring(path->directory, (Range){0, shared}), given->directory))
        shared = 0;
    return make_pathname(substring(path->directory, (Range){shared, length}),
                         strings_are_equal(op_file_namestring(name), op_file_namestring(defaults)) ? no_part()
                                                                                                   : path->name,
                         strings_are_equal(path->type, given->type) ? no_part() : path->type);
}
