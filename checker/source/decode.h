// Turns the bytes of a file, however an editor saved them, into clean UTF-8.
#ifndef WARRANT_DECODE_H
#define WARRANT_DECODE_H

#include "checker/base/text.h"
#include "checker/terms/symbol.h"

// Adds the decoded text to `out`. On failure it returns false with the cause in `problem`, and
// `out` ends where the problem is.
bool decode_bytes(const char *bytes, size_t length, Text *out, Text *problem);

// The length of the blank at `text`, no-break and zero-width ones included; 0 for anything else,
// a line end too.
size_t decode_blank(const char *text);
// Interns a word, reading the micro sign as the Greek mu that it looks like.
Symbol decode_word(const char *text, size_t length);

#endif
