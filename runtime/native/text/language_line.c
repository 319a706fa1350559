// The #lang line at the top of a file. `read` checks it and passes over it, so that a program can read a program.

#include "text/reader.h"

static const char *const language_names[] = {"sicp",   "planet neil/sicp", "racket", "racket/base",
                                             "scheme", "scheme/base",      "r5rs",   NULL};

static size_t skip_blanks(const Port *port, size_t position) {
    while (is_among(character_in(port, position), " \t") || character_in(port, position) == 0xA0)
        position++;
    return position;
}

// The word after some blanks. It is empty if there are no blanks, or no word.
static Range word_after(const Port *port, size_t position) {
    Range word = {skip_blanks(port, position), skip_blanks(port, position)};
    while (word.start > position && word.end < port->length && !is_space(character_in(port, word.end)) &&
           !is_among(character_in(port, word.end), ";()"))
        word.end++;
    return word;
}

// Whether a word is the one package from PLaneT that is supported. It may have a version.
static bool is_sicp_package(const Port *port, Range word) {
    size_t end = word.start + strlen("neil/sicp");
    bool has_version = character_in(port, end) == ':' && end + 1 < word.end;
    return has_text_at(port, word.start, "neil/sicp") &&
           word.end == (has_version ? skip_characters(port, end, "0123456789:=") : end);
}

size_t skip_language(Port *port, Range directive) {
    Range name = word_after(port, directive.end), package = word_after(port, name.end);
    if (name.start == name.end)
        fail_with(reading_error(port, directive, "#lang needs the name of a language, as in #lang sicp"));
    const char *text = span_text(port, name);
    if (strcmp(text, "planet") == 0 && package.start < package.end) {
        if (is_sicp_package(port, package))
            return package.end;
        name.end = package.end;
    }
    Text known = {0};
    for (const char *const *each = language_names; *each; each++) {
        if (name.end - name.start == strlen(*each) && has_text_at(port, name.start, *each)) {
            port->fold_case |= strcmp(*each, "r5rs") == 0;
            return name.end;
        }
        add_text(&known, formatted("%s%s", known.length ? ", " : "", *each));
    }
    Value error = reading_error(port, name, "#lang %s is not supported", span_text(port, name));
    add_hint(error, "the languages are %s", text_contents(&known));
    fail_with_hint(error, "without a #lang line, a file is read as MIT Scheme");
}
