// A hash table with linear probing, at most two thirds full.
#include "checker/terms/table.h"

#include "checker/base/memory.h"

// The key is in halves, so that a slot takes 12 bytes and not 16.
struct TableSlot {
  uint32_t high, low, value;
};

static struct TableSlot *find(const Table *table, uint64_t key) {
  size_t mask = table->capacity - 1;
  uint64_t hash = (key ^ key >> 29) * 0x9e3779b97f4a7c15;
  for (size_t at = hash >> 32 & mask;; at = (at + 1) & mask) {
    struct TableSlot *slot = &table->slots[at];
    if (!slot->value || table_pair(slot->high, slot->low) == key) return slot;
  }
}

uint32_t table_get(const Table *table, uint64_t key) {
  return table->count ? find(table, key)->value : 0;
}

static void grow(Table *table) {
  Table old = *table;
  table->capacity = old.capacity ? 2 * old.capacity : 32;
  table->slots = memory_zeroed(table->capacity, sizeof *table->slots);
  for (size_t i = 0; i < old.capacity; i++)
    if (old.slots[i].value)
      *find(table, table_pair(old.slots[i].high, old.slots[i].low)) = old.slots[i];
  free(old.slots);
}

void table_put(Table *table, uint64_t key, uint32_t value) {
  if (3 * table->count >= 2 * table->capacity) grow(table);
  struct TableSlot *slot = find(table, key);
  table->count += !slot->value;
  *slot = (struct TableSlot){(uint32_t)(key >> 32), (uint32_t)key, value};
}

void table_free(Table *table) {
  free(table->slots);
  *table = (Table){0};
}
