// The printer: from data to text, as MIT Scheme writes it. This file has the compound values, and atom_printer.c has
// the rest.

#include "text/printer.h"

// A stream's tail if that has been forced, and otherwise ABSENT.
static Value forced_tail(Value stream) { return is_forced(cdr(stream)) ? promise_content(cdr(stream)) : ABSENT; }

Arguments printed_parts(Value compound) {
    if (is_stream_pair(compound))
        return (Arguments){2, pair_fields(cons(car(compound), forced_tail(compound)))};
    if (is_pair(compound))
        return (Arguments){2, pair_fields(compound)};
    if (is_record(compound) && (!type_of_record(compound)->is_struct || is_transparent(compound)))
        return (Arguments){record_size(compound), as_record(compound)->values};
    if (is_record(compound) || is_hash_table(compound))
        return (Arguments){0, NULL};
    return (Arguments){object_words(compound), object_fields(compound)};
}

// Datum labels

// The mark of a value that has a label is UNNUMBERED until it has been printed, and then FIRST_LABEL plus its number.
enum { UNNUMBERED = 1, FIRST_LABEL };

typedef struct {
    Value whole;
    Arguments waiting; // the parts that have not been looked at
} Visit;

// Whether a walk through a value meets no more than so many parts. If so, the value has no cycle.
static bool is_small_tree(Value value, PartsOf *parts_of, size_t *parts_left) {
    Arguments parts = is_compound(value) ? parts_of(value) : (Arguments){0, NULL};
    if (parts.count > *parts_left)
        return false;
    *parts_left -= parts.count;
    for (size_t i = 0; i < parts.count; i++)
        if (!is_small_tree(parts.items[i], parts_of, parts_left))
            return false;
    return true;
}

// This is a depth-first search. A value is in a cycle if it is met again while the search is still inside it.
Marks find_labels(Value root, Labelling labelling, PartsOf *parts_of, size_t most_steps) {
    enum { UNSEEN, INSIDE, LEFT };
    Marks labels = {0}, seen = {0};
    if (!is_compound(root) || (labelling == LABEL_CYCLES && is_small_tree(root, parts_of, &(size_t){1000})))
        return labels;
    size_t depth = 1, capacity = 16;
    Visit *path = scratch(capacity * sizeof(Visit));
    path[0] = (Visit){ABSENT, {1, &root}};
    for (size_t steps = 0; steps < most_steps;) {
        Visit *visit = &path[depth - 1];
        if (!visit->waiting.count) {
            if (--depth == 0)
                break;
            *place_of_mark(&seen, visit->whole) = LEFT;
            steps++;
            continue;
        }
        Value part = *visit->waiting.items++;
        visit->waiting.count--;
        if (!is_compound(part))
            continue;
        size_t *state = place_of_mark(&seen, part);
        if (*state != UNSEEN) {
            if (*state == INSIDE || labelling == LABEL_ALL_SHARING)
                *place_of_mark(&labels, part) = UNNUMBERED;
            continue;
        }
        *state = INSIDE;
        path = room_for_another(path, depth, &capacity, sizeof(Visit));
        Arguments parts = parts_of(part);
        path[depth++] = (Visit){part, {parts.count < most_steps ? parts.count : most_steps, parts.items}};
        steps++;
    }
    return labels;
}

// Print a value's label, if it has one. The result says whether that was a reference, which stands for the whole value.
static bool add_label(Printer *printer, Value compound) {
    size_t mark = mark_of(&printer->labels, compound);
    if (mark >= FIRST_LABEL) {
        add_text(printer->text, formatted("#%zu#", mark - FIRST_LABEL));
    } else if (mark == UNNUMBERED) {
        add_text(printer->text, formatted("#%zu=", printer->label_count));
        *place_of_mark(&printer->labels, compound) = FIRST_LABEL + printer->label_count++;
    }
    return mark >= FIRST_LABEL;
}

// The loop

void print_with(Printer *printer, Value root) {
    Layout *layouts = NULL;
    size_t depth = 0, capacity = 0;
    for (Value part = root; !has_enough(printer->text); part = layouts[depth - 1].next(printer, &layouts[depth - 1])) {
        if (part == ABSENT && depth) {
            add_text(printer->text, layouts[--depth].closer);
        } else if (!is_compound(part)) {
            printer->add_atom(printer, part);
        } else if (!add_label(printer, part)) {
            layouts = room_for_another(layouts, depth, &capacity, sizeof(Layout));
            layouts[depth++] = printer->open(printer, part);
        }
        if (!depth)
            return;
        poll_interrupts();
    }
}

// Layouts

static Value next_in_sequence(Printer *printer, Layout *layout) {
    if (layout->position == layout->parts.count)
        return ABSENT;
    if (layout->position)
        add_text(printer->text, " ");
    return layout->parts.items[layout->position++];
}

Layout open_sequence(Printer *printer, const char *opener, Arguments parts, const char *closer) {
    add_text(printer->text, opener);
    return (Layout){.next = next_in_sequence, .closer = closer, .parts = parts};
}

