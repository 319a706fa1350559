// The image: what the translator tells the run-time system about a program. toolchain/native/tables.py writes it.

#ifndef SCHEMEC_IMAGE_H
#define SCHEMEC_IMAGE_H

#include "machine.h"
#include "procedures.h"

// The tables are written before there is a heap, so they hold operands. An operand is a value that is not a pointer,
// or else one of these three, whose tags no value has.
enum { TAG_CONTENTS = 0x07, TAG_CONSTANT = 0x0F, TAG_DATUM = 0x17 };

#define CONTENTS(number) ((Value)(number) << 8 | TAG_CONTENTS) // those of a register
#define CONSTANT(number) ((Value)(number) << 8 | TAG_CONSTANT) // one of the image's `constants`
#define DATUM(number) ((Value)(number) << 8 | TAG_DATUM)       // one of its `data`, while it is being loaded
#define LABEL_AT(number, site) (LABEL(number) | (Value)(site) << 32)

// Some of the image's `operands`, in a row.
typedef struct {
    uint32_t first, count;
} Operands;

// A place in the user's source, with the text that an error report needs already made.
typedef struct {
    const char *file; // NULL for nowhere
    uint32_t line, column;
    const char *quotation; // the lines under an error's message: the source, the caret, and any notebook cell
    const char *excerpt;   // Python's `span.excerpt()`
    SiteNumber after;
} Site;

typedef struct {
    const char *name;
    const char *procedure; // the name of the procedure that starts here, or NULL
    Position position;
    Operands direct_entries; // a number of arguments as a fixnum, and the direct entry for so many, for each of several
    Operands live;           // the numbers of the registers that are live here
    bool is_located;         // whether the instructions of its segment have sites
} LabelEntry;

enum { ROUTINE_PARAMETERS = 6 };

// How the stepper starts a routine of translated code. See translated/routines.h.
typedef struct {
    Operands arguments;
    Operands live; // as for a label
} RoutineEntry;

// A test is an assignment to `flag`. ASSIGN_LABEL makes a label that remembers a site. STOP ends a segment.
typedef enum { STOP, ASSIGN, ASSIGN_LABEL, PERFORM, BRANCH, GOTO, SAVE, RESTORE } InstructionKind;

typedef struct {
    uint8_t kind;
    bool continue_is_live;
    // What its block has done before it, and has yet to count. `peak` is how far the stack was above its top, or -1.
    uint16_t uncounted_instructions, uncounted_pushes;
    int16_t peak;
    uint32_t target;    // the register that it assigns, saves or restores
    uint32_t routine;   // the number of the routine that starts here, or 0
    SiteNumber site;    // the site that it sets, or 0
    SiteNumber written; // where the user wrote it, which is the place of a fault, or 0
    // The inputs of an operation in Scheme come after its procedure, and after whether it is `self-evaluating?`.
    Operands inputs;
    const Primitive *operation;      // if it has a built-in one
    const char *operation_name;      // if it has one in Scheme
    const char *evaluator_operation; // in a user's evaluator, the name of its operation or "". Elsewhere NULL
} InstructionEntry;

// A top-level form, or the controller of a machine.
typedef struct {
    Value entry; // the label at which it starts
    SiteNumber site;
    Operands presets;    // the number of a register and what it starts with, for each of several
    Value printed;       // a string that its macros printed when it was expanded, or #f
    bool checks_streams; // whether the program has defined its own cons-stream or delay by now
    bool is_preparation; // it is a listing that runs before the program, and counts for nothing
} Form;

// The registers of a hand-written machine or a listing, by their numbers.
typedef struct {
    const unsigned *reported;
    size_t reported_count;
    const unsigned *settable;
    size_t settable_count;
    bool runs_scheme, has_eval_dispatch;
} ControllerEntry;

// What one call of `load` runs.
typedef struct {
    SiteNumber call;
    Value error; // why its files cannot be read, or #f
    // Three for each top-level form: a procedure that runs it or else its syntax error, its site, and what it printed.
    Operands forms;
} Load;

