// Which known name a misspelt one was meant to be, as in runtime/data/spelling.py. A name is offered only if the
// difference is of a kind that fingers or memory make. Lengths are counted in bytes, which are characters in most
// names.

#include "structures/unicode.h"
#include "text/files.h"
#include "text/spellings.h"

enum {
    LONG_WORD = 5,      // letters; in a word this long, any one mistake is a slip
    VERY_LONG_WORD = 8, // and in one this long, any two are
};

// The kinds of slip, from the most likely to the least.
typedef enum {
    SLIP_CASE,
    SLIP_PUNCTUATION,
    SLIP_SWAP,
    SLIP_OMISSION,
    SLIP_EDIT,
    SLIP_ORDER,
    SLIP_TWO_EDITS,
    NO_SLIP
} Slip;

const char *in_lower_case(const char *name) {
    return string_to_utf8(convert_string(&to_lower_case, make_string(name)), NULL);
}

static size_t shared_start(const char *one, const char *other) {
    size_t length = 0;
    while (one[length] && one[length] == other[length])
        length++;
    return length;
}

// What is left of two words without the beginning and the end that they share.
typedef struct {
    const char *wrong, *right;
} Difference;

static Difference difference_between(const char *written, const char *meant) {
    size_t start = shared_start(written, meant), one = strlen(written), other = strlen(meant);
    while (one > start && other > start && written[one - 1] == meant[other - 1])
        one--, other--;
    return (Difference){formatted("%.*s", (int)(one - start), written + start),
                        formatted("%.*s", (int)(other - start), meant + start)};
}

// Whether at most so many insertions, deletions, replacements and swaps of neighbours turn one word into another.
static bool is_within_edits(const char *one, const char *other, int edits) {
    size_t start = shared_start(one, other);
    one += start, other += start;
    if (!*one || !*other || edits == 0)
        return strlen(one) + strlen(other) <= (size_t)edits;
    bool may_be_swap = one[0] == other[1] && one[1] == other[0];
    return is_within_edits(one + 1, other, edits - 1) || is_within_edits(one, other + 1, edits - 1) ||
           is_within_edits(one + 1, other + 1, edits - 1) ||
           (may_be_swap && is_within_edits(one + 2, other + 2, edits - 1));
}

static bool is_swap_of_neighbours(const char *written, const char *meant) {
    Difference left = difference_between(written, meant);
    return strlen(left.wrong) == 2 && strcmp(left.right, (char[]){left.wrong[1], left.wrong[0], '\0'}) == 0;
}

// Whether two characters are side by side, in either order, in one of some rows with spaces between them.
static bool are_side_by_side(char one, char other, const char *rows) {
    return one != ' ' && other != ' ' &&
           (strstr(rows, (char[]){one, other, '\0'}) || strstr(rows, (char[]){other, one, '\0'}));
}

// The kind of slip within one word. With context, the name has other words, and those are right.
static Slip slip_in_word(const char *written, const char *meant, bool has_context) {
    size_t one = strlen(written), other = strlen(meant), length = one > other ? one : other;
    if (length < 3 || one > other + 2 || other > one + 2)
        return NO_SLIP;
    if (is_swap_of_neighbours(written, meant))
        return SLIP_SWAP;
    Difference left = difference_between(written, meant);
    char wrong = *left.wrong, right = *left.right;
    bool is_single = strlen(left.wrong) <= 1 && strlen(left.right) <= 1, same_start = *written == *meant;
    if (is_single && wrong && right && are_side_by_side(wrong, right, "1l 0o"))
        return SLIP_EDIT;
    const char *changed = formatted("%s%s", left.wrong, left.right);
    if (!changed[strspn(changed, "0123456789")] && (wrong || !has_context)) // numbered names, such as list1 and list2
        return NO_SLIP;
    if (!is_single) {
        bool is_near =
            length >= VERY_LONG_WORD && shared_start(written, meant) >= 2 && is_within_edits(written, meant, 2);
        return is_near ? SLIP_TWO_EDITS : NO_SLIP;
    }
    if (!wrong) {
        bool is_abbreviation = strchr("aeiou", right) && meant[other - 1] != right; // as lst is
        bool is_likely = length >= LONG_WORD || has_context || (same_start && length > 3 && !is_abbreviation);
        return is_likely ? SLIP_OMISSION : NO_SLIP;
    }
    if (!right) {
        bool is_doubled = strstr(written, (char[]){wrong, wrong, '\0'});
        return other >= LONG_WORD || is_doubled || (same_start && (has_context || length > 4)) ? SLIP_EDIT : NO_SLIP;
    }
    bool is_likely = length >= LONG_WORD || are_side_by_side(wrong, right, "qwertyuiop asdfghjkl zxcvbnm");
    return is_likely && (same_start || length > LONG_WORD) ? SLIP_EDIT : NO_SLIP;
}

