// Symbols.

#include "structures.h"
#include "structures/orders.h"
#include "text.h"

OPERATION("symbol?")
bool op_is_symbol(Value value) { return is_symbol(value); }

// The bytes of UTF-8 sort as its code points do.
static int compare_symbol_names(Value one, Value other) {
    size_t length = symbol_length(one), other_length = symbol_length(other);
    int order = memcmp(symbol_name(one), symbol_name(other), length < other_length ? length : other_length);
    return order ? order : (length > other_length) - (length < other_length);
}

OPERATION("symbol<?")
bool op_symbols_ascend(Value first, Value second, Arguments others) {
    return compare_symbol_names(first, second) < 0 && are_in_order("<?", second, others, compare_symbol_names);
}

OPERATION("symbol->string")
Value op_symbol_to_string(Value symbol) { return symbol_to_string(symbol); }

OPERATION("string->symbol intern")
Value op_string_to_symbol(Value name) { return string_to_symbol(name); }

OPERATION("string->uninterned-symbol")
Value op_string_to_uninterned_symbol(Value name) {
    size_t length;
    const char *bytes = string_to_utf8(name, &length);
    return make_uninterned_symbol(bytes, length);
}

OPERATION("symbol-append")
Value op_symbol_append(Arguments symbols) {
    Text name = {0};
    for (size_t i = 0; i < symbols.count; i++)
        add_bytes(&name, symbol_name(symbols.items[i]), symbol_length(symbols.items[i]));
    return intern_bytes(name.bytes, name.length);
}

OPERATION("symbol")
Value op_make_symbol(Arguments parts) { return string_to_symbol(displayed_together(parts)); }

OPERATION("generate-uninterned-symbol gensym")
Value op_generate_uninterned_symbol(Value prefix) {
    static int64_t last_serial;
    Value parts[] = {prefix == ABSENT || prefix == FALSE ? CHARACTER('g') : prefix, make_fixnum(++last_serial)};
    return op_string_to_uninterned_symbol(displayed_together((Arguments){2, parts}));
}