typedef enum {
    DATUM_PAIR,           // the car and the cdr
    DATUM_MUTABLE_PAIR,   // the same
    DATUM_SYNTAX,         // the same, and a site
    DATUM_CALL,           // the same
    DATUM_DERIVED_FORM,   // the same
    DATUM_BODY,           // the same, and the lambda's parameters
    DATUM_VECTOR,         // the items
    DATUM_RECORD,         // the type and the fields
    DATUM_FORCED_PROMISE, // the value
    DATUM_PROMISE,        // the thunk
    DATUM_PROCEDURE,      // the entry and the environment
    DATUM_CLOSURE,        // the entry, and the values of its free variables
    DATUM_FRAME,          // parameters that have its names, the enclosing frame, and the values
    DATUM_HASH_TABLE,     // the primitives that make it and add to it, and then each key and its value
    DATUM_RESULT,         // a primitive, and the arguments to apply it to
    DATUM_ERROR,          // the class, the kind, the site and the hints. The text is the message
    DATUM_UNAVAILABLE,    // the name of a library procedure that needs the toolchain
    DATUM_STRING,         // text
    DATUM_BYTEVECTOR,     // text
    DATUM_NUMBER,         // text, in hexadecimal
    DATUM_FLONUM,         // text, which is its eight bytes, the highest first
    DATUM_PARAMETERS,     // `number` is that of a signature
    DATUM_GLOBAL_FRAME,   // `number` says which
    DATUM_PRIMITIVE,
} DatumKind;

// How to make one constant in the heap. The comments above say what its parts are.
typedef struct {
    DatumKind kind;
    Operands parts;
    size_t number; // the length of its text, if it has any
    const char *text;
    const Primitive *primitive;
} Datum;

typedef struct {
    const char *name;
    size_t length;
    bool is_interned;
} SymbolName;

typedef struct {
    unsigned frame;
    Value name, value; // the value is UNBOUND if the program has yet to define it
} GlobalEntry;

typedef struct {
    const Form *forms;
    size_t form_count;
    const ControllerEntry *controller; // NULL for a Scheme program
    const Load *loads;
    size_t load_count;

    const InstructionEntry *instructions;
    const LabelEntry *labels; // the first is DONE
    const RoutineEntry *routines;
    Position (*run_routine)(uint32_t number, const Value *arguments); // it returns where the stepper is to go on
    const Site *sites;
    const Value *operands;
    Value *registers;
    const char *const *register_names;
    size_t register_count;

    const SymbolName *symbols;
    size_t symbol_count;
    Signature *signatures;
    const Datum *data;
    size_t data_count;
    const uint32_t *constant_data; // which of the data each constant is
    Value *constants;
    size_t constant_count;
    const GlobalEntry *global_entries;
    Value *globals; // their cells
    size_t global_count;

    Value call;           // the label `call` of control.rm, or #f if there are no handlers and no operations in Scheme
    const Value *signal;  // the cell of the library's %signal, or NULL
    Value compound_entry; // a label, or #f
    bool has_compiled_code;
    bool has_global_frame;
    bool is_trusted; // whether schemec made all the code
    bool counts;     // whether its code counts instructions, pushes and depth
} Image;

extern const Image image;

// Intern the symbols, make the constants and place the global variables.
void load_image(void);

// Put into the registers what a form starts with, and print what its macros printed.
void preset_registers(const Form *form);

// The value of one of some operands, none of which is CONTENTS or a DATUM.
static inline Value constant_value(Value operand) {
    return (uint8_t)operand == TAG_CONSTANT ? image.constants[operand >> 8] : operand;
}

static inline Value operand_at(Operands operands, size_t index) { return image.operands[operands.first + index]; }

static inline Position position_of(Value label) { return image.labels[label_number(label)].position; }

// Write a string to the console. The operand may also be #f.
void print_constant(Value operand);

// The error of using a library procedure that needs the toolchain.
COLD _Noreturn void fail_unavailable(const char *name);

#endif
