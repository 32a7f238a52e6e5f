// Turns the bytes of a file, however an editor saved them, into clean UTF-8.
//
// A byte-order mark decides the encoding. Without one, zero bytes in every other place mean UTF-16,
// and a file that is not UTF-8 is Windows-1252, unless it mixes the two.
#include "checker/source/decode.h"

#include <string.h>

typedef enum { UTF8, WINDOWS_1252, UTF16_LITTLE, UTF16_BIG, UTF32_LITTLE, UTF32_BIG } Encoding;

// The bytes 0x80 to 0x9f; 0 where the code page has no character.
static const uint16_t windows_1252[32] = {
    0x20ac, 0,      0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
    0x2039, 0x0152, 0,      0x017d, 0,      0,      0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0,      0x017e, 0x0178};

// Whether none of eight bytes is below a space or above '~'.
static bool are_printable(const char *bytes) {
  const uint64_t ones = 0x0101010101010101;
  uint64_t word;
  memcpy(&word, bytes, sizeof word);
  return !(((word - ones * ' ') | (word + ones) | word) & ones * 0x80);
}

static size_t plain_run(const char *bytes, size_t left) {
  for (size_t run = 0;; run++) {
    while (run + 8 <= left && are_printable(bytes + run)) run += 8;
    if (run == left || ((bytes[run] < ' ' || bytes[run] > '~') && bytes[run] != '\n')) return run;
  }
}

static Encoding guess_unmarked(const char *bytes, size_t length) {
  size_t zeros[2] = {0, 0}, sample = length < 512 ? length : 512;
  for (size_t i = 0; i < sample; i++) zeros[i % 2] += !bytes[i];
  if (4 * zeros[1] > sample && 8 * zeros[0] < zeros[1]) return UTF16_LITTLE;
  if (4 * zeros[0] > sample && 8 * zeros[1] < zeros[0]) return UTF16_BIG;
  bool valid = true;
  for (size_t i = 0; (i += plain_run(bytes + i, length - i)) < length; i++) {
    if (!(bytes[i] & 0x80)) continue;
    uint32_t code_point = 0;
    if (text_decode(bytes + i, length - i, &code_point)) return UTF8;
    valid = false;
  }
  return valid ? UTF8 : WINDOWS_1252;
}

static Encoding detect(const char *bytes, size_t length, size_t *mark_length) {
  static const struct {
    const char *bytes;
    size_t length;
    Encoding encoding;
  } marks[] = {{"\xef\xbb\xbf", 3, UTF8},
               {"\xff\xfe\0\0", 4, UTF32_LITTLE},
               {"\0\0\xfe\xff", 4, UTF32_BIG},
               {"\xff\xfe", 2, UTF16_LITTLE},
               {"\xfe\xff", 2, UTF16_BIG}};
  for (size_t i = 0; i < COUNT_OF(marks); i++)
    if (length >= marks[i].length && !memcmp(bytes, marks[i].bytes, marks[i].length)) {
      *mark_length = marks[i].length;
      return marks[i].encoding;
    }
  return guess_unmarked(bytes, length);
}

static uint32_t code_unit(const char *bytes, size_t size, bool big_endian) {
  uint32_t unit = 0;
  for (size_t i = 0; i < size; i++)
    unit = unit << 8 | (unsigned char)bytes[big_endian ? i : size - 1 - i];
  return unit;
}

// Returns how many bytes the character takes, or 0 if they are not one.
static size_t next_character(Encoding encoding, const char *bytes, size_t left, uint32_t *c) {
  if (encoding == UTF8) return text_decode(bytes, left, c);
  if (encoding == WINDOWS_1252) {
    *c = (unsigned char)*bytes;
    if (*c < 0x80 || *c >= 0xa0) return 1;
    *c = windows_1252[*c - 0x80];
    return *c != 0;
  }
  bool big_endian = encoding == UTF16_BIG || encoding == UTF32_BIG;
  size_t size = encoding == UTF16_LITTLE || encoding == UTF16_BIG ? 2 : 4;
  if (left < size) return 0;
  *c = code_unit(bytes, size, big_endian);
  if (*c < 0xd800 || *c >= 0xe000) return *c <= 0x10ffff ? size : 0;
  uint32_t low = size == 2 && left >= 4 ? code_unit(bytes + 2, 2, big_endian) : 0;
  if (*c >= 0xdc00 || low < 0xdc00 || low >= 0xe000) return 0;
  *c = 0x10000 + ((*c - 0xd800) << 10) + (low - 0xdc00);
  return 4;
}

static const char *bad_bytes_message(Encoding encoding) {
  if (encoding == UTF8) return "the file mixes UTF-8 with another encoding here";
  if (encoding == WINDOWS_1252) return "the file is neither UTF-8 nor Windows-1252 here";
  return "the file's UTF-16 or UTF-32 is damaged or cut short here";
}

bool decode_bytes(const char *bytes, size_t length, Text *out, Text *problem) {
  size_t at = 0;
  Encoding encoding = detect(bytes, length, &at);
  for (bool after_return = false; at < length;) {
    size_t run = encoding <= WINDOWS_1252 && !after_return ? plain_run(bytes + at, length - at) : 0;
    text_add_bytes(out, bytes + at, run);
    at += run;
    if (at == length) break;
    uint32_t c = 0;
    size_t size = next_character(encoding, bytes + at, length - at, &c);
    if (!size) {
      text_format(problem, "%s; save it as UTF-8", bad_bytes_message(encoding));
      return false;
    }
    at += size;
    bool is_control = (c < ' ' && c != '\t') || (c >= 0x7f && c < 0xa0) || (c | 1) == 0xffff;
    bool ends_dos_file = c == 0x1a && at == length;
    if (c == '\r' || (c == '\n' && !after_return))
      text_add(out, "\n");
    else if (c == '\f' || c == '\v')
      text_add(out, " ");
    else if (!is_control)
      text_add_code_point(out, c);
    else if (c != '\n' && !ends_dos_file) {
      text_format(problem, "the control character U+%04X cannot stand in a text file", c);
      return false;
    }
    after_return = c == '\r';
  }
  return true;
}

size_t decode_blank(const char *text) {
  if (*text == ' ' || *text == '\t') return 1;
  uint32_t c = 0;
  size_t length = *text & 0x80 ? text_decode(text, 4, &c) : 0;
  bool blank = c == 0xa0 || (c >= 0x2000 && c <= 0x200b) || c == 0x202f || c == 0x205f ||
               c == 0x3000 || c == 0xfeff;
  return blank ? length : 0;
}

Symbol decode_word(const char *text, size_t length) {
  static const char micro[] = "\u00b5", mu[] = "\u03bc";
  if (!memchr(text, micro[0], length)) return symbol_from_bytes(text, length);
  Text word = {0};
  text_add_bytes(&word, text, length);
  for (char *at = word.bytes; (at = strstr(at, micro));) at[0] = mu[0], at[1] = mu[1];
  Symbol symbol = symbol_from_bytes(word.bytes, length);
  text_free(&word);
  return symbol;
}
