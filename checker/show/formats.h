// The formats in which derivations and rules are shown.
#ifndef WARRANT_FORMATS_H
#define WARRANT_FORMATS_H

#include "checker/show/outline.h"

#include <stdio.h>

// A document is its start, then each program or one set of rules, then its end.
typedef struct {
  const char *name;
  void (*start)(FILE *out); // This and `end` may be NULL.
  void (*program)(FILE *out, const Outline *outline);
  void (*end)(FILE *out);
  // Writes a whole document. NULL if the format cannot show rules.
  void (*rules)(FILE *out, const Rules *rules);
} Format;

extern const Format format_text, format_html, format_latex, format_dot;

// Writes the text, and empties it.
static inline void format_flush(FILE *out, Text *text) {
  fputs(text_string(text), out);
  text_truncate(text, 0);
}

#endif
