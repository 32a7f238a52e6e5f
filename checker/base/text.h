// Growable UTF-8 strings.
#ifndef WARRANT_TEXT_H
#define WARRANT_TEXT_H

#include "checker/base/memory.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

// Zero is empty.
typedef struct {
  char *bytes;
  size_t length, capacity;
} Text;

void text_add_bytes(Text *text, const char *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_add_integer(Text *text, int64_t value);
void text_add_code_point(Text *text, uint32_t code_point);
void text_format(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_vformat(Text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
// Adds the string with control characters and invalid UTF-8 spelled out as \xNN.
void text_add_visible(Text *text, const char *string);
void text_vformat_visible(Text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
// Adds the string in quotes, escaped as JSON.
void text_add_json(Text *text, const char *string);
void text_truncate(Text *text, size_t length);

// Never NULL; valid until the text changes.
const char *text_string(const Text *text) __attribute__((returns_nonnull));
// Leaves the text empty. The caller frees the result.
char *text_take(Text *text) __attribute__((returns_nonnull));
void text_free(Text *text);

// Returns the length of the character at `bytes`, or 0 if it is not valid UTF-8.
size_t text_decode(const char *bytes, size_t available, uint32_t *code_point);
// Counts characters, not bytes.
size_t text_width(const char *bytes, size_t length);

// Finds the known name that a misspelt one most likely meant. Start with {.misspelt = name}.
typedef struct {
  const char *misspelt;
  const char *best; // NULL while no candidate is near enough.
  size_t distance;
} Suggestion;

void suggestion_consider(Suggestion *suggestion, const char *candidate);
// Adds "; did you mean 'best'?" if there is a best.
void suggestion_add(Text *text, const Suggestion *suggestion);

#endif
