// Making again the rarer values that the definitions of operations have left behind. An image names one of these
// primitives and its arguments in the place of such a value. toolchain/native/recipes.py chooses them.

#include "environment_lists.h"
#include "primitives/random.h"
#include "structures.h"
#include "text/ports.h"

#define LINKED_PRIMITIVE(name, count)                                                                                  \
    static Value name(const Value *arguments);                                                                         \
    static Value name##_code(const Primitive *self, size_t given, const Value *arguments) {                            \
        (void)self, (void)given;                                                                                       \
        return name(arguments);                                                                                        \
    }                                                                                                                  \
    const Primitive primitive_##name = BUILT_IN_PRIMITIVE(#name, name##_code, count, count);                           \
    static Value name(const Value *arguments)

// Environments as lists

LINKED_PRIMITIVE(linked_view, 1) { return view_of_environment(arguments[0]); }

static Value apply_on_lists(const Primitive *self, size_t count, const Value *arguments) {
    ValueArray inputs = {0};
    for (size_t i = 0; i < count; i++)
        append_value(&inputs, value_for_machine(arguments[i]));
    Value result = call_primitive(self->data, count, inputs.items);
    return is_frame(result) ? car(arguments_for_scheme((Arguments){1, &result})) : result;
}

// A built-in operation as a procedure that takes and gives environments as lists.
LINKED_PRIMITIVE(linked_on_lists, 1) {
    return make_primitive(intern(procedure_name(arguments[0])), apply_on_lists, 0, ANY_NUMBER, arguments[0]);
}

static Value first_argument(const Primitive *self, size_t count, const Value *arguments) {
    (void)self, (void)count;
    return arguments[0];
}

// A procedure of some name that returns its argument.
LINKED_PRIMITIVE(linked_identity, 1) { return make_primitive(arguments[0], first_argument, 1, 1, FALSE); }

// Racket's built-in structs. The argument says whether it is the type of boxes.

LINKED_PRIMITIVE(linked_struct_type, 1) { return object_value(arguments[0] == TRUE ? &box_type : &lazy_stream_type); }

// Random numbers. The arguments say whether it is the run's own generator, its words, and how many have been drawn.

LINKED_PRIMITIVE(linked_generator, 3) {
    Value state = arguments[0] == TRUE ? FALSE : op_make_random_state(FALSE);
    Twister *twister = twister_of(state);
    memcpy(twister->words, bytevector_bytes(arguments[1]), sizeof twister->words);
    twister->used = (size_t)fixnum_value(arguments[2]);
    return state;
}

// Ports

// The argument is the primitive that gives the port, such as `current-output-port`.
LINKED_PRIMITIVE(linked_console, 1) {
    open_ports();
    return call_primitive(arguments[0], 0, NULL);
}

static PortMode port_mode(Value is_binary) { return is_binary == TRUE ? BINARY : TEXTUAL; }

// Its name, whether it is binary, whether it is open, its text, and how much of that has been read.
LINKED_PRIMITIVE(linked_input_port, 5) {
    Port *port = as_port(open_memory_input(arguments[0], arguments[3], port_mode(arguments[1])));
    port->is_open = arguments[2] == TRUE;
    port->position = (size_t)fixnum_value(arguments[4]);
    return object_value(port);
}

// The same three, the bytes that have been written, and `memory`, or for a file `replace` or `append`.
LINKED_PRIMITIVE(linked_output_port, 5) {
    Value name = arguments[0], written = arguments[3], way = arguments[4];
    bool is_open = arguments[2] == TRUE, is_file = way != intern("memory");
    PortMode mode = port_mode(arguments[1]);
    Value port = is_file && is_open ? open_file_output(name, mode, way == intern("append"))
                                    : make_port(is_file ? FILE_OUTPUT : MEMORY_OUTPUT, mode, name);
    port_write(as_port(port), (const char *)bytevector_bytes(written), bytevector_length(written));
    as_port(port)->is_open = is_open;
    return port;
}
