// Hash-consed terms.
//
// Bound variables are de Bruijn indices and free ones are numbered. A binder keeps the user's name,
// so terms that differ only there have different ids but one representative, and term_equal()
// compares those. All terms live in one arena for the process, as
// [head and arity, loose, top variable, note, two parents, payload...], and an id is an offset.
#ifndef WARRANT_TERM_H
#define WARRANT_TERM_H

#include "checker/base/memory.h"
#include "checker/terms/symbol.h"

#include <stdbool.h>
#include <stdint.h>

typedef uint32_t Term; // 0 is no term.
typedef VECTOR(Term) Terms;

enum { TERM_MAX_ARITY = 9, TERM_HEADER_WORDS = 6 };

// Constructors and judgments take the heads from HEAD_FIRST_DECLARED on, as their rules say.
enum {
  HEAD_NONE,
  HEAD_INT,
  HEAD_STRING,
  HEAD_VARIABLE,
  HEAD_BOUND,
  HEAD_BIND,  // body
  HEAD_NIL,   //
  HEAD_CONS,  // first, rest
  HEAD_EMPTY, //
  HEAD_ENTRY, // smaller keys, key, value, greater keys
  HEAD_FIRST_DECLARED
};

extern uint32_t *term_words;
// Counts the terms built or visited, for the budget.
extern uint64_t term_work;

Term term_make(uint32_t head, uint32_t arity, const Term *children);
// The same for a node, such as a goal, that is never inside another: its note is the caller's.
Term term_outermost(uint32_t head, uint32_t arity, const Term *children);
Term term_int(int64_t value);
Term term_string(Symbol text);
Term term_variable(uint32_t number, Symbol name);
Term term_bound(uint32_t index);
Term term_bind(Symbol name, Term body);
Term term_nil(void);
Term term_cons(Term first, Term rest);
Term term_list(const Term *elements, size_t count);

static inline uint32_t term_head(Term term) { return term_words[term] >> 4; }
static inline uint32_t term_arity(Term term) { return term_words[term] & 15; }
// How many binders the term needs around it; 0 if it has no loose index.
static inline uint32_t term_loose(Term term) { return term_words[term + 1]; }
// The highest number of a free variable in the term; 0 if it has none.
static inline uint32_t term_top_variable(Term term) { return term_words[term + 2]; }
static inline Term term_child(Term term, uint32_t index) {
  return term_words[term + TERM_HEADER_WORDS + index];
}
static inline int64_t term_int_value(Term term) {
  return (int64_t)((uint64_t)term_child(term, 1) << 32 | term_child(term, 0));
}
static inline Symbol term_string_value(Term term) { return term_child(term, 0); }
static inline uint32_t term_bound_index(Term term) { return term_child(term, 0); }
static inline uint32_t term_variable_number(Term term) { return term_child(term, 0); }
static inline Symbol term_variable_name(Term term) { return term_child(term, 1); }
// One word that is no part of a term's identity: its representative, if that is another term.
static inline uint32_t term_note(Term term) { return term_words[term + 3]; }
static inline void term_set_note(Term term, uint32_t note) { term_words[term + 3] = note; }
static inline Symbol term_bind_name(Term term) { return term_child(term, 1); }
static inline Term term_representative(Term term) {
  return term_note(term) ? term_note(term) : term;
}
// Fills in the representatives of the children, and returns whether any is another term.
static inline bool term_plain_children(Term term, Term plain[TERM_MAX_ARITY]) {
  bool renamed = false;
  for (uint32_t i = 0; i < term_arity(term); i++) {
    plain[i] = term_representative(term_child(term, i));
    renamed |= plain[i] != term_child(term, i);
  }
  return renamed;
}
// Equality up to the names of bound variables.
static inline bool term_equal(Term left, Term right) {
  return left == right || term_representative(left) == term_representative(right);
}

// Every id so far is below the mark.
Term term_mark(void);
// Forgets every term made since the mark. Free any Proof or Search that holds one first.
void term_release(Term mark);
// Changes at each release, so that caches know to empty themselves.
uint64_t term_epoch(void);

#endif
