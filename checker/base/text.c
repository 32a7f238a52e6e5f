// Growable UTF-8 strings.
#include "checker/base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static void reserve(Text *text, size_t extra) {
  if (!text->bytes || text->length + extra >= text->capacity)
    text->bytes = memory_grow(text->bytes, &text->capacity, text->length + extra + 32, 1);
}

void text_add_bytes(Text *text, const char *bytes, size_t length) {
  reserve(text, length);
  if (length) memcpy(text->bytes + text->length, bytes, length);
  text->length += length;
  text->bytes[text->length] = 0;
}

void text_add(Text *text, const char *string) { text_add_bytes(text, string, strlen(string)); }

void text_add_integer(Text *text, int64_t value) {
  char digits[20], *first = digits + sizeof digits;
  uint64_t magnitude = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
  do *--first = (char)('0' + magnitude % 10);
  while (magnitude /= 10);
  if (value < 0) *--first = '-';
  text_add_bytes(text, first, (size_t)(digits + sizeof digits - first));
}

void text_add_code_point(Text *text, uint32_t code_point) {
  static const uint32_t leads[] = {0, 0xc0, 0xe0, 0xf0};
  size_t extra = (size_t)(code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
  char bytes[4];
  for (size_t i = extra; i; i--, code_point >>= 6) bytes[i] = (char)(0x80 | (code_point & 0x3f));
  bytes[0] = (char)(leads[extra] | code_point);
  text_add_bytes(text, bytes, extra + 1);
}

void text_vformat(Text *text, const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  int length = vsnprintf(NULL, 0, format, again);
  va_end(again);
  if (length < 0) fatal("a message is too long to format");
  reserve(text, (size_t)length);
  vsnprintf(text->bytes + text->length, (size_t)length + 1, format, arguments);
  text->length += (size_t)length;
}

void text_format(Text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  text_vformat(text, format, arguments);
  va_end(arguments);
}

// Controls, the marks that reorder a line, and the two characters that XML forbids.
static bool is_invisible(uint32_t c) {
  return c < 0x20 || (c >= 0x7f && c < 0xa0) || (c >= 0x202a && c <= 0x202e) ||
         (c >= 0x2066 && c <= 0x2069) || c == 0xfffe || c == 0xffff;
}

void text_add_visible(Text *text, const char *string) {
  for (const char *end = string + strlen(string); string < end;) {
    uint32_t code_point = 0;
    size_t length = 0;
    while (string[length] >= ' ' && string[length] <= '~') length++;
    bool plain = length > 0;
    if (!plain) length = text_decode(string, (size_t)(end - string), &code_point);
    if (plain || (length && !is_invisible(code_point))) {
      text_add_bytes(text, string, length);
      string += length;
    } else {
      text_format(text, "\\x%02x", (unsigned char)*string++);
    }
  }
}

void text_vformat_visible(Text *text, const char *format, va_list arguments) {
  Text raw = {0};
  text_vformat(&raw, format, arguments);
  text_add_visible(text, text_string(&raw));
  text_free(&raw);
}

void text_add_json(Text *text, const char *string) {
  text_add(text, "\"");
  for (const char *end = string + strlen(string); string < end;) {
    uint32_t c = 0;
    size_t length = text_decode(string, (size_t)(end - string), &c);
    if (!length)
      text_add(text, "\\ufffd");
    else if (c == '"' || c == '\\')
      text_format(text, "\\%c", (char)c);
    else if (c == '\n')
      text_add(text, "\\n");
    else if (is_invisible(c))
      text_format(text, "\\u%04x", c);
    else
      text_add_bytes(text, string, length);
    string += length ? length : 1;
  }
  text_add(text, "\"");
}

void text_truncate(Text *text, size_t length) {
  if (length < text->length) text->bytes[text->length = length] = 0;
}

const char *text_string(const Text *text) { return text->bytes ? text->bytes : ""; }

char *text_take(Text *text) {
  char *string = text->bytes ? text->bytes : memory_copy_string("");
  *text = (Text){0};
  return string;
}

void text_free(Text *text) {
  free(text->bytes);
  *text = (Text){0};
}

size_t text_decode(const char *bytes, size_t available, uint32_t *code_point) {
  static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
  if (!available) return 0;
  uint32_t c = *code_point = (unsigned char)bytes[0];
  if (c < 0x80) return 1;
  size_t length = c >= 0xf8 ? 0 : c >= 0xf0 ? 4 : c >= 0xe0 ? 3 : c >= 0xc0 ? 2 : 0;
  if (!length || length > available) return 0;
  c &= 0xffu >> (length + 1);
  for (size_t i = 1; i < length; i++) {
    if ((bytes[i] & 0xc0) != 0x80) return 0;
    c = c << 6 | ((unsigned char)bytes[i] & 0x3f);
  }
  *code_point = c;
  return c < smallest[length] || c > 0x10ffff || (c >= 0xd800 && c < 0xe000) ? 0 : length;
}

size_t text_width(const char *bytes, size_t length) {
  size_t width = 0;
  for (size_t i = 0; i < length; i++) width += (bytes[i] & 0xc0) != 0x80;
  return width;
}

enum { LONGEST_SUGGESTION = 63 };

// Counts insertions, deletions, changes and swaps of neighbours, ignoring case.
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
  uint8_t cost[LONGEST_SUGGESTION + 1][LONGEST_SUGGESTION + 1] = {{0}};
  for (size_t i = 0; i <= a_length; i++)
    for (size_t j = 0; j <= b_length; j++) {
      size_t best = i + j;
      if (i && j) {
        bool changed = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
        best = cost[i - 1][j - 1] + (size_t)changed;
        if (cost[i - 1][j] < best) best = cost[i - 1][j] + 1u;
        if (cost[i][j - 1] < best) best = cost[i][j - 1] + 1u;
        bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
        if (swapped && cost[i - 2][j - 2] < best) best = cost[i - 2][j - 2] + 1u;
      }
      cost[i][j] = (uint8_t)best;
    }
  return cost[a_length][b_length];
}

void suggestion_consider(Suggestion *suggestion, const char *candidate) {
  size_t length = strlen(suggestion->misspelt), other = strlen(candidate);
  if (length > LONGEST_SUGGESTION || other > LONGEST_SUGGESTION) return;
  if (!strcmp(candidate, suggestion->misspelt)) return;
  size_t distance = edit_distance(suggestion->misspelt, length, candidate, other);
  if (3 * distance > (length > other ? length : other)) return;
  if (suggestion->best && distance >= suggestion->distance) return;
  suggestion->best = candidate;
  suggestion->distance = distance;
}

void suggestion_add(Text *text, const Suggestion *suggestion) {
  if (suggestion->best) text_format(text, "; did you mean '%s'?", suggestion->best);
}
