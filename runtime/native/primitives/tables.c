// Hash tables, under the names that MIT Scheme and Racket give their procedures.

#include "structures.h"

static bool is_primitive_called(Value value, const char *name) {
    return is_primitive(value) && strcmp(as_primitive(value)->name, name) == 0;
}

static bool is_test_of_contents(Value value) {
    return is_primitive_called(value, "equal?") || is_primitive_called(value, "string=?");
}

ARGUMENT_TYPE("one of eq?, eqv?, char=?, equal?, string=?")
bool is_equivalence(Value value) {
    return is_test_of_contents(value) || is_primitive_called(value, "eq?") || is_primitive_called(value, "eqv?") ||
           is_primitive_called(value, "char=?");
}

OPERATION("%check-table")
Value op_check_table(Value caller, Value position, Arguments arguments) {
    return check_arguments(caller, position, arguments, is_hash_table, "a hash table", NO_FAMILY);
}

OPERATION("hash-table? hash?")
bool op_is_hash_table(Value value) { return is_hash_table(value); }

OPERATION("make-equal-hash-table make-string-hash-table")
Value op_make_equal_hash_table(Value initial_size) {
    (void)initial_size;
    return make_hash_table(true);
}

OPERATION("make-eq-hash-table make-eqv-hash-table make-strong-eq-hash-table make-strong-eqv-hash-table "
          "make-key-weak-eq-hash-table make-key-weak-eqv-hash-table")
Value op_make_eqv_hash_table(Value initial_size) {
    (void)initial_size;
    return make_hash_table(false);
}

OPERATION("make-hash-table")
Value op_make_hash_table(Value equivalence, Value hash_function) {
    (void)hash_function;
    return make_hash_table(equivalence == ABSENT || is_test_of_contents(equivalence));
}

OPERATION("hash-table-set! hash-table/put! hash-set!")
Value op_hash_table_set(Value table, Value key, Value value) {
    table_put(table, key, value);
    return UNSPECIFIC;
}

OPERATION("hash-table-ref/default hash-table/get")
Value op_hash_table_ref_default(Value table, Value key, Value otherwise) { return table_get(table, key, otherwise); }

OPERATION("hash-table-contains? hash-table-exists? hash-has-key?")
bool op_hash_table_contains(Value table, Value key) { return table_get(table, key, ABSENT) != ABSENT; }

OPERATION("hash-table-delete! hash-table/remove! hash-remove!")
Value op_hash_table_delete(Value table, Value key) {
    table_remove(table, key);
    return UNSPECIFIC;
}

OPERATION("hash-table-clear! hash-table/clear! hash-clear!")
Value op_hash_table_clear(Value table) {
    clear_table(table);
    return UNSPECIFIC;
}

OPERATION("hash-table-size hash-table/count hash-count")
Value op_hash_table_size(Value table) { return FIXNUM(as_hash_table(table)->count); }

OPERATION("hash-table-empty? hash-empty?")
bool op_is_hash_table_empty(Value table) { return as_hash_table(table)->count == 0; }

OPERATION("hash-table-copy hash-copy")
Value op_hash_table_copy(Value table, Value is_mutable) {
    (void)is_mutable;
    return copy_table(table);
}

// Of two entries for one key, the first counts, as it does for `assoc`.
OPERATION("alist->hash-table")
Value op_alist_to_hash_table(Value entries, Value equivalence) {
    Value table = op_make_hash_table(equivalence, ABSENT);
    for (; entries != NIL; entries = cdr(entries))
        if (!op_hash_table_contains(table, car(car(entries))))
            table_put(table, car(car(entries)), cdr(car(entries)));
    return table;
}

// A list of what `select` makes of each key and its value.
static Value map_entries(Value table, Value (*select)(Value key, Value value)) {
    ListBuilder results = {0};
    for (const TableEntry *entry = first_entry(table); entry; entry = next_entry(table, entry))
        add_element(&results, select(entry->key, entry->value));
    return finish_list(&results, NIL);
}

static Value just_key(Value key, Value value) { return (void)value, key; }
static Value just_value(Value key, Value value) { return (void)key, value; }

OPERATION("hash-table-keys hash-table/key-list hash-keys")
Value op_hash_table_keys(Value table) { return map_entries(table, just_key); }

OPERATION("hash-table-values hash-table/datum-list hash-values")
Value op_hash_table_values(Value table) { return map_entries(table, just_value); }

OPERATION("hash-table->alist hash->list")
Value op_hash_table_to_alist(Value table) { return map_entries(table, cons); }

// MIT Scheme's one table with two keys. It is kept twice, as a table of rows and as a table of columns.

typedef enum { ROWS, COLUMNS } Axis;

// The table for one row or one column. If there is none yet, it is a new one, which is kept only if it `will_change`.
static Value association_line(Axis axis, Value key, bool will_change) {
    static Value lines[2];
    if (!lines[axis]) {
        lines[axis] = make_hash_table(false);
        add_root(&lines[axis]);
    }
    Value line = table_get(lines[axis], key, FALSE);
    if (line == FALSE) {
        line = make_hash_table(false);
        if (will_change)
            table_put(lines[axis], key, line);
    }
    return line;
}

OPERATION("2d-put!")
Value op_put_2d(Value row, Value column, Value value) {
    table_put(association_line(ROWS, row, true), column, value);
    table_put(association_line(COLUMNS, column, true), row, value);
    return UNSPECIFIC;
}

OPERATION("2d-get")
Value op_get_2d(Value row, Value column) { return table_get(association_line(ROWS, row, false), column, FALSE); }

OPERATION("2d-remove!")
Value op_remove_2d(Value row, Value column) {
    table_remove(association_line(ROWS, row, false), column);
    table_remove(association_line(COLUMNS, column, false), row);
    return UNSPECIFIC;
}

static Value entries_newest_first(Value table) {
    Value entries = NIL;
    for (const TableEntry *entry = first_entry(table); entry; entry = next_entry(table, entry))
        entries = cons(cons(entry->key, entry->value), entries);
    return entries;
}

OPERATION("2d-get-alist-x")
Value op_get_2d_row(Value row) { return entries_newest_first(association_line(ROWS, row, false)); }

OPERATION("2d-get-alist-y")
Value op_get_2d_column(Value column) { return entries_newest_first(association_line(COLUMNS, column, false)); }
