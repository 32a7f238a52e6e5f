// Finite maps as search trees with one possible shape (docs/certificates.md), and their elements.
//
// Every ENTRY either passed map_checked() or was built here, so equal maps have equal ids.
#include "verifier.h"

static int compare(Id a, Id b) {
  REQUIRE(kind_of(a) == kind_of(b), "the keys of a map are of different sorts");
  int64_t x = term_number(a), y = term_number(b);
  if (a == b || kind_of(a) != STRING) return (x > y) - (x < y);
  const Word *v = word_at(x), *w = word_at(y);
  size_t shared = v->size < w->size ? v->size : w->size;
  spend((int64_t)shared / 256);
  int order = memcmp(v->text, w->text, shared);
  return order ? order : v->size < w->size ? -1 : 1;
}

static uint64_t priority(Id key) {
  uint64_t h =
      kind_of(key) == STRING ? word_at(term_number(key))->hash : (uint64_t)term_number(key);
  h += 0x9e3779b97f4a7c15;
  h = (h ^ h >> 30) * 0xbf58476d1ce4e5b9;
  h = (h ^ h >> 27) * 0x94d049bb133111eb;
  return h ^ h >> 31;
}

static bool is_above(Id a, Id b) {
  uint64_t x = priority(a), y = priority(b);
  return x != y ? x > y : compare(a, b) < 0;
}

static Id checked_key(Id key) {
  REQUIRE(kind_of(key) <= VARIABLE, "a key is not an integer, a string or a free variable");
  return key;
}

static Id entry(Id left, Id key, Id value, Id right) {
  return term_make(ENTRY, 4, (Id[]){left, key, value, right});
}

Id map_checked(const Id *children) {
  Id key = checked_key(children[KEY]);
  for (unsigned side = LEFT; side <= RIGHT; side += RIGHT) {
    Id below = children[side], nearest = below;
    REQUIRE(is_map(below), "a branch of a map is not a map");
    if (below == empty) continue;
    while (child_of(nearest, RIGHT - side) != empty) nearest = child_of(nearest, RIGHT - side);
    int order = compare(child_of(nearest, KEY), key);
    REQUIRE(order, "a map has the same key twice");
    REQUIRE((order < 0) == (side == LEFT), "the keys of a map are out of order");
    REQUIRE(is_above(key, child_of(below, KEY)), "a key of a map is below one of lower priority");
  }
  return term_make(ENTRY, 4, children);
}

Id map_find(Id map, Id key) {
  checked_key(key);
  while (map != empty && child_of(map, KEY) != key)
    map = child_of(map, compare(key, child_of(map, KEY)) < 0 ? LEFT : RIGHT);
  return map == empty ? 0 : child_of(map, VALUE);
}

// The entries whose keys are on that side of `key`.
static Id beside(Id map, Id key, unsigned side) {
  if (map == empty) return empty;
  int order = compare(child_of(map, KEY), key);
  if (!order) return child_of(map, side);
  if ((order < 0) != (side == LEFT)) return beside(child_of(map, side), key, side);
  Id parts[] = {child_of(map, LEFT), child_of(map, KEY), child_of(map, VALUE),
                child_of(map, RIGHT)};
  parts[RIGHT - side] = beside(parts[RIGHT - side], key, side);
  return parts[RIGHT - side] == child_of(map, RIGHT - side) ? map : term_make(ENTRY, 4, parts);
}

Id map_union(Id map, Id winner) {
  if (map == empty || map == winner) return winner;
  if (winner == empty) return map;
  Id key = child_of(is_above(child_of(map, KEY), child_of(winner, KEY)) ? map : winner, KEY);
  Id value = child_of(child_of(winner, KEY) == key ? winner : map, VALUE);
  Id left = map_union(beside(map, key, LEFT), beside(winner, key, LEFT));
  Id right = map_union(beside(map, key, RIGHT), beside(winner, key, RIGHT));
  return entry(left, key, value, right);
}

Id map_put(Id map, Id key, Id value) {
  return map_union(map, entry(empty, checked_key(key), value, empty));
}

Id map_filter(Id map, Id keys, bool keep) {
  if (map == empty || map == keys) return keep ? map : empty;
  if (keys == empty) return keep ? empty : map;
  spend(1);
  Id key = child_of(map, KEY);
  Id left = map_filter(child_of(map, LEFT), beside(keys, key, LEFT), keep);
  Id right = map_filter(child_of(map, RIGHT), beside(keys, key, RIGHT), keep);
  if ((map_find(keys, key) != 0) != keep) return map_union(left, right);
  return entry(left, key, child_of(map, VALUE), right);
}

Id map_needed(Id map, Id variables) {
  Id chosen = empty;
  while (variables != empty) {
    Id found = map_filter(map, map_filter(variables, chosen, false), true);
    chosen = map_union(chosen, found);
    variables = term_free(found);
  }
  return chosen;
}

void push_elements(Id collection, unsigned part) {
  REQUIRE(is_list(collection) || is_map(collection), "a term is neither a list nor a map");
  for (; kind_of(collection) == CONS; collection = child_of(collection, 1), spend(1))
    push(child_of(collection, 0));
  for (; kind_of(collection) == ENTRY; collection = child_of(collection, RIGHT), spend(1)) {
    push_elements(child_of(collection, LEFT), part);
    push(child_of(collection, part));
  }
}

Id pop_list(size_t base, Id rest) {
  while (stack.count > base) rest = term_cons(stack.at[--stack.count], rest);
  return rest;
}
