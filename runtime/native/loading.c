// `load` in an executable. The files were read and compiled when the image was made, so these operations only find
// them there. The prelude's `load` is unchanged, and counts as it does on the other engines.

#include "image.h"
#include "structures.h"

static bool is_same_place(const Site *one, const Site *other) {
    return one->line == other->line && one->column == other->column && other->file &&
           strcmp(one->file, other->file) == 0;
}

static const LoadedFile *find_loaded_file(Value name) {
    const char *text = is_string(name) ? string_to_utf8(name, NULL) : "";
    for (const LoadedFile *each = image.loaded_files; each < image.loaded_files + image.loaded_file_count; each++)
        if (is_same_place(&image.sites[each->call], &image.sites[machine.site]) && strcmp(each->name, text) == 0)
            return each;
    fail_unavailable("load");
}

// A form is the position of its operands. The list of forms ends with the extent to go back to when they have run.
OPERATION("%read-program")
Value op_read_program(Value names) {
    Arguments all = list_elements(is_pair(names) ? names : list1(names));
    ValueArray forms = {0};
    for (size_t i = 0; i < all.count; i++) {
        const LoadedFile *file = find_loaded_file(all.items[i]);
        if (file->error != FALSE)
            fail_with(constant_value(file->error));
        for (size_t j = 0; j < file->forms.count; j += 3)
            append_value(&forms, FIXNUM(file->forms.first + j));
    }
    return make_list(array_items(forms), current_extent);
}

// The translator also applies this to a list of one syntax error, in place of a top-level form that has that error.
OPERATION("%form->thunk")
Value op_form_to_thunk(Value forms) {
    if (is_pair(forms) && is_condition(car(forms)))
        fail_with(car(forms));
    if (!image.loaded_file_count)
        fail_unavailable("eval");
    const Value *form = &image.operands[fixnum_value(car(forms))];
    Value thunk = constant_value(form[0]), file = make_string(image.sites[fixnum_value(form[1])].file);
    Value key = intern("current-load-pathname");
    if (!is_equal(parameter_binding(key, FALSE), file))
        current_extent = extent_with_binding(key, file);
    print_constant(form[2]);
    if (is_condition(thunk))
        fail_with(thunk);
    return thunk;
}
