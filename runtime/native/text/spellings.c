// The names of characters, the escapes in strings, and the abbreviations of quotation.

#include "text/spellings.h"

const CharacterName character_names[] = {
    {"alarm", '\a'}, {"backspace", '\b'}, {"delete", 0x7F}, {"escape", 0x1B}, {"newline", '\n'},
    {"null", '\0'},  {"return", '\r'},    {"space", ' '},   {"tab", '\t'},    {NULL, 0},
};

const char *name_of_character(const CharacterName *names, uint32_t character) {
    while (names->name && names->character != character)
        names++;
    return names->name;
}

static const char escape_letters[] = "abtnrfve", escaped_characters[] = "\a\b\t\n\r\f\v\033";

static char counterpart(uint32_t character, const char *from, const char *to) {
    return is_among(character, from) ? to[strchr(from, (int)character) - from] : '\0';
}

char escape_letter(uint32_t character) { return counterpart(character, escaped_characters, escape_letters); }
char escaped_character(uint32_t letter) { return counterpart(letter, escape_letters, escaped_characters); }

static const LookAlike look_alikes[] = {
    {0x00B4, 0x00B4, "an acute accent", "'"},
    {0x2010, 0x2011, "a typographic hyphen", "-"},
    {0x2012, 0x2014, "a typographic dash", "-"},
    {0x2018, 0x201B, "a curly quote", "'"},
    {0x201C, 0x201F, "a curly double quote", "\""},
    {0x2212, 0x2212, "a typographic minus sign", "-"},
    {0x2217, 0x2217, "a typographic asterisk", "*"},
    {0xFB00, 0xFB00, "a ligature", "ff"},
    {0xFB01, 0xFB01, "a ligature", "fi"},
    {0xFB02, 0xFB02, "a ligature", "fl"},
    {0xFF08, 0xFF08, "a full-width parenthesis", "("},
    {0xFF09, 0xFF09, "a full-width parenthesis", ")"},
    {0xFF1B, 0xFF1B, "a full-width semicolon", ";"},
};

const LookAlike *find_look_alike(uint32_t character) {
    for (size_t i = 0; i < sizeof look_alikes / sizeof *look_alikes && look_alikes[i].first <= character; i++)
        if (character <= look_alikes[i].last)
            return &look_alikes[i];
    return NULL;
}

static const struct {
    const char *prefix, *keyword;
} abbreviations[] = {{"'", "quote"}, {"`", "quasiquote"}, {",", "unquote"}, {",@", "unquote-splicing"}};

const char *quotation_prefix(Value form) {
    if (!is_pair(form) || !is_symbol(car(form)) || !is_pair(cdr(form)) || cdr(cdr(form)) != NIL)
        return NULL;
    for (size_t i = 0; i < sizeof abbreviations / sizeof *abbreviations; i++)
        if (symbol_is_named(car(form), abbreviations[i].keyword))
            return abbreviations[i].prefix;
    return NULL;
}

Value abbreviated_keyword(const char *prefix) {
    size_t i = 0;
    while (strcmp(abbreviations[i].prefix, prefix) != 0)
        i++;
    return intern(abbreviations[i].keyword);
}
