// A hash table from nonzero 64-bit keys, such as terms or pairs of them, to nonzero numbers.
#ifndef WARRANT_TABLE_H
#define WARRANT_TABLE_H

#include <stddef.h>
#include <stdint.h>

// Zero is empty.
typedef struct {
  struct TableSlot *slots;
  size_t count, capacity;
} Table;

static inline uint64_t table_pair(uint32_t high, uint32_t low) {
  return (uint64_t)high << 32 | low;
}

// Returns 0 if the key is missing.
uint32_t table_get(const Table *table, uint64_t key);
void table_put(Table *table, uint64_t key, uint32_t value);
// Leaves the table empty and usable.
void table_free(Table *table);

#endif
