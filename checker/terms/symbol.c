// Interned strings, which last as long as the process.
#include "checker/terms/symbol.h"

#include "checker/base/memory.h"
#include "checker/terms/table.h"

#include <string.h>

#define FNV_OFFSET 0xcbf29ce484222325
#define FNV_PRIME 0x100000001b3

typedef struct {
  const char *text;
  size_t length;
  uint64_t hash;
  Symbol same_hash;
} Entry;

static const Entry empty = {"", 0, FNV_OFFSET, 0};
static VECTOR(Entry) entries; // By symbol, less 1.
static Table symbol_of_hash;
static Arena texts;

static const Entry *entry_of(Symbol symbol) { return symbol ? &entries.items[symbol - 1] : &empty; }

Symbol symbol_from_bytes(const char *bytes, size_t length) {
  if (!length) return 0;
  uint64_t hash = FNV_OFFSET;
  for (size_t i = 0; i < length; i++) hash = (hash ^ (unsigned char)bytes[i]) * FNV_PRIME;
  Symbol first = table_get(&symbol_of_hash, hash);
  for (Symbol symbol = first; symbol; symbol = entry_of(symbol)->same_hash)
    if (symbol_length(symbol) == length && !memcmp(symbol_text(symbol), bytes, length))
      return symbol;
  if (entries.count >= SYMBOL_MAX_COUNT)
    fatal("past the limit of %d distinct names and strings", SYMBOL_MAX_COUNT);
  VECTOR_PUSH(entries, (Entry){arena_copy(&texts, bytes, length), length, hash, first});
  table_put(&symbol_of_hash, hash, (Symbol)entries.count);
  return (Symbol)entries.count;
}

Symbol symbol_from(const char *string) { return symbol_from_bytes(string, strlen(string)); }
const char *symbol_text(Symbol symbol) { return entry_of(symbol)->text; }
size_t symbol_length(Symbol symbol) { return entry_of(symbol)->length; }
uint64_t symbol_hash(Symbol symbol) { return entry_of(symbol)->hash; }
