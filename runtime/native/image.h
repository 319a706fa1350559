// The image: what the translator tells the run-time system about a program.

#ifndef SCHEMEC_IMAGE_H
#define SCHEMEC_IMAGE_H

#include "machine.h"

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
    Group *group;          // NULL if going here stops the machine
    uint32_t address;      // two labels of one instruction have the same
    int direct_count;      // with how many arguments the label `direct_entry` is this one's direct entry, or -1
    Value direct_entry;
} LabelEntry;

// An instruction that can fail.
typedef struct {
    SiteNumber site;    // the site that it sets, or 0
    SiteNumber written; // where the user wrote it, which is the place of a fault, or 0
    bool continue_is_live;
} InstructionEntry;

// A top-level form, or the controller of a machine.
typedef struct {
    Value entry;             // the label at which it starts
    const Value *expression; // the constant to put in `exp`, or NULL
    SiteNumber site;
    bool is_library; // it runs in the library's global frame, and counts for nothing
} Form;

typedef struct {
    // Intern the symbols, make the constants, place the global variables, and pass them all to `add_roots`.
    void (*load)(void);
    const Site *sites;
    const LabelEntry *labels; // the first is DONE
    const InstructionEntry *instructions;
    const Form *forms;
    size_t form_count;
    Value *registers;
    const char *const *register_names;
    size_t register_count;
    Value call;           // the label `call` of control.rm, or #f
    const Value *signal;  // the cell of the library's %signal, or NULL
    Value compound_entry; // a label, or #f
    bool has_compiled_code;
    bool has_global_frame;
    bool counts; // whether its code counts instructions, pushes and depth
} Image;

extern const Image image;

#endif
