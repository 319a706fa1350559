// The values that --set gives to a machine's registers, as in toolchain/notations/inputs.py.

#include "text.h"
#include "top_level.h"

#include <ctype.h>

static Value given_inputs = NIL; // a pair of a register's number and its value for each, the last first

bool takes_inputs(void) { return image.controller || (image.form_count && image.forms[0].is_preparation); }

static size_t settable_count(void) {
    return image.controller ? image.controller->settable_count : image.register_count;
}

static unsigned settable_register(size_t index) {
    return image.controller ? image.controller->settable[index] : (unsigned)index;
}

static _Noreturn void fail_input(const char *message, const char *hint) {
    Value error = make_error(SCHEME_ERROR, KIND_OTHER, NIL, "%s", message);
    add_hint(error, "%s", hint);
    fail_with(error);
}

static unsigned register_named(const char *name) {
    Text known = {0};
    for (size_t i = 0; i < settable_count(); i++) {
        const char *each = image.register_names[settable_register(i)];
        if (strcmp(each, name) == 0)
            return settable_register(i);
        add_text(&known, formatted(" %s", each));
    }
    fail_input(formatted("--set: there is no register %s", name),
               formatted("its registers are:%s", text_contents(&known)));
}

// The text up to `end`, without the spaces round it.
static const char *input_name(const char *start, const char *end) {
    Text name = {0};
    start += strspn(start, " ");
    while (end > start && end[-1] == ' ')
        end--;
    for (; start < end; start++)
        add_bytes(&name, &(char){settings.fold_case ? (char)tolower((unsigned char)*start) : *start}, 1);
    return text_contents(&name);
}

void add_input(void *argument) {
    const char *assignment = argument, *equals = strchr(assignment, '=');
    const char *name = equals ? input_name(assignment, equals) : "";
    if (!*name)
        fail_input(formatted("--set needs REG=DATUM, but has %s", assignment), "for example: --set n=10");

    const char *text = equals + 1 + strspn(equals + 1, " ");
    text += *text == '\''; // a datum is not evaluated, so a quote before it is dropped
    Value data = read_all_data(text, strlen(text));
    if (data == NIL)
        fail_input(formatted("--set %s= has no value", name), formatted("for example: --set %s=10", name));
    if (cdr(data) != NIL)
        fail_input(formatted("--set %s takes one datum, but %s is a second", name, brief(car(cdr(data)))),
                   strchr(text, '=')
                       ? "each register needs a --set of its own, as in --set a=206 --set b=40"
                       : formatted("a list needs parentheses, and the shell needs quotes: --set '%s=(1 2 3)'", name));

    Value input = cons(make_fixnum(register_named(name)), car(data));
    if (given_inputs == NIL)
        add_root(&given_inputs);
    given_inputs = cons(input, given_inputs);
}

void set_inputs(void) {
    Arguments inputs = list_elements(given_inputs);
    for (size_t i = inputs.count; i-- > 0;)
        machine.registers[fixnum_value(car(inputs.items[i]))] = cdr(inputs.items[i]);
    given_inputs = NIL;
}
