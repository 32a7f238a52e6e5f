// Substitution and free variables. Each walks a term's DAG once, with a stack of its own.
//
// The terms in goals have no loose indices, so substitution never has to shift.
#include "checker/terms/binding.h"

#include "checker/terms/map.h"
#include "checker/terms/table.h"

#include <string.h>

// The memo of subterms is dropped when it grows large; results that took real work are kept.
enum { MOST_SUBTERMS = 1 << 17, WORTH_KEEPING = 64 };

typedef struct {
  Table subterms, results;
} Memo;

typedef struct {
  Term term;
  uint32_t depth, next_child;
} Visit;

static Memo opened, closed;
static Table needed;
static Terms free_lists; // By id / TERM_HEADER_WORDS; highest number first, so that tails share.
static VECTOR(Visit) visits;
static Terms built;

static void forget_released_terms(void) {
  static uint64_t epoch;
  if (epoch == term_epoch()) return;
  epoch = term_epoch();
  Table *tables[] = {&opened.subterms, &opened.results, &closed.subterms, &closed.results, &needed};
  for (size_t i = 0; i < COUNT_OF(tables); i++) table_free(tables[i]);
  free_lists.count = 0;
}

// When opening, a subterm's depth follows from its loose indices; when closing, it does not.
static uint64_t memo_key(Term term, uint32_t depth, Term with, bool closing) {
  return table_pair(term, closing && depth ? term_cons(with, term_bound(depth)) : with);
}

// The rewritten term if that takes no walk, else 0.
static Term rewrite_at_once(const Memo *memo, Term term, uint32_t depth, Term with, bool closing) {
  if (closing) {
    if (term_top_variable(term) < term_variable_number(with)) return term;
    if (term_head(term) == HEAD_VARIABLE)
      return term_variable_number(term) == term_variable_number(with) ? term_bound(depth) : term;
  } else {
    if (term_loose(term) <= depth) return term;
    if (term_head(term) == HEAD_BOUND) return with;
  }
  return table_get(&memo->subterms, memo_key(term, depth, with, closing));
}

// Replaces the loose index by `with` or, when closing, the variable `with` by an index.
static Term rewrite(Memo *memo, Term root, Term with, bool closing) {
  forget_released_terms();
  Term result = rewrite_at_once(memo, root, 0, with, closing);
  if (!result) result = table_get(&memo->results, table_pair(root, with));
  if (result) return result;
  if (memo->subterms.count > MOST_SUBTERMS) table_free(&memo->subterms);
  size_t known = memo->subterms.count;
  visits.count = built.count = 0;
  VECTOR_PUSH(visits, (Visit){root, 0, 0});
  while (visits.count) {
    Visit *visit = &VECTOR_LAST(visits);
    Term term = visit->term;
    uint32_t head = term_head(term), arity = term_arity(term);
    if (visit->next_child < arity) {
      Term child = term_child(term, visit->next_child++);
      uint32_t depth = visit->depth + (head == HEAD_BIND);
      Term done = rewrite_at_once(memo, child, depth, with, closing);
      if (done)
        VECTOR_PUSH(built, done);
      else
        VECTOR_PUSH(visits, (Visit){child, depth, 0});
      continue;
    }
    const Term *children = built.items + (built.count -= arity);
    if (head == HEAD_ENTRY && children[1] != term_child(term, 1)) return 0;
    result = head == HEAD_BIND ? term_bind(term_bind_name(term), children[0])
                               : term_make(head, arity, children);
    table_put(&memo->subterms, memo_key(term, visit->depth, with, closing), result);
    VECTOR_PUSH(built, result);
    visits.count--;
  }
  if (memo->subterms.count - known >= WORTH_KEEPING)
    table_put(&memo->results, table_pair(root, with), result);
  return result;
}

Term binding_open(Term bind, Term argument) {
  return rewrite(&opened, term_child(bind, 0), argument, false);
}

Term binding_close(Term variable, Term body) {
  Term abstracted = rewrite(&closed, body, variable, true);
  // A prime was only there to tell the free variable from others.
  const char *name = symbol_text(term_variable_name(variable)), *prime = strchr(name, '\'');
  Symbol plain =
      prime ? symbol_from_bytes(name, (size_t)(prime - name)) : term_variable_name(variable);
  return abstracted ? term_bind(plain, abstracted) : 0;
}

