// The arena of terms, each of which is in it once.
//
// A look into a large hash table misses the cache, and most terms have only one parent. So a term
// is recorded in its newest child if that has no parent yet, and in the table only otherwise. A
// child has a second such word for a goal.
#include "checker/terms/term.h"

#include <string.h>

enum { FIRST_TERM = TERM_HEADER_WORDS, FIRST_SLOT_COUNT = 1 << 10, WORK_TO_KEEP_A_TERM = 3 };

enum { PARENT_WORD = 4, OUTERMOST_PARENT_WORD = 5 };

typedef struct {
  uint32_t hash;
  Term term;
} Slot;

uint32_t *term_words;
uint64_t term_work;

static size_t word_count = FIRST_TERM, word_capacity;
static Slot *slots;
static size_t slot_count, term_count;
static uint64_t epoch;

static uint32_t payload_size(uint32_t first_word) {
  uint32_t head = first_word >> 4;
  if (head == HEAD_INT || head == HEAD_VARIABLE || head == HEAD_BIND) return 2;
  return head == HEAD_STRING || head == HEAD_BOUND ? 1 : first_word & 15;
}

static inline uint32_t hash_of(uint32_t first_word, const uint32_t *payload, uint32_t size) {
  uint64_t hash = first_word;
  for (uint32_t i = 0; i < size; i++)
    hash = ((hash << 32 | hash >> 32) ^ payload[i]) * 0x9e3779b97f4a7c15;
  return (uint32_t)((hash ^ hash >> 32) * 0x9e3779b97f4a7c15 >> 32);
}

// The high bits pick the slot, so growing moves the slots in order.
static inline size_t home_of(uint32_t hash) { return (uint64_t)hash * slot_count >> 32; }

static void grow_slots(void) {
  Slot *old = slots;
  size_t old_count = slot_count;
  slot_count = old_count ? 2 * old_count : FIRST_SLOT_COUNT;
  slots = memory_zeroed(slot_count, sizeof *slots);
  for (size_t i = 0; i < old_count; i++) {
    if (!old[i].term) continue;
    size_t at = home_of(old[i].hash);
    while (slots[at].term) at = (at + 1) & (slot_count - 1);
    slots[at] = old[i];
  }
  free(old);
}

static Term append(uint32_t first_word, const uint32_t *payload, uint32_t size) {
  uint32_t node[TERM_HEADER_WORDS + TERM_MAX_ARITY] = {first_word};
  uint32_t head = first_word >> 4, loose = 0, top = 0, *copy = node + TERM_HEADER_WORDS;
  for (uint32_t i = 0; i < size; i++) copy[i] = payload[i];
  for (uint32_t i = 0; i < (first_word & 15); i++) {
    if (term_loose(copy[i]) > loose) loose = term_loose(copy[i]);
    if (term_top_variable(copy[i]) > top) top = term_top_variable(copy[i]);
  }
  node[1] = head == HEAD_BOUND ? copy[0] + 1 : loose - (head == HEAD_BIND && loose);
  node[2] = head == HEAD_VARIABLE ? copy[0] : top;
  if (word_count + COUNT_OF(node) > word_capacity) {
    if (word_count > UINT32_MAX / 2) fatal("past the limit of 8 GiB of terms");
    term_words = memory_grow(term_words, &word_capacity, word_count + 4096, sizeof *term_words);
    memset(term_words, 0, FIRST_TERM * sizeof *term_words); // So that term 0 has HEAD_NONE.
  }
  Term term = (Term)word_count;
  memcpy(term_words + term, node, sizeof node);
  word_count += TERM_HEADER_WORDS + size;
  term_work += WORK_TO_KEEP_A_TERM;
  return term;
}

static inline bool is_node(Term term, uint32_t first_word, const uint32_t *payload, uint32_t size) {
  if (term_words[term] != first_word) return false;
  for (uint32_t i = 0; i < size; i++)
    if (term_child(term, i) != payload[i]) return false;
  return true;
}

// The word of its newest child in which a node may be recorded; 0 for a leaf. The first child of a
// goal is passed over, since it is usually a context that many goals share.
static inline uint32_t parent_place(uint32_t first_word, const uint32_t *payload,
                                    uint32_t parent_word) {
  uint32_t arity = first_word & 15;
  Term newest = 0;
  for (uint32_t i = parent_word == OUTERMOST_PARENT_WORD && arity > 1; i < arity; i++)
    newest = payload[i] > newest ? payload[i] : newest;
  return newest ? newest + parent_word : 0;
}

