// Finite maps as treaps. The recursion here is as deep as a tree, which is logarithmic.
#include "checker/terms/map.h"

#include <string.h>

static bool is_entry(Term map) { return term_head(map) == HEAD_ENTRY; }
static Term smaller(Term map) { return term_child(map, 0); }
static Term key_of(Term map) { return term_child(map, 1); }
static Term value_of(Term map) { return term_child(map, 2); }
static Term greater(Term map) { return term_child(map, 3); }

static Term entry(Term below, Term key, Term value, Term above) {
  return term_make(HEAD_ENTRY, 4, (Term[]){below, key, value, above});
}

bool map_is_key(Term term) {
  uint32_t head = term_head(term);
  return head == HEAD_INT || head == HEAD_STRING || head == HEAD_VARIABLE;
}

static int64_t key_number(Term key) {
  return term_head(key) == HEAD_INT ? term_int_value(key) : term_variable_number(key);
}

int map_compare_keys(Term left, Term right) {
  if (left == right) return 0;
  if (term_head(left) != term_head(right)) return term_head(left) < term_head(right) ? -1 : 1;
  if (term_head(left) == HEAD_STRING)
    return strcmp(symbol_text(term_string_value(left)), symbol_text(term_string_value(right)));
  return (key_number(left) > key_number(right)) - (key_number(left) < key_number(right));
}

static uint64_t priority(Term key) {
  uint64_t hash = term_head(key) == HEAD_STRING ? symbol_hash(term_string_value(key))
                                                : (uint64_t)key_number(key);
  hash += 0x9e3779b97f4a7c15;
  hash = (hash ^ hash >> 30) * 0xbf58476d1ce4e5b9;
  hash = (hash ^ hash >> 27) * 0x94d049bb133111eb;
  return hash ^ hash >> 31;
}

static bool outranks(Term key, Term other) {
  uint64_t mine = priority(key), theirs = priority(other);
  return mine != theirs ? mine > theirs : map_compare_keys(key, other) < 0;
}

Term map_empty(void) { return term_make(HEAD_EMPTY, 0, NULL); }

Term map_get(Term map, Term key) {
  if (!map_is_key(key)) return 0;
  while (is_entry(map)) {
    int order = map_compare_keys(key, key_of(map));
    if (!order) return value_of(map);
    map = order < 0 ? smaller(map) : greater(map);
  }
  return 0;
}

typedef struct {
  Term below, value, above; // The value is 0 if the key is missing.
} Split;

static Split split(Term map, Term key) {
  if (!is_entry(map)) return (Split){map, 0, map};
  int order = map_compare_keys(key, key_of(map));
  if (!order) return (Split){smaller(map), value_of(map), greater(map)};
  Split parts = split(order < 0 ? smaller(map) : greater(map), key);
  if (order < 0)
    parts.above = entry(parts.above, key_of(map), value_of(map), greater(map));
  else
    parts.below = entry(smaller(map), key_of(map), value_of(map), parts.below);
  return parts;
}

// Every key of `below` is smaller than every key of `above`.
static Term join(Term below, Term above) {
  if (!is_entry(below)) return above;
  if (!is_entry(above)) return below;
  if (outranks(key_of(below), key_of(above)))
    return entry(smaller(below), key_of(below), value_of(below), join(greater(below), above));
  return entry(join(below, smaller(above)), key_of(above), value_of(above), greater(above));
}

Term map_put(Term map, Term key, Term value) {
  int order = is_entry(map) ? map_compare_keys(key, key_of(map)) : 0;
  if (!order || outranks(key, key_of(map))) {
    Split parts = split(map, key);
    return entry(parts.below, key, value, parts.above);
  }
  if (order < 0)
    return entry(map_put(smaller(map), key, value), key_of(map), value_of(map), greater(map));
  return entry(smaller(map), key_of(map), value_of(map), map_put(greater(map), key, value));
}

Term map_from_sorted(const Term *pairs, size_t entry_count) {
  if (!entry_count) return map_empty();
  size_t root = 0;
  uint64_t highest = priority(pairs[0]);
  for (size_t i = 1; i < entry_count; i++) {
    uint64_t candidate = priority(pairs[2 * i]);
    if (candidate > highest) highest = candidate, root = i;
  }
  Term below = map_from_sorted(pairs, root);
  Term above = map_from_sorted(pairs + 2 * (root + 1), entry_count - root - 1);
  return entry(below, pairs[2 * root], pairs[2 * root + 1], above);
}

void map_entries(Term map, Terms *pairs) {
  for (; is_entry(map); map = greater(map)) {
    map_entries(smaller(map), pairs);
    VECTOR_PUSH(*pairs, key_of(map));
    VECTOR_PUSH(*pairs, value_of(map));
  }
}

Term map_union(Term left, Term right) {
  if (!is_entry(left) || left == right) return right;
  if (!is_entry(right)) return left;
  bool left_on_top = outranks(key_of(left), key_of(right));
  Term top = left_on_top ? left : right;
  Split parts = split(left_on_top ? right : left, key_of(top));
  Term below =
      left_on_top ? map_union(smaller(left), parts.below) : map_union(parts.below, smaller(right));
  Term above =
      left_on_top ? map_union(greater(left), parts.above) : map_union(parts.above, greater(right));
  return entry(below, key_of(top), left_on_top && parts.value ? parts.value : value_of(top), above);
}

// Keeps the entries whose keys `other` has, or those whose keys it lacks.
static Term filter(Term map, Term other, bool shared) {
  if (!is_entry(map)) return map;
  if (!is_entry(other)) return shared ? other : map;
  if (map == other) return shared ? map : map_empty();
  Split parts = split(other, key_of(map));
  Term below = filter(smaller(map), parts.below, shared);
  Term above = filter(greater(map), parts.above, shared);
  bool kept = (parts.value != 0) == shared;
  return kept ? entry(below, key_of(map), value_of(map), above) : join(below, above);
}

Term map_restrict(Term map, Term other) { return filter(map, other, true); }
Term map_without(Term map, Term other) { return filter(map, other, false); }
