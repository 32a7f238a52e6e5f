// Hash-consed terms, and substitution on them.
//
// Bound variables are de Bruijn indices and display names are no part of a term's identity, so
// alpha-equivalence is equality of ids. Only closed terms are ever substituted, so no index needs
// shifting and no variable can be captured.
#include "verifier.h"

typedef struct {
  Id term;
  uint32_t depth, next;
} Frame;

Table term_table;
static Table memo_table; // Its records are keys, each with its result as `extra`.
Ids stack;
Id nil, empty;

static void clear(Table *table) {
  free(table->slots);
  *table = (Table){.heap = {table->heap.at, 1, table->heap.room}};
}

static void grow_slots(Table *table) {
  size_t room = table->room ? 2 * table->room : 256;
  uint64_t *larger = calloc(room, sizeof *larger), *old = table->slots;
  EXPECT(larger, "out of memory");
  for (size_t i = 0; i < table->room; i++) {
    size_t to = old[i] >> 32;
    while (old[i] && larger[to & (room - 1)]) to++;
    if (old[i]) larger[to & (room - 1)] = old[i];
  }
  free(old);
  table->slots = larger, table->room = room;
}

// The one record with this kind and these parts. A kind always has the same number of parts.
static Id intern(Table *table, unsigned kind, unsigned count, const uint32_t *parts) {
  if (4 * table->count >= 3 * table->room) grow_slots(table);
  uint64_t hash = kind * 0xbf58476d1ce4e5b9, *slot;
  for (unsigned i = 0; i < count; i++) hash = ((hash ^ hash >> 29) + parts[i]) * 0x9e3779b97f4a7c15;
  for (size_t at = hash >>= 32; spend(1), *(slot = &table->slots[at & (table->room - 1)]); at++) {
    const Term *old = (Term *)(table->heap.at + (Id)*slot);
    if (*slot >> 32 != hash || old->kind != kind) continue;
    if (!count || !memcmp(old->child, parts, count * sizeof(Id))) return (Id)*slot;
  }
  size_t id = table->heap.count, end = id + sizeof(Term) / sizeof(Id) + count;
  EXPECT(end < UINT32_MAX, "the terms of one program are past the limit of 16 GiB");
  RESERVE(table->heap, end);
  Term *record = (Term *)(table->heap.at + id);
  *record = (Term){.kind = (uint16_t)kind};
  for (unsigned i = 0; i < count; i++) record->child[i] = parts[i];
  table->heap.count = end, table->count++, *slot = hash << 32 | id;
  return (Id)id;
}

Id term_make(unsigned kind, unsigned arity, const Id *children) {
  size_t before = term_table.count;
  Id id = intern(&term_table, kind, arity, children);
  if (term_table.count == before) return id;
  Term *term = term_at(id);
  for (; kind > BOUND && term->arity < arity; term->arity++) {
    const Term *child = term_at(term->child[term->arity]);
    if (child->loose > term->loose) term->loose = child->loose;
    if (child->highest > term->highest) term->highest = child->highest;
    term->first_64[0] |= child->first_64[0], term->first_64[1] |= child->first_64[1];
  }
  if (kind == VARIABLE && (term->highest = term->child[0]) <= 64)
    term->first_64[(term->highest - 1) / 32] = 1U << (term->highest - 1) % 32;
  if (kind == BOUND) term->loose = term->child[0] + 1;
  if (kind == BIND && term->loose) term->loose--;
  REQUIRE(kind != CONS || is_list(term->child[1]), "the rest of a list is not a list");
  if (kind == CONS) term->extra = term_at(term->child[1])->extra + 1;
  if (kind != ENTRY) return id;
  const Term *left = term_at(term->child[LEFT]), *right = term_at(term->child[RIGHT]);
  term->extra = left->extra + 1 + right->extra;
  term->height = (uint8_t)(1 + (left->height > right->height ? left->height : right->height));
  EXPECT(term->height <= MAX_MAP_HEIGHT, "a map is past the limit of %d levels", MAX_MAP_HEIGHT);
  return id;
}

Id term_leaf(unsigned kind, int64_t number) {
  return term_make(kind, 2, (Id[]){(uint32_t)number, (uint32_t)((uint64_t)number >> 32)});
}

Id term_cons(Id first, Id rest) { return term_make(CONS, 2, (Id[]){first, rest}); }

