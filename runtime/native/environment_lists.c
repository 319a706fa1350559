// Making the views of environments, keeping them up to date, and passing their changes on.

#include "environment_lists.h"
#include "settings.h"
#include "structures.h"
#include "text.h"

// What a pair of a view stands for.
typedef enum {
    ENVIRONMENT_VIEW, // (frame . enclosing environment)
    FRAME_VIEW,       // (variables . values)
    VARIABLES_VIEW,   // a frame's variables, from one position on
    VALUES_VIEW,      // its values
} ViewRole;

// The notes of a view, which follow its car and its cdr. All have the first two.
enum {
    VIEW_ROLE = 2,
    VIEW_ENVIRONMENT,
    VIEW_NAME,          // of a value: its variable. Of a frame: `names_version` as it was when its two lists were made
    VIEW_NEW_VARIABLES, // of a frame: what has been added to one list, and not yet to the other
    VIEW_NEW_VALUES,
};

static Value make_view(ViewRole role, Value environment, Value first, Value rest) {
    Value view = make_annotated_pair(TYPE_VIEW, first, rest, role == FRAME_VIEW ? 5 : 3);
    Value *notes = pair_fields(view);
    notes[VIEW_ROLE] = FIXNUM(role);
    notes[VIEW_ENVIRONMENT] = environment;
    if (role == FRAME_VIEW)
        notes[VIEW_NEW_VARIABLES] = notes[VIEW_NEW_VALUES] = NIL;
    return view;
}

static ViewRole role_of(Value view) { return (ViewRole)fixnum_value(pair_fields(view)[VIEW_ROLE]); }
static Value viewed_environment(Value view) { return pair_fields(view)[VIEW_ENVIRONMENT]; }

// The names of a frame
//
// An operation searches them one by one, so in the global frame the likely ones come first: the program's definitions,
// the latest in front, and then the names that operations have been asked about. The rest of the library follows.

static Value defined_names, wanted_names; // tables, which keep their keys in order. Each is 0 until it is first used

static Value name_table(Value *table) {
    if (!*table) {
        *table = make_hash_table(false);
        add_root(table);
    }
    return *table;
}

void note_global_definition(Value name) { table_put(name_table(&defined_names), name, TRUE); }

static size_t count_likely_names(void) {
    return as_hash_table(name_table(&defined_names))->count + as_hash_table(name_table(&wanted_names))->count;
}

static Value keys_latest_first(Value table) {
    Value keys = NIL;
    for (const TableEntry *entry = first_entry(table); entry; entry = next_entry(table, entry))
        keys = cons(entry->key, keys);
    return keys;
}

static ValueArray global_names(Value frame) {
    Value in_order = make_hash_table(false), wanted = name_table(&wanted_names);
    for (Value rest = keys_latest_first(name_table(&defined_names)); rest != NIL; rest = cdr(rest))
        table_put(in_order, car(rest), TRUE);
    for (const TableEntry *entry = first_entry(wanted); entry; entry = next_entry(wanted, entry))
        table_put(in_order, entry->key, TRUE);
    for (size_t i = 0; i < symbol_count; i++)
        if (own_variable(SYMBOL(i), frame))
            table_put(in_order, SYMBOL(i), TRUE);
    ValueArray names = {0};
    for (const TableEntry *entry = first_entry(in_order); entry; entry = next_entry(in_order, entry))
        if (own_variable(entry->key, frame))
            append_value(&names, entry->key);
    return names;
}

// The parameters come first, then the body's definitions, and then whatever has been added.
static ValueArray local_names(Value frame) {
    ValueArray names = {0};
    for (size_t i = 0; i < scope_of(frame)->size; i++)
        append_value(&names, scope_of(frame)->names[i]);
    Arguments gained = list_elements(gained_bindings(frame));
    for (size_t i = gained.count; i-- > 0;)
        if (is_symbol(car(gained.items[i])))
            append_value(&names, car(gained.items[i]));
    return names;
}

// A number that changes whenever a frame's names, or their order, may have.
static Value names_version(Value frame) {
    return FIXNUM(is_global_frame(frame) ? count_likely_names() : count_pairs(gained_bindings(frame)));
}

// Keeping a view up to date

// A variable that has no value yet holds the symbol that the book uses for that.
static Value shown_value(Value name, Value frame) {
    Value value = *own_variable(name, frame);
    return value == UNASSIGNED ? intern("*unassigned*") : value;
}

static void make_both_lists(Value frame_view) {
    Value frame = viewed_environment(frame_view), variables = NIL, values = NIL;
    ValueArray names = is_global_frame(frame) ? global_names(frame) : local_names(frame);
    while (names.count) {
        Value name = names.items[--names.count];
        variables = make_view(VARIABLES_VIEW, frame, name, variables);
        values = make_view(VALUES_VIEW, frame, shown_value(name, frame), values);
        pair_fields(values)[VIEW_NAME] = name;
    }
    set_car(frame_view, variables);
    set_cdr(frame_view, values);
    pair_fields(frame_view)[VIEW_NAME] = names_version(frame);
}

// Copying all the library's values would take too long. One that an operation is asked about becomes a likely name.
static void refresh_frame(Value frame_view) {
    Value frame = viewed_environment(frame_view);
    if (pair_fields(frame_view)[VIEW_NAME] != names_version(frame)) {
        make_both_lists(frame_view);
        return;
    }
    size_t left = is_global_frame(frame) ? count_likely_names() : SIZE_MAX;
    for (Value values = cdr(frame_view); values != NIL && left > 0; values = cdr(values), left--)
        set_car(values, shown_value(pair_fields(values)[VIEW_NAME], frame));
}

