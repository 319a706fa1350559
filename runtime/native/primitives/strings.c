// Strings, and their conversions to and from other data.

#include "structures.h"
#include "structures/orders.h"
#include "structures/unicode.h"
#include "text.h"

ARGUMENT_TYPE("a list of characters")
bool is_list_of_characters(Value value) { return is_list_of(value, is_char); }

ARGUMENT_TYPE("a list of strings")
bool is_list_of_strings(Value value) { return is_list_of(value, is_string); }

ARGUMENT_TYPE("a character or a string")
bool is_char_or_string(Value value) { return is_char(value) || is_string(value); }

// Put one character, or a space if it is ABSENT, in every place of part of a string.
static Value fill_characters(Value string, Range part, Value fill) {
    uint32_t code_point = fill == ABSENT ? ' ' : char_value(fill);
    if (is_narrow(string) && code_point <= LAST_NARROW_CHARACTER)
        memset(as_string(string)->narrow + part.start, (int)code_point, part.end - part.start);
    else
        for (size_t i = part.start; i < part.end; i++)
            string_set(string, i, code_point);
    return string;
}

// Copy the whole of one string into another, and return the index after it.
static size_t put_string_at(Value target, size_t at, Value source) {
    copy_characters(target, at, source, (Range){0, string_length(source)});
    return at + string_length(source);
}

OPERATION("string?")
bool op_is_string(Value value) { return is_string(value); }

OPERATION("make-string")
Value op_make_string(const char *name, Value length, Value fill) {
    size_t count = checked_length(name, length, LONGEST_STRING, "characters");
    return fill_characters(allocate_string(count), (Range){0, count}, fill);
}

OPERATION("char->string")
Value op_char_to_string(Value character) { return fill_characters(allocate_string(1), (Range){0, 1}, character); }

Value displayed_together(Arguments parts) {
    Text text = {0};
    for (size_t i = 0; i < parts.count; i++)
        add_displayed(&text, parts.items[i]);
    return string_from_utf8(text.bytes, text.length);
}

OPERATION("string")
Value op_string(Arguments parts) {
    return parts.count == 1 && is_char(parts.items[0]) ? op_char_to_string(parts.items[0]) : displayed_together(parts);
}

OPERATION("string-length")
Value op_string_length(Value string) { return FIXNUM(string_length(string)); }

OPERATION("string-null?")
bool op_is_empty_string(Value string) { return string_length(string) == 0; }

OPERATION("string-ref")
Value op_string_ref(Value string, Value index) {
    return make_char(string_ref(string, checked_index("string-ref", 2, index, string_length(string), string)));
}

OPERATION("string-set!")
Value op_string_set(Value string, Value index, Value character) {
    string_set(string, checked_index("string-set!", 2, index, string_length(string), string), char_value(character));
    return UNSPECIFIC;
}

OPERATION("string-fill!")
Value op_string_fill(Value string, Value fill, Value start, Value end) {
    fill_characters(string, checked_range("string-fill!", 3, string_length(string), start, end), fill);
    return UNSPECIFIC;
}

OPERATION("string-copy!")
Value op_string_copy_into(Value target, Value at, Value source, Value start, Value end) {
    Range from = checked_range("string-copy!", 4, string_length(source), start, end);
    Range to = checked_target("string-copy!", string_length(target), at, from.end - from.start);
    copy_characters(target, to.start, source, from);
    return FIXNUM(to.end);
}

// Cutting and joining

OPERATION("substring string-copy")
Value op_substring(const char *name, Value string, Value start, Value end) {
    return substring(string, checked_range(name, 2, string_length(string), start, end));
}

OPERATION("string-head")
Value op_string_head(Value string, Value end) {
    return substring(string, checked_range("string-head", 1, string_length(string), ABSENT, end));
}

OPERATION("string-tail")
Value op_string_tail(Value string, Value start) { return op_substring("string-tail", string, start, ABSENT); }

static size_t total_string_length(Arguments strings) {
    size_t length = 0;
    for (size_t i = 0; i < strings.count; i++)
        length += string_length(strings.items[i]);
    return length;
}