// The words of a name, without a final ? or !. An arrow is the word `to`.
typedef struct {
    const char **items;
    size_t count, capacity;
    const char *letters; // all the words together
    bool has_mark, has_arrow;
} NameWords;

static NameWords words_of_name(const char *name) {
    size_t end = strlen(name);
    while (end > 0 && is_among((uint8_t)name[end - 1], "?!"))
        end--;
    NameWords words = {.letters = "", .has_mark = name[end] != '\0'};
    for (const char *rest = formatted("%.*s", (int)end, name); *rest;) {
        bool is_arrow = strncmp(rest, "->", 2) == 0;
        size_t length = is_arrow ? 2 : strcspn(rest, "-_");
        if (length) {
            const char *word = is_arrow ? "to" : formatted("%.*s", (int)length, rest);
            words.items = room_for_another(words.items, words.count, &words.capacity, sizeof word);
            words.items[words.count++] = word;
            words.letters = formatted("%s%s", words.letters, word);
            words.has_arrow |= strcmp(word, "to") == 0;
        }
        rest += length ? length : 1;
    }
    return words;
}

static size_t times_among(const char *word, NameWords words) {
    size_t times = 0;
    for (size_t i = 0; i < words.count; i++)
        times += strcmp(word, words.items[i]) == 0;
    return times;
}

// The kind of slip that turns one name into another. Both are in lower case.
static Slip slip_between(const char *written, const char *meant) {
    size_t length = strlen(meant);
    if (strcmp(written, meant) == 0)
        return SLIP_CASE;
    if (strlen(written) > length + 3 || length > strlen(written) + 3)
        return NO_SLIP;
    NameWords one = words_of_name(written), other = words_of_name(meant);
    if (strlen(other.letters) > 1 && strcmp(one.letters, other.letters) == 0)
        return SLIP_PUNCTUATION;
    if (one.count != other.count) // perhaps a hyphen was mistyped, or changed places with a letter
        return length >= LONG_WORD && is_within_edits(written, meant, 1) ? SLIP_EDIT : NO_SLIP;
    size_t differing = 0, last = 0;
    bool is_reordered = one.count > 1 && !one.has_arrow;
    for (size_t i = 0; i < one.count; i++) {
        is_reordered &= times_among(one.items[i], one) == times_among(one.items[i], other);
        if (strcmp(one.items[i], other.items[i]) != 0)
            differing++, last = i;
    }
    if (is_reordered)
        return SLIP_ORDER;
    if (differing != 1)
        return differing && length >= LONG_WORD && is_swap_of_neighbours(written, meant) ? SLIP_SWAP : NO_SLIP;
    Slip slip = slip_in_word(one.items[last], other.items[last], other.count > 1);
    if (one.has_mark == other.has_mark)
        return slip;
    return slip == SLIP_SWAP || (slip != NO_SLIP && length >= VERY_LONG_WORD + 2) ? SLIP_TWO_EDITS : NO_SLIP;
}

// Of two that are equally likely, the one that starts more like the name is chosen, and then the earlier.
const char *likely_meant(const char *name, const char *const *known, size_t count) {
    const char *written = in_lower_case(name), *best = NULL;
    Slip least = NO_SLIP;
    for (size_t i = 0; i < count; i++) {
        Slip slip = strcmp(name, known[i]) == 0 ? NO_SLIP : slip_between(written, in_lower_case(known[i]));
        if (slip < least || (best && slip == least && shared_start(name, known[i]) > shared_start(name, best))) {
            least = slip;
            best = known[i];
        }
    }
    return best;
}
