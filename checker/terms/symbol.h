// Interned strings, which last as long as the process.
#ifndef WARRANT_SYMBOL_H
#define WARRANT_SYMBOL_H

#include <stddef.h>
#include <stdint.h>

typedef uint32_t Symbol; // 0 is the empty string.

enum { SYMBOL_MAX_COUNT = (1 << 24) - 1 };

Symbol symbol_from_bytes(const char *bytes, size_t length);
Symbol symbol_from(const char *string);
const char *symbol_text(Symbol symbol);
size_t symbol_length(Symbol symbol);
// The 64-bit FNV-1a hash of the bytes.
uint64_t symbol_hash(Symbol symbol);

#endif