OPERATION("string-append")
Value op_string_append(Arguments strings) {
    size_t length = total_string_length(strings);
    check_room("string-append", (double)length, LONGEST_STRING, "characters");
    Value joined = allocate_string(length);
    for (size_t i = 0, at = 0; i < strings.count; i++)
        at = put_string_at(joined, at, strings.items[i]);
    return joined;
}

OPERATION("string-join")
Value op_string_join(Value list, Value separator) {
    Arguments strings = list_elements(list);
    Value between = is_string(separator) ? separator : op_char_to_string(separator);
    size_t gaps = strings.count ? strings.count - 1 : 0;
    Value joined = allocate_string(total_string_length(strings) + gaps * string_length(between));
    for (size_t i = 0, at = 0; i < strings.count; i++)
        at = put_string_at(joined, i ? put_string_at(joined, at, between) : 0, strings.items[i]);
    return joined;
}

// The parts between separators. With `allow_runs`, the empty ones are left out.
OPERATION("burst-string")
Value op_burst_string(Value string, Value separator, Value allow_runs) {
    ListBuilder parts = {0};
    for (Range part = {0, 0}; part.end <= string_length(string); part.end++) {
        if (part.end < string_length(string) && string_ref(string, part.end) != char_value(separator))
            continue;
        if (part.start < part.end || allow_runs == FALSE)
            add_element(&parts, substring(string, part));
        part.start = part.end + 1;
    }
    return finish_list(&parts, NIL);
}

static Value trimmed_string(Value string, bool at_left, bool at_right) {
    Range part = {0, string_length(string)};
    while (at_left && part.start < part.end && is_space(string_ref(string, part.start)))
        part.start++;
    while (at_right && part.start < part.end && is_space(string_ref(string, part.end - 1)))
        part.end--;
    return substring(string, part);
}

OPERATION("string-trim")
Value op_string_trim(Value string) { return trimmed_string(string, true, true); }

OPERATION("string-trim-left")
Value op_string_trim_left(Value string) { return trimmed_string(string, true, false); }

OPERATION("string-trim-right")
Value op_string_trim_right(Value string) { return trimmed_string(string, false, true); }

// These two pad or cut at one end, to exactly the length.

static size_t shorter_length(Value one, Value other) {
    return string_length(one) < string_length(other) ? string_length(one) : string_length(other);
}

OPERATION("string-pad-left")
Value op_string_pad_left(Value string, Value length, Value fill) {
    Value padded = op_make_string("string-pad-left", length, fill);
    size_t kept = shorter_length(string, padded), end = string_length(string);
    copy_characters(padded, string_length(padded) - kept, string, (Range){end - kept, end});
    return padded;
}

OPERATION("string-pad-right")
Value op_string_pad_right(Value string, Value length, Value fill) {
    Value padded = op_make_string("string-pad-right", length, fill);
    copy_characters(padded, 0, string, (Range){0, shorter_length(string, padded)});
    return padded;
}

OPERATION("string-reverse")
Value op_string_reverse(Value string) {
    size_t length = string_length(string);
    Value reversed = allocate_string(length);
    for (size_t i = 0; i < length; i++)
        string_set(reversed, i, string_ref(string, length - 1 - i));
    return reversed;
}

// Case and order

OPERATION("string-upcase")
Value op_string_upcase(Value string) { return convert_string(&to_upper_case, string); }

OPERATION("string-downcase")
Value op_string_downcase(Value string) { return convert_string(&to_lower_case, string); }

OPERATION("string-foldcase")
Value op_string_foldcase(Value string) { return convert_string(&to_folded_case, string); }

static int compare_folded_strings(Value one, Value other) {
    return compare_strings(op_string_foldcase(one), op_string_foldcase(other));
}

OPERATION("string=?")
bool op_are_equal_strings(Value first, Arguments others) {
    for (size_t i = 0; i < others.count; i++)
        if (!strings_are_equal(first, others.items[i]))
            return false;
    return true;
}

OPERATION("string<? string>? string<=? string>=?")
bool op_compare_strings(const char *name, Value first, Arguments others) {
    return are_in_order(name + strlen("string"), first, others, compare_strings);
}

OPERATION("string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?")
bool op_compare_folded_strings(const char *name, Value first, Arguments others) {
    return are_in_order(name + strlen("string-ci"), first, others, compare_folded_strings);
}

// Searching