int64_t term_number(Id leaf) {
  return (int64_t)((uint64_t)child_of(leaf, 1) << 32 | child_of(leaf, 0));
}

void terms_reset(void) {
  clear(&term_table), clear(&memo_table), stack.count = 0;
  nil = term_make(NIL, 0, NULL), empty = term_make(EMPTY, 0, NULL);
}

Id *memo_cell(unsigned purpose, Id term, uint32_t a, uint32_t b) {
  Id key = intern(&memo_table, purpose, 3, (uint32_t[]){term, a, b});
  return &((Term *)(memo_table.heap.at + key))->extra;
}

void memo_trim(size_t most) {
  if (memo_table.count > most) clear(&memo_table);
}

static Id set_of(const uint32_t *bits) {
  Id *set = memo_cell(COLLECTING, 0, bits[0], bits[1]); // Making terms leaves the cell in place.
  if (*set) return *set;
  *set = empty;
  for (int i = 0; i < 64; i++)
    if (bits[i / 32] >> i % 32 & 1) *set = map_put(*set, term_leaf(VARIABLE, i + 1), nil);
  return *set;
}

// The result for a term under `depth` binders, if that needs no look at its children. Else 0.
static Id at_once(unsigned purpose, Id id, uint32_t depth, Id variable, Id value) {
  Term term = *term_at(id);
  if (purpose == INSTANTIATING) return term.loose <= depth ? id : term.kind == BOUND ? value : 0;
  if (purpose == COLLECTING && term.highest <= 64) return set_of(term.first_64);
  if (purpose == COLLECTING) return term.kind == VARIABLE ? map_put(empty, id, nil) : 0;
  if (id == variable) return purpose == ABSTRACTING ? term_leaf(BOUND, depth) : value;
  return !term.arity || term.highest < term_at(variable)->highest ? id : 0;
}

// The result for a term, from those for its children.
static Id combine(unsigned purpose, Id id, const Id *results) {
  Term term = *term_at(id);
  if (purpose == COLLECTING) {
    Id all = empty;
    for (unsigned i = 0; i < term.arity; i++) all = map_union(all, results[i]);
    return all;
  }
  if (!memcmp(results, term_at(id)->child, term.arity * sizeof(Id))) return id;
  REQUIRE(term.kind != ENTRY || results[KEY] == child_of(id, KEY), "the variable is a map's key");
  Id made = term_make(term.kind, term.arity, results);
  if (term.kind == BIND && !term_at(made)->extra) term_at(made)->extra = term.extra;
  return made;
}

// Visits each shared subterm once for each depth that matters. Results wait on the stack.
static Id transform(unsigned purpose, Id root, Id variable, Id value) {
  static ARRAY(Frame) frames;
  bool counts_binders = purpose == INSTANTIATING || purpose == ABSTRACTING;
  frames.count = 0;
  PUSH(frames, (Frame){root, 0, 0});
  while (frames.count) {
    Frame top = frames.at[frames.count - 1];
    uint32_t a = counts_binders ? top.depth : variable, b = value ? value : variable;
    Id result = top.next ? 0 : at_once(purpose, top.term, top.depth, variable, value);
    if (!top.next && !result) result = *memo_cell(purpose, top.term, a, b);
    if (!result && top.next < term_at(top.term)->arity) {
      frames.at[frames.count - 1].next++;
      uint32_t depth = top.depth + (kind_of(top.term) == BIND);
      PUSH(frames, (Frame){child_of(top.term, top.next), depth, 0});
      continue;
    }
    if (!result) {
      result = combine(purpose, top.term, stack.at + stack.count - top.next);
      stack.count -= top.next;
      *memo_cell(purpose, top.term, a, b) = result;
    }
    frames.count--;
    push(result);
  }
  return stack.at[--stack.count];
}

Id term_instantiate(Id binder, Id value) {
  return transform(INSTANTIATING, child_of(binder, 0), 0, value);
}

Id term_abstract(Id variable, Id body) {
  return term_make(BIND, 1, (Id[]){transform(ABSTRACTING, body, variable, 0)});
}

Id term_substitute(Id term, Id variable, Id value) {
  return transform(SUBSTITUTING, term, variable, value);
}

Id term_free(Id term) { return transform(COLLECTING, term, 0, 0); }
