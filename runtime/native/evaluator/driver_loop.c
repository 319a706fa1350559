// The operations of the driver loop in section 5.4.4.

#include "procedures.h"
#include "text.h"

static Value display_between(const char *before, Value value, const char *after) {
    Text text = {0};
    add_text(&text, before);
    add_displayed(&text, value);
    add_text(&text, after);
    console_write(text.bytes, text.length);
    return UNSPECIFIC;
}

OPERATION("prompt-for-input")
Value op_prompt_for_input(Value prompt) { return display_between("\n\n", prompt, "\n"); }

OPERATION("announce-output")
Value op_announce_output(Value heading) { return display_between("\n", heading, "\n"); }

// A procedure is shown without its environment.
OPERATION("user-print")
Value op_user_print(Value value) {
    if (is_compound_procedure(value)) {
        display_between("(compound-procedure ", as_compound(value)->parameters, " ");
        return display_between("", as_compound(value)->body, " <procedure-env>)");
    }
    return display_between("", is_compiled_procedure(value) ? intern("<compiled-procedure>") : value, "");
}

OPERATION("%abandon-evaluation")
Value op_abandon_evaluation(Value reason) {
    console_fresh_line();
    fail(KIND_OTHER, NIL, "the evaluator signalled an error: %s", brief(reason));
}
