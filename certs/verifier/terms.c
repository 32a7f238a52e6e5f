// Hash-consed terms, and substitution on them.
//
// Bound variables are de Bruijn indices and display names are no part of a term's identity, so
// alpha-equivalence is equality of ids. Only closed terms are ever substituted, so no index needs
// shifting and no variable can be captured.
#include "verifier.h"

Ids heap, stack;
Id nil, empty;

typedef struct {
  uint32_t hash;
  Id term;
} Slot;
typedef struct {
  uint32_t key[4];
  Id result;
} Memo;
typedef struct {
  Id term;
  uint32_t depth, next;
} Frame;

// Both tables use open addressing, and their sizes are powers of two.
static Slot *slots;
static Memo *memos;
static size_t slot_room, slot_count, memo_room, memo_count;

static uint32_t hash_of(uint64_t hash, const uint32_t *parts, unsigned count) {
  for (unsigned i = 0; i < count; i++) hash = ((hash ^ hash >> 29) + parts[i]) * 0x9e3779b97f4a7c15;
  return (uint32_t)(hash >> 32);
}

static void grow_slots(void) {
  size_t room = slot_room ? 2 * slot_room : 1024;
  Slot *larger = calloc(room, sizeof *larger);
  EXPECT(larger, "out of memory");
  for (size_t i = 0; i < slot_room; i++) {
    size_t to = slots[i].hash & (room - 1);
    while (slots[i].term && larger[to].term) to = (to + 1) & (room - 1);
    if (slots[i].term) larger[to] = slots[i];
  }
  free(slots);
  slots = larger, slot_room = room;
}

static Id add_term(unsigned kind, unsigned count, const uint32_t *parts) {
  size_t id = heap.count, end = id + sizeof(Term) / sizeof(Id) + count;
  EXPECT(end < UINT32_MAX, "the terms of one program are past the limit of 16 GiB");
  RESERVE(heap, end);
  heap.count = end;
  Term *term = term_at((Id)id);
  *term = (Term){.kind = (uint16_t)kind, .arity = (uint8_t)(kind > BOUND ? count : 0)};
  for (unsigned i = 0; i < count; i++) term->child[i] = parts[i];
  for (unsigned i = 0; i < term->arity; i++) {
    const Term *child = term_at(parts[i]);
    if (child->loose > term->loose) term->loose = child->loose;
    if (child->highest > term->highest) term->highest = child->highest;
  }
  if (kind == VARIABLE) term->highest = parts[0];
  if (kind == BOUND) term->loose = parts[0] + 1;
  if (kind == BIND && term->loose) term->loose--;
  if (kind == CONS) {
    REQUIRE(is_list(parts[1]), "the rest of a list is not a list");
    term->extra = term_at(parts[1])->extra + 1;
  } else if (kind == ENTRY) {
    const Term *left = term_at(parts[LEFT]), *right = term_at(parts[RIGHT]);
    term->extra = left->extra + 1 + right->extra;
    term->height = (uint8_t)(1 + (left->height > right->height ? left->height : right->height));
    EXPECT(term->height <= MAX_MAP_HEIGHT, "a map is past the limit of %d levels", MAX_MAP_HEIGHT);
  }
  return (Id)id;
}

Id term_make(unsigned kind, unsigned arity, const Id *children) {
  if (4 * slot_count >= 3 * slot_room) grow_slots();
  uint32_t hash = hash_of(kind * 0xbf58476d1ce4e5b9, children, arity);
  for (size_t i = hash;; i++) {
    spend(1);
    Slot *slot = &slots[i & (slot_room - 1)];
    if (!slot->term) *slot = (Slot){hash, add_term(kind, arity, children)}, slot_count++;
    if (slot->hash != hash || kind_of(slot->term) != kind) continue;
    unsigned same = 0; // A kind has one arity.
    while (same < arity && child_of(slot->term, same) == children[same]) same++;
    if (same == arity) return slot->term;
  }
}

Id term_leaf(unsigned kind, int64_t number) {
  return term_make(kind, 2, (Id[]){(uint32_t)number, (uint32_t)((uint64_t)number >> 32)});
}

Id term_cons(Id first, Id rest) { return term_make(CONS, 2, (Id[]){first, rest}); }

int64_t term_number(Id leaf) {
  return (int64_t)((uint64_t)child_of(leaf, 1) << 32 | child_of(leaf, 0));
}

void terms_reset(void) {
  free(slots);
  slots = NULL, slot_room = slot_count = stack.count = 0, heap.count = 1;
  memo_trim(0);
  nil = term_make(NIL, 0, NULL);
  empty = term_make(EMPTY, 0, NULL);
}

static Memo *find_memo(const uint32_t *key) {
  for (size_t i = hash_of(0, key, 4);; i++, work_left--) {
    Memo *memo = &memos[i & (memo_room - 1)];
    if (!memo->key[1] || !memcmp(memo->key, key, sizeof memo->key)) return memo;
  }
}

Id *memo_cell(unsigned purpose, Id term, uint32_t a, uint32_t b) {
  spend(1);
  if (2 * memo_count >= memo_room) {
    size_t old_room = memo_room, room = memo_room ? 2 * memo_room : 256;
    Memo *old = memos, *larger = calloc(room, sizeof *larger);
    EXPECT(larger, "out of memory");
    memos = larger, memo_room = room;
    for (size_t i = 0; i < old_room; i++)
      if (old[i].key[1]) *find_memo(old[i].key) = old[i];
    free(old);
  }
  Memo wanted = {{purpose, term, a, b}, 0}, *memo = find_memo(wanted.key);
  if (!memo->key[1]) *memo = wanted, memo_count++;
  return &memo->result;
}

void memo_trim(size_t most) {
  if (memo_count <= most) return;
  free(memos);
  memos = NULL, memo_room = memo_count = 0;
}

// The result for a term under `depth` binders, if that needs no look at its children. Else 0.
static Id at_once(unsigned purpose, Id id, uint32_t depth, Id variable, Id value) {
  Term term = *term_at(id);
  if (purpose == INSTANTIATING) return term.loose <= depth ? id : term.kind == BOUND ? value : 0;
  if (purpose == COLLECTING)
    return !term.highest ? empty : term.kind == VARIABLE ? map_put(empty, id, nil) : 0;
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