static Term merge_descending(Term left, Term right) {
  built.count = 0;
  while (left != right && term_head(left) == HEAD_CONS && term_head(right) == HEAD_CONS) {
    uint32_t mine = term_top_variable(left), theirs = term_top_variable(right);
    VECTOR_PUSH(built, term_child(mine >= theirs ? left : right, 0));
    if (mine >= theirs) left = term_child(left, 1);
    if (theirs >= mine) right = term_child(right, 1);
  }
  Term merged = term_head(left) == HEAD_CONS ? left : right;
  while (built.count) merged = term_cons(VECTOR_POP(built), merged);
  return merged;
}

static Term *free_list_of(Term term) { return &free_lists.items[term / TERM_HEADER_WORDS]; }

static Term free_descending(Term root) {
  if (!term_top_variable(root)) return term_nil();
  forget_released_terms();
  size_t wanted = root / TERM_HEADER_WORDS + 1; // A term's children have smaller ids.
  if (wanted > free_lists.count) {
    VECTOR_RESERVE(free_lists, wanted - free_lists.count);
    memset(free_lists.items + free_lists.count, 0, (wanted - free_lists.count) * sizeof(Term));
    free_lists.count = wanted;
  }
  visits.count = 0;
  if (!*free_list_of(root)) VECTOR_PUSH(visits, (Visit){root, 0, 0});
  while (visits.count) {
    Visit *visit = &VECTOR_LAST(visits);
    Term term = visit->term;
    if (visit->next_child < term_arity(term)) {
      Term child = term_child(term, visit->next_child++);
      if (term_top_variable(child) && !*free_list_of(child))
        VECTOR_PUSH(visits, (Visit){child, 0, 0});
      continue;
    }
    Term list = term_head(term) == HEAD_VARIABLE ? term_list(&term, 1) : term_nil();
    for (uint32_t i = 0; i < term_arity(term); i++)
      if (term_top_variable(term_child(term, i)))
        list = merge_descending(list, *free_list_of(term_child(term, i)));
    *free_list_of(term) = list;
    visits.count--;
  }
  return *free_list_of(root);
}

Term binding_free_variables(Term term) {
  Term list = free_descending(term), ascending = term_nil();
  for (; term_head(list) == HEAD_CONS; list = term_child(list, 1))
    ascending = term_cons(term_child(list, 0), ascending);
  return ascending;
}

bool binding_has_free_name(Term term, Symbol name) {
  if (!term_top_variable(term)) return false;
  for (Term list = free_descending(term); term_head(list) == HEAD_CONS; list = term_child(list, 1))
    if (term_variable_name(term_child(list, 0)) == name) return true;
  return false;
}

Term binding_needed(Term map, const Term *terms, size_t count) {
  if (term_head(map) != HEAD_ENTRY) return map;
  Term waiting = term_nil();
  for (size_t i = 0; i < count; i++)
    if (term_top_variable(terms[i])) waiting = merge_descending(waiting, free_descending(terms[i]));
  if (term_head(waiting) == HEAD_NIL) return map_empty();
  uint64_t key = table_pair(map, waiting);
  Term kept = table_get(&needed, key);
  if (kept) return kept;
  for (kept = map_empty(); term_head(waiting) == HEAD_CONS;) {
    Term variable = term_child(waiting, 0), value = map_get(map, variable);
    waiting = term_child(waiting, 1);
    if (!value || map_get(kept, variable)) continue;
    kept = map_put(kept, variable, value);
    waiting = merge_descending(waiting, free_descending(value));
  }
  table_put(&needed, key, kept);
  return kept;
}

// It has a stack of its own, and builds no term, so that any thread may print.
bool binding_uses_index(Term term, uint32_t index) {
  if (term_loose(term) <= index + 1) return term_loose(term) == index + 1;
  VECTOR(Visit) waiting = {0};
  Table seen = {0};
  bool found = false;
  VECTOR_PUSH(waiting, (Visit){term, index, 0});
  while (waiting.count && !found) {
    Visit visit = VECTOR_POP(waiting);
    uint64_t key = table_pair(visit.term, visit.depth);
    found = term_loose(visit.term) == visit.depth + 1;
    if (term_loose(visit.term) <= visit.depth || table_get(&seen, key)) continue;
    table_put(&seen, key, 1);
    uint32_t depth = visit.depth + (term_head(visit.term) == HEAD_BIND);
    for (uint32_t i = 0; i < term_arity(visit.term); i++)
      VECTOR_PUSH(waiting, (Visit){term_child(visit.term, i), depth, 0});
  }
  free(waiting.items);
  table_free(&seen);
  return found;
}
