// The printer's parts, which MIT Scheme's printer and Racket's share.
//
// A compound value is printed by a layout, which hands out its parts one at a time. One loop keeps a stack of the
// layouts that are unfinished. So depth costs no recursion in C, and printing can stop anywhere.

#ifndef SCHEMEC_PRINTER_H
#define SCHEMEC_PRINTER_H

#include "structures.h"
#include "structures/unicode.h"
#include "text.h"
#include "text/marks.h"

typedef struct Printer Printer;
typedef struct Layout Layout;

// Print what comes before a layout's next part, and return that part. After the last one, return ABSENT.
typedef Value NextPart(Printer *printer, Layout *layout);

struct Layout {
    NextPart *next;
    const char *closer;
    Value whole;     // what is being printed. In a list, it is the pair that was reached last
    Arguments parts; // unless it is a list
    size_t position; // how many parts have been handed out
};

struct Printer {
    Text *text;
    void (*add_atom)(Printer *printer, Value atom);
    Layout (*open)(Printer *printer, Value compound); // it prints the opening bracket
    bool displays;                                    // whether strings, characters and symbols are printed bare
    size_t brief_limit;                               // if this is not 0, long atoms are cut short too
    Marks labels;
    size_t label_count; // how many labels have been printed
    Marks constructed;  // the values that Racket's `print` shows as calls
};

static inline bool is_compound(Value value) {
    return is_pair(value) || is_vector(value) || is_record(value) || is_hash_table(value) ||
           has_type(value, TYPE_VALUES);
}

// The values that are printed inside a compound value.
typedef Arguments PartsOf(Value compound);
PartsOf printed_parts;

typedef enum { LABEL_CYCLES, LABEL_ALL_SHARING } Labelling;

// Find the compound values that need a datum label. The search gives up after `most_steps`.
Marks find_labels(Value root, Labelling labelling, PartsOf *parts_of, size_t most_steps);

static inline bool has_label(const Printer *printer, Value value) { return mark_of(&printer->labels, value); }

static inline bool has_enough(const Text *text) {
    return text->enough && text->length / LONGEST_ENCODING > text->enough;
}

void print_with(Printer *printer, Value root);

// Layouts

Layout open_mit_layout(Printer *printer, Value compound);

// Some parts with spaces between them.
Layout open_sequence(Printer *printer, const char *opener, Arguments parts, const char *closer);

// The next part of a list. `continues` says whether the cdr is printed as further elements, and not after a dot.
Value next_in_chain(Printer *printer, Layout *layout, bool continues);

// Atoms

void add_mit_atom(Printer *printer, Value atom);

// The text of a value that has no written form.
const char *opaque_text(Value value);

#endif
