// The encodings of data files. A file is UTF-8, unless it is not valid as that and a byte-order mark or a `; coding:`
// line names another encoding. Each function here returns a string, or #f if the bytes are not in its encoding.

#include "settings.h"
#include "structures/unicode.h"
#include "text/files.h"
#include "text/spellings.h"

#ifdef __linux__ // elsewhere iconv is not a part of the C library
#include <iconv.h>
#endif

static uint32_t code_unit(const uint8_t *bytes, size_t width, bool is_big_endian) {
    uint32_t unit = 0;
    for (size_t i = 0; i < width; i++)
        unit = unit << 8 | bytes[is_big_endian ? i : width - 1 - i];
    return unit;
}

// UTF-16 or UTF-32, after a byte-order mark. In UTF-16 two surrogates make one character.
static Value decode_wide(const uint8_t *bytes, size_t length, size_t width, bool is_big_endian) {
    if (length < width || length % width || code_unit(bytes, width, is_big_endian) != 0xFEFF)
        return FALSE;
    Text text = {0};
    for (size_t i = width; i < length; i += width) {
        uint32_t character = code_unit(bytes + i, width, is_big_endian);
        uint32_t next = width == 2 && i + width < length ? code_unit(bytes + i + width, width, is_big_endian) : 0;
        if (character >> 10 == 0xD800 >> 10 && next >> 10 == 0xDC00 >> 10) {
            character = 0x10000 + ((character & 0x3FF) << 10 | (next & 0x3FF));
            i += width;
        }
        if (is_surrogate(character) || character > 0x10FFFF)
            return FALSE;
        add_character(&text, character);
    }
    return text_to_string(&text);
}

typedef enum { PLAIN_ASCII, LATIN_1, WINDOWS_1252 } CodePage;

// Windows has these where Latin-1 has control characters, from 0x80 on. A 0 is a byte with no meaning.
static const uint16_t windows_characters[32] = {
    0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0,      0x017D, 0,      0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178,
};

static Value decode_code_page(const uint8_t *bytes, size_t length, CodePage page) {
    Value string = allocate_string(length);
    memcpy(as_string(string)->narrow, bytes, length);
    for (size_t i = 0; i < length; i++) {
        if (page == PLAIN_ASCII && bytes[i] >= 0x80)
            string_set(string, i, UNDECODED_BYTES + bytes[i]);
        if (page == WINDOWS_1252 && 0x80 <= bytes[i] && bytes[i] < 0xA0) {
            if (!windows_characters[bytes[i] - 0x80])
                return FALSE;
            string_set(string, i, windows_characters[bytes[i] - 0x80]);
        }
    }
    return string;
}

// Emacs adds the kind of line end to an encoding's name.
static const char *without_line_end(const char *name) {
    const char *last = strrchr(name, '-');
    bool has_line_end = last && strstr("-unix -dos -mac ", formatted("%s ", last));
    return has_line_end ? formatted("%.*s", (int)(last - name), name) : name;
}

// The name after `coding:` in a comment on one of the first two lines, in lower case and with hyphens.
static const char *declared_encoding(const char *bytes, size_t length) {
    const char *line = formatted("%.*s", length < 1000 ? (int)length : 1000, bytes);
    for (int number = 1; number <= 2; number++) {
        const char *end = line + strcspn(line, "\r\n"), *word = strstr(line, "coding");
        while (word && word[6] != ':' && word[6] != '=')
            word = strstr(word + 1, "coding");
        if (line[strspn(line, " \t")] == ';' && word && word < end) {
            Text name = {0};
            for (word += 7 + strspn(word + 7, " \t"); is_word_character((uint8_t)*word) || *word == '-'; word++)
                add_character(&name, *word == '_' ? '-' : ascii_lower((uint8_t)*word));
            return without_line_end(text_contents(&name));
        }
        line = end + (*end == '\r');
        line += *line == '\n';
    }
    return "";
}

// `names` has a space before and after each. Hyphens do not count.
static bool is_encoding_among(const char *name, const char *names) {
    Text word = {0};
    for (; *name; name++)
        add_bytes(&word, name, *name != '-');
    return strstr(names, formatted(" %s ", text_contents(&word)));
}

// Any other encoding that the C library knows. None takes more than four bytes of UTF-8 for each of its own.
static Value decode_with_iconv(const char *bytes, size_t length, const char *name) {
#ifdef __linux__
    size_t room = 4 * length;
    char *input = (char *)bytes, *start = scratch(room), *end = start;
    // The C library's Shift JIS has a yen sign where everyone else has a backslash.
    iconv_t converter = iconv_open("UTF-8", is_encoding_among(name, " shiftjis sjis ") ? "CP932" : name);
    if (converter == (iconv_t)-1)
        return FALSE;
    bool is_valid = iconv(converter, &input, &length, &end, &room) != (size_t)-1 &&
                    iconv(converter, NULL, NULL, &end, &room) != (size_t)-1;
    iconv_close(converter);
    return is_valid ? string_from_utf8(start, (size_t)(end - start)) : FALSE;
#else
    (void)bytes, (void)length, (void)name;
    return FALSE;
#endif
}

static Value decode_as_declared(const char *bytes, size_t length) {
    const char *name = declared_encoding(bytes, length);
    if (is_encoding_among(name, " latin1 latin l1 iso88591 "))
        return decode_code_page((const uint8_t *)bytes, length, LATIN_1);
    if (is_encoding_among(name, " cp1252 windows1252 "))
        return decode_code_page((const uint8_t *)bytes, length, WINDOWS_1252);
    if (!*name)
        return FALSE;
    prefer_fast_engine(); // Python's encodings are not quite the C library's
    return decode_with_iconv(bytes, length, name);
}

Value decode_data(const char *bytes, size_t length) {
    Value string = FALSE;
    for (size_t i = 0; i < 4 && string == FALSE; i++) // UTF-32 is first, because its mark can start with UTF-16's
        string = decode_wide((const uint8_t *)bytes, length, i < 2 ? 4 : 2, i % 2);
    if (string != FALSE)
        return string;
    size_t stray = 0, beyond_ascii = 0;
    for (size_t position = 0; position < length;) {
        uint32_t each = decode_utf8(bytes, length, &position);
        stray += is_surrogate(each);
        beyond_ascii += each >= 0x80 && !is_surrogate(each);
    }
    if (stray && (string = decode_as_declared(bytes, length)) != FALSE)
        return string;
    // UTF-8 with a few stray bytes is still UTF-8. In a code page, what happens to be valid UTF-8 means something else.
    bool is_utf8 = !stray || beyond_ascii > 2 * stray || (length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0);
    return is_utf8 ? string_from_utf8(bytes, length) : decode_code_page((const uint8_t *)bytes, length, PLAIN_ASCII);
}
