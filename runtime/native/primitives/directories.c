// The working directory, the file that is being loaded, and what there is in the file system.
//
// The working directory belongs to the program, as on the other engines. The process's own is never changed.

#include "extents.h"
#include "image.h"
#include "settings.h"
#include "text/files.h"
#include "text/pathnames.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

// A working directory is a pair whose car is an absolute path, or is empty if the program has chosen none. A run has
// one, and `with-working-directory-pathname` binds another for a while.
static Value working_directory(void) {
    static Value outermost = FALSE;
    if (outermost == FALSE) {
        add_root(&outermost);
        outermost = list1(make_string(""));
    }
    return parameter_binding(WORKING_DIRECTORY_KEY, outermost);
}

Value path_of(Value name) { return joined_path(car(working_directory()), file_name_text(name)); }

OPERATION("pwd working-directory-pathname")
Value op_working_directory_pathname(void) { return op_pathname_as_directory(absolute_path(car(working_directory()))); }

OPERATION("set-working-directory-pathname! cd")
Value op_set_working_directory(Value name) {
    Value path = absolute_path(path_of(name));
    if (!S_ISDIR(file_mode(system_path(path))))
        fail_with(make_error(FILE_ERROR, KIND_FILE, NIL, "cannot enter %s: there is no such directory",
                             string_to_utf8(path, NULL)));
    set_car(working_directory(), path);
    return op_working_directory_pathname();
}

OPERATION("%extent-with-working-directory")
Value op_extent_with_working_directory(Value name) {
    return extent_with_binding(WORKING_DIRECTORY_KEY, list1(absolute_path(path_of(name))));
}

static SiteNumber running_form_site;

void note_running_form(SiteNumber site) { running_form_site = site; }

// The file whose top-level form is running. Text that is in no file counts as one in the process's directory.
OPERATION("current-load-pathname")
Value op_current_load_pathname(void) {
    const char *file = image.sites[running_form_site].file;
    Value name = parameter_binding(FILE_BEING_LOADED_KEY, make_string(file ? file : "<input>"));
    return to_pathname(absolute_path(name));
}

OPERATION("file-exists?")
bool op_file_exists(Value name) { return file_mode(system_path(path_of(name))) != 0; }

OPERATION("file-directory?")
bool op_is_directory(Value name) { return S_ISDIR(file_mode(system_path(path_of(name)))); }

OPERATION("file-regular?")
bool op_is_regular_file(Value name) { return S_ISREG(file_mode(system_path(path_of(name)))); }

OPERATION("delete-file")
Value op_delete_file(Value name) {
    Value path = path_of(name);
    const char *text = system_path(path);
    if (text)
        before_changing_file(text);
    if (!text || unlink(text) != 0)
        fail_with(file_error("cannot delete", path, text ? errno : ZERO_IN_PATH));
    return UNSPECIFIC;
}