static Value global_views[GLOBAL_FRAMES]; // 0 for a frame that has none

// A local frame keeps its view among the bindings that it has gained, under a key that is no name.
#define VIEW_KEY FALSE

static Value existing_view(Value frame) {
    if (is_global_frame(frame))
        return global_views[scope_of(frame)->globals];
    Value *place = gained_place(VIEW_KEY, frame);
    return place ? *place : 0;
}

// Its frames are empty until they are refreshed.
Value view_of_environment(Value environment) {
    ValueArray unseen = {0};
    Value view = NIL;
    for (Value frame = environment; frame != FALSE && view == NIL; frame = as_frame(frame)->enclosing) {
        if (existing_view(frame))
            view = existing_view(frame);
        else
            append_value(&unseen, frame);
    }
    while (unseen.count) {
        Value frame = unseen.items[--unseen.count];
        view = make_view(ENVIRONMENT_VIEW, frame, make_view(FRAME_VIEW, frame, NIL, NIL), view);
        if (is_global_frame(frame)) {
            global_views[scope_of(frame)->globals] = view;
            add_root(&global_views[scope_of(frame)->globals]);
        } else {
            gain_binding(VIEW_KEY, view, frame);
        }
    }
    return view;
}

// The global frames are always refreshed, since an operation may have them in a variable or behind frames of its own.
Value arguments_for_scheme(Arguments inputs) {
    Value arguments = NIL;
    bool has_pair = false;
    for (size_t i = inputs.count; i-- > 0;) {
        Value input = is_frame(inputs.items[i]) ? view_of_environment(inputs.items[i]) : inputs.items[i];
        if (is_view(input) && role_of(input) == ENVIRONMENT_VIEW)
            for (Value rest = input; cdr(rest) != NIL; rest = cdr(rest))
                refresh_frame(car(rest));
        has_pair |= is_pair(input);
        arguments = cons(input, arguments);
    }
    for (Globals globals = 0; globals < GLOBAL_FRAMES; globals++) {
        if (!global_views[globals])
            continue;
        for (size_t i = 0; has_pair && i < inputs.count; i++)
            if (is_symbol(inputs.items[i]) && own_variable(inputs.items[i], global_frame(globals)))
                table_put(name_table(&wanted_names), inputs.items[i], TRUE);
        refresh_frame(car(global_views[globals]));
    }
    return arguments;
}

Value value_for_machine(Value value) {
    if (!is_view(value))
        return value;
    if (role_of(value) == ENVIRONMENT_VIEW)
        return viewed_environment(value);
    prefer_fast_engine(); // there a part of a view stays up to date while the controller holds it
    return value;
}

// Changes

static _Noreturn void refuse_change(void) {
    Value error = make_error(SCHEME_ERROR, KIND_OTHER, NIL,
                             "a built-in environment can have its values changed and variables added, "
                             "but cannot be changed like this");
    add_hint(error,
             "for environments that are lists throughout, define extend-environment and the-global-environment too");
    fail_with(error);
}

// Assign a variable of a frame, or add it if there is none.
static void bind_in_frame(Value name, Value value, Value frame) {
    Value *place = own_variable(name, frame);
    if (place)
        store(place, value);
    else
        op_define_variable(name, value, frame);
    Value frame_view = car(existing_view(frame));
    if (!place)
        pair_fields(frame_view)[VIEW_NAME] = FALSE;
    refresh_frame(frame_view);
}

static Value pop_note(Value *note) {
    Value first = car(*note);
    store(note, cdr(*note));
    return first;
}

// Replace a part of one of a frame's two lists by the same with more in front. A binding is made once both have more.
static void lengthen_list(Value frame, ViewRole list, Value old, Value longer) {
    Value *notes = pair_fields(car(existing_view(frame)));
    Value *note = &notes[list == VALUES_VIEW ? VIEW_NEW_VALUES : VIEW_NEW_VARIABLES], added = *note;
    if (longer != old && !is_list(longer))
        refuse_change();
    for (; longer != old; longer = cdr(longer)) {
        if (!is_pair(longer) || (is_view(longer) && role_of(longer) >= VARIABLES_VIEW))
            refuse_change();
        added = cons(car(longer), added);
    }
    store(note, added);
    while (notes[VIEW_NEW_VARIABLES] != NIL && notes[VIEW_NEW_VALUES] != NIL) {
        Value name = pop_note(&notes[VIEW_NEW_VARIABLES]), value = pop_note(&notes[VIEW_NEW_VALUES]);
        if (!is_symbol(name))
            fail(KIND_OTHER, NIL, "a variable of a frame must be a symbol, but it is %s", brief(name));
        bind_in_frame(name, value, frame);
    }
}

void change_view_car(Value view, Value value) {
    if (role_of(view) == FRAME_VIEW) {
        lengthen_list(viewed_environment(view), VARIABLES_VIEW, car(view), value);
    } else if (role_of(view) == VALUES_VIEW) {
        bind_in_frame(pair_fields(view)[VIEW_NAME], value, viewed_environment(view));
        set_car(view, value);
    } else {
        refuse_change();
    }
}

void change_view_cdr(Value view, Value value) {
    if (role_of(view) == ENVIRONMENT_VIEW)
        refuse_change();
    lengthen_list(viewed_environment(view), role_of(view) == FRAME_VIEW ? VALUES_VIEW : role_of(view), cdr(view),
                  value);
}