// Whether a pattern occurs at an index of a string that has room for it there.
static bool occurs_at(Value pattern, Value string, size_t index) {
    if (is_narrow(pattern) && is_narrow(string))
        return memcmp(as_string(pattern)->narrow, as_string(string)->narrow + index, string_length(pattern)) == 0;
    for (size_t i = 0; i < string_length(pattern); i++)
        if (string_ref(pattern, i) != string_ref(string, index + i))
            return false;
    return true;
}

// Where the first match at or after `start` begins, or #f. Looking at both its ends first rules out most places.
static Value find_pattern(Value pattern, Value string, size_t start) {
    size_t length = string_length(pattern);
    if (length == 0)
        return start <= string_length(string) ? FIXNUM(start) : FALSE;
    uint32_t first = string_ref(pattern, 0), last = string_ref(pattern, length - 1);
    for (size_t i = start; i + length <= string_length(string); i++) {
        if (string_ref(string, i) == first && string_ref(string, i + length - 1) == last) {
            poll_interrupts();
            if (occurs_at(pattern, string, i))
                return FIXNUM(i);
        }
    }
    return FALSE;
}

OPERATION("string-prefix?")
bool op_is_prefix(Value prefix, Value string) {
    return string_length(prefix) <= string_length(string) && occurs_at(prefix, string, 0);
}

OPERATION("string-suffix?")
bool op_is_suffix(Value suffix, Value string) {
    return string_length(suffix) <= string_length(string) &&
           occurs_at(suffix, string, string_length(string) - string_length(suffix));
}

OPERATION("substring?")
bool op_is_substring(Value pattern, Value string) { return find_pattern(pattern, string, 0) != FALSE; }

OPERATION("string-search-forward")
Value op_string_search_forward(Value pattern, Value string, Value start) {
    Range part = checked_range("string-search-forward", 3, string_length(string), start, ABSENT);
    return find_pattern(pattern, string, part.start);
}

// Matches may overlap.
OPERATION("string-search-all")
Value op_string_search_all(Value pattern, Value string) {
    ListBuilder indices = {0};
    for (Value index = find_pattern(pattern, string, 0); index != FALSE;
         index = find_pattern(pattern, string, (size_t)fixnum_value(index) + 1))
        add_element(&indices, index);
    return finish_list(&indices, NIL);
}

// Lists and vectors of characters

OPERATION("string->list")
Value op_string_to_list(Value string, Value start, Value end) {
    Range part = checked_range("string->list", 2, string_length(string), start, end);
    check_room("string->list", (double)(part.end - part.start), LONGEST_LIST, "elements");
    Value list = NIL;
    for (size_t i = part.end; i-- > part.start;)
        list = cons(make_char(string_ref(string, i)), list);
    return list;
}

OPERATION("list->string")
Value op_list_to_string(Value characters) {
    Value string = allocate_string(count_pairs(characters));
    for (size_t i = 0; is_pair(characters); i++, characters = cdr(characters))
        string_set(string, i, char_value(car(characters)));
    return string;
}

OPERATION("%mapped->string")
Value op_mapped_to_string(Value results) {
    for (Value rest = results; is_pair(rest); rest = cdr(rest))
        if (!is_char(car(rest)))
            fail(KIND_OTHER, NIL, "string-map: the procedure must return a character, but it returned %s",
                 brief(car(rest)));
    return op_list_to_string(results);
}

OPERATION("string->vector")
Value op_string_to_vector(Value string, Value start, Value end) {
    Range part = checked_range("string->vector", 2, string_length(string), start, end);
    Value vector = allocate_vector(part.end - part.start);
    for (size_t i = part.start; i < part.end; i++)
        vector_items(vector)[i - part.start] = make_char(string_ref(string, i));
    return vector;
}

OPERATION("vector->string")
Value op_vector_to_string(Value vector, Value start, Value end) {
    Range part = checked_range("vector->string", 2, vector_length(vector), start, end);
    Value string = allocate_string(part.end - part.start);
    for (size_t i = part.start; i < part.end; i++) {
        if (!is_char(vector_items(vector)[i]))
            fail_wrong_type("vector->string", 1, "a vector of characters", vector);
        string_set(string, i - part.start, char_value(vector_items(vector)[i]));
    }
    return string;
}
