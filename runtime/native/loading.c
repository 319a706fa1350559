// `load` in an executable. The files were read and compiled when the image was made, so these operations only find
// them there. The prelude's `load` is unchanged, and counts as it does on the other engines.

#include "driver.h"
#include "extents.h"
#include "structures.h"
#include "system_memory.h"

static const Load *current_load(void) {
    for (const Load *each = image.loads; each < image.loads + image.load_count; each++)
        if (are_at_one_place(each->call, machine.site))
            return each;
    fail_unavailable("load");
}

static bool *has_been_run; // for each of the image's loads. It is NULL until one of them has run

static void note_load(const Load *load) {
    if (!has_been_run)
        has_been_run = memset(resize_table(NULL, image.load_count, sizeof(bool)), 0, image.load_count * sizeof(bool));
    has_been_run[load - image.loads] = true;
}

bool has_files_to_load(void) {
    for (size_t i = 0; i < image.load_count; i++)
        if (!has_been_run || !has_been_run[i])
            return true;
    return false;
}

// A form is the position of its operands. The list of forms ends with the extent to go back to when they have run.
OPERATION("%read-program")
Value op_read_program(Value names) {
    (void)names;
    const Load *load = current_load();
    note_load(load);
    if (load->error != FALSE)
        fail_with(constant_value(load->error));
    Value forms = current_extent;
    for (size_t end = load->forms.count; end > 0; end -= 3)
        forms = cons(FIXNUM(load->forms.first + end - 3), forms);
    return forms;
}

OPERATION("%finish-loading?")
bool op_finish_loading(Value forms) {
    if (is_extent(forms))
        current_extent = forms;
    return is_extent(forms);
}

// Whether a value is an element of a list that `%read-program` can give.
static bool is_loaded_form(Value value) {
    for (const Load *each = image.loads; is_fixnum(value) && each < image.loads + image.load_count; each++) {
        size_t offset = (size_t)fixnum_value(value) - each->forms.first;
        if (offset < each->forms.count && offset % 3 == 0)
            return true;
    }
    return false;
}

// The translator also applies this to a list of one syntax error, in place of a top-level form that has that error.
OPERATION("%form->thunk")
Value op_form_to_thunk(Value forms) {
    if (is_condition(car(forms)))
        fail_with(car(forms));
    if (!is_loaded_form(car(forms)))
        fail_unavailable("eval");
    const Value *form = &image.operands[fixnum_value(car(forms))];
    Value thunk = constant_value(form[0]), file = make_string(image.sites[fixnum_value(form[1])].file);
    if (!is_equal(parameter_binding(FILE_BEING_LOADED_KEY, FALSE), file))
        current_extent = extent_with_binding(FILE_BEING_LOADED_KEY, file);
    print_constant(form[2]);
    if (is_condition(thunk))
        fail_with(thunk);
    return thunk;
}