// Go on to what follows the last element that was printed. After a dot nothing is left but the closing bracket.
static Value next_after(Printer *printer, Layout *layout, Value rest, bool continues) {
    if (layout->position++ == 0)
        return car(layout->whole);
    if (rest == NIL)
        return ABSENT;
    if (continues && !has_label(printer, rest)) {
        add_text(printer->text, " ");
        layout->whole = rest;
        return car(rest);
    }
    *layout = open_sequence(printer, rest == ABSENT ? " ..." : " . ", (Arguments){0, NULL}, layout->closer);
    return rest;
}

Value next_in_chain(Printer *printer, Layout *layout, bool continues) {
    return next_after(printer, layout, cdr(layout->whole), continues);
}

static Value next_in_list(Printer *printer, Layout *layout) {
    return next_in_chain(printer, layout, is_pair(cdr(layout->whole)));
}

// A stream shows the elements that have been forced so far.
static Value next_in_stream(Printer *printer, Layout *layout) {
    Value rest = forced_tail(layout->whole);
    return next_after(printer, layout, rest, is_stream_pair(rest));
}

static Value next_in_record(Printer *printer, Layout *layout) {
    if (layout->position)
        add_text(printer->text, ")");
    if (layout->position == layout->parts.count)
        return ABSENT;
    Value field = vector_items(type_of_record(layout->whole)->fields)[layout->position];
    add_text(printer->text, formatted(" (%s ", symbol_name(field)));
    return layout->parts.items[layout->position++];
}

static Layout open_record(Printer *printer, Value record) {
    const char *name = type_of_record(record)->name;
    name += name[0] == '<';
    size_t length = strlen(name);
    add_text(printer->text, "#[");
    add_bytes(printer->text, name, length - (length && name[length - 1] == '>'));
    return (Layout){.next = next_in_record, .closer = "]", .whole = record, .parts = printed_parts(record)};
}

// One of Racket's structs hides its fields unless it is transparent.
static Layout open_struct(Printer *printer, Value record) {
    const char *name = type_of_record(record)->name;
    Arguments fields = printed_parts(record);
    if (!is_transparent(record))
        return open_sequence(printer, formatted("#<%s", name), fields, ">");
    return open_sequence(printer, formatted("#(struct:%s%s", name, fields.count ? " " : ""), fields, ")");
}

Layout open_mit_layout(Printer *printer, Value compound) {
    if (is_stream_pair(compound)) {
        add_text(printer->text, "{");
        return (Layout){.next = next_in_stream, .closer = "}", .whole = compound};
    }
    if (is_pair(compound)) {
        add_text(printer->text, "(");
        return (Layout){.next = next_in_list, .closer = ")", .whole = compound};
    }
    if (is_record(compound))
        return type_of_record(compound)->is_struct ? open_struct(printer, compound) : open_record(printer, compound);
    if (is_vector(compound))
        return open_sequence(printer, "#(", printed_parts(compound), ")");
    return open_sequence(printer, is_hash_table(compound) ? "#[hash-table]" : "", printed_parts(compound), "");
}

// The ways to print

static Printer mit_printer(Text *text, Value value, Labelling labelling, size_t most_steps) {
    Marks labels = find_labels(value, labelling, printed_parts, most_steps);
    return (Printer){.text = text, .add_atom = add_mit_atom, .open = open_mit_layout, .labels = labels};
}

void add_written(Text *text, Value value) {
    Printer printer = mit_printer(text, value, LABEL_CYCLES, SIZE_MAX);
    print_with(&printer, value);
}

void add_displayed(Text *text, Value value) {
    Printer printer = mit_printer(text, value, LABEL_CYCLES, SIZE_MAX);
    printer.displays = true;
    print_with(&printer, value);
}

void add_written_with_sharing(Text *text, Value value) {
    Printer printer = mit_printer(text, value, LABEL_ALL_SHARING, SIZE_MAX);
    print_with(&printer, value);
}

void add_written_simply(Text *text, Value value) {
    Printer printer = mit_printer(text, value, LABEL_CYCLES, SIZE_MAX);
    if (printer.labels.count)
        fail(KIND_TYPE, type_error_arguments("write-simple", 1, value), "write-simple cannot write circular data: %s",
             brief(value));
    print_with(&printer, value);
}

const char *brief_within(Value value, size_t limit) {
    Text text = {.enough = limit};
    Printer printer = mit_printer(&text, value, LABEL_CYCLES, 4 * limit);
    printer.brief_limit = limit;
    print_with(&printer, value);
    if (bytes_of_characters(text.bytes, text.length, limit) < text.length) {
        text.length = bytes_of_characters(text.bytes, text.length, limit > 3 ? limit - 3 : 0);
        add_text(&text, "...");
    }
    return text_contents(&text);
}

const char *brief(Value value) { return brief_within(value, 80); }