// Each caller gets a copy that is fitted to its own arguments.
__attribute__((always_inline)) static inline Term
intern(uint32_t first_word, const uint32_t *payload, uint32_t size, uint32_t parent_word) {
  term_work++;
  uint32_t place = parent_place(first_word, payload, parent_word);
  if (place) {
    Term parent = term_words[place];
    if (!parent) {
      parent = append(first_word, payload, size);
      return term_words[place] = parent;
    }
    if (is_node(parent, first_word, payload, size)) return parent;
  }
  if (4 * term_count >= 3 * slot_count) grow_slots();
  uint32_t hash = hash_of(first_word, payload, size);
  size_t at = home_of(hash);
  for (; slots[at].term; at = (at + 1) & (slot_count - 1))
    if (slots[at].hash == hash && is_node(slots[at].term, first_word, payload, size))
      return slots[at].term;
  slots[at] = (Slot){hash, append(first_word, payload, size)};
  term_count++;
  return slots[at].term;
}

static inline Term leaf(uint32_t head, const uint32_t *payload, uint32_t size) {
  return intern(head << 4, payload, size, PARENT_WORD);
}

Term term_outermost(uint32_t head, uint32_t arity, const Term *children) {
  return intern(head << 4 | arity, children, arity, OUTERMOST_PARENT_WORD);
}

Term term_make(uint32_t head, uint32_t arity, const Term *children) {
  if (head == HEAD_BIND && arity) return term_bind(0, children[0]);
  Term mark = term_mark(), term = intern(head << 4 | arity, children, arity, PARENT_WORD);
  if (term < mark) return term;
  Term plain[TERM_MAX_ARITY] = {0};
  if (term_plain_children(term, plain)) term_set_note(term, term_make(head, arity, plain));
  return term;
}

Term term_int(int64_t value) {
  return leaf(HEAD_INT, (uint32_t[]){(uint32_t)value, (uint32_t)((uint64_t)value >> 32)}, 2);
}

Term term_string(Symbol text) { return leaf(HEAD_STRING, &text, 1); }
Term term_bound(uint32_t index) { return leaf(HEAD_BOUND, &index, 1); }
Term term_nil(void) { return term_make(HEAD_NIL, 0, NULL); }
Term term_cons(Term first, Term rest) { return term_make(HEAD_CONS, 2, (Term[]){first, rest}); }

Term term_variable(uint32_t number, Symbol name) {
  return leaf(HEAD_VARIABLE, (uint32_t[]){number, name}, 2);
}

Term term_list(const Term *elements, size_t count) {
  Term list = term_nil();
  while (count) list = term_cons(elements[--count], list);
  return list;
}

// The first binder of a body represents the others. A node with no head remembers which it was.
Term term_bind(Symbol name, Term body) {
  Term mark = term_mark(),
       bind = intern(HEAD_BIND << 4 | 1, (uint32_t[]){body, name}, 2, PARENT_WORD);
  if (bind < mark) return bind;
  Term plain = term_representative(body), first = term_outermost(HEAD_NONE, 1, &plain);
  if (!term_note(first))
    term_set_note(first, intern(HEAD_BIND << 4 | 1, (uint32_t[]){plain, name}, 2, PARENT_WORD));
  if (term_note(first) != bind) term_set_note(bind, term_note(first));
  return bind;
}

// Closes the gap, so that no later slot of the same run becomes unreachable.
static void remove_slot(Term term, uint32_t size) {
  size_t mask = slot_count - 1;
  size_t gap = home_of(hash_of(term_words[term], term_words + term + TERM_HEADER_WORDS, size));
  while (slots[gap].term != term) gap = (gap + 1) & mask;
  for (size_t at = (gap + 1) & mask; slots[at].term; at = (at + 1) & mask)
    if (((at - home_of(slots[at].hash)) & mask) >= ((at - gap) & mask)) {
      slots[gap] = slots[at];
      gap = at;
    }
  slots[gap] = (Slot){0};
  term_count--;
}

Term term_mark(void) { return (Term)word_count; }

void term_release(Term mark) {
  for (Term term = mark, size; term < word_count; term += TERM_HEADER_WORDS + size) {
    size = payload_size(term_words[term]);
    const uint32_t *payload = term_words + term + TERM_HEADER_WORDS;
    uint32_t place = parent_place(term_words[term], payload, PARENT_WORD);
    if (term_words[place] != term)
      place = parent_place(term_words[term], payload, OUTERMOST_PARENT_WORD);
    if (term_words[place] == term)
      term_words[place] = 0;
    else
      remove_slot(term, size);
  }
  word_count = mark;
  epoch++;
}

uint64_t term_epoch(void) { return epoch; }
