// Source text: decoding it as people save it, and pointing into it.
#ifndef WARRANT_SOURCE_H
#define WARRANT_SOURCE_H

#include "checker/base/text.h"

enum { SOURCE_MAX_BYTES = 256 << 20 };

// Byte offsets; `end` is one past the last byte.
typedef struct {
  uint32_t start, end;
} Span;

// The text is UTF-8 with LF line ends and no control character but tab. The name is safe to print.
typedef struct {
  char *name;
  char *text;
  uint32_t length;
  VECTOR(uint32_t) line_starts;
} Source;

// Reads and decodes a file, or standard input for "-". On failure, adds a message to `error` and
// returns NULL. The caller frees the result with source_free().
Source *source_read(const char *path, Text *error);
// The same, for bytes in memory, which it copies.
Source *source_decode(const char *name, const char *bytes, size_t length, Text *error);
void source_free(Source *source);

// Both count from 1; columns count characters.
uint32_t source_line(const Source *source, uint32_t offset);
uint32_t source_column(const Source *source, uint32_t offset);

// Adds "name:line:column: label: message", then the line with a caret under the span.
void source_report(Text *out, const Source *source, Span span, const char *label,
                   const char *message);

#endif
