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

// A list of cells, highest number first so that tails are shared. 0 is empty.
typedef uint32_t VariableSet;

typedef struct {
  Term variable;
  uint32_t number;
  VariableSet rest;
} Cell;

static Memo opened, closed;
static Table needed;
static VECTOR(VariableSet) free_sets; // By id / TERM_HEADER_WORDS; 0 until it is known.
static VECTOR(Cell) cells;
static VECTOR(Visit) visits;
static Terms built;

static void forget_released_terms(void) {
  static uint64_t epoch;
  if (epoch == term_epoch()) return;
  epoch = term_epoch();
  Table *tables[] = {&opened.subterms, &opened.results, &closed.subterms, &closed.results, &needed};
  for (size_t i = 0; i < COUNT_OF(tables); i++) table_free(tables[i]);
  free_sets.count = cells.count = 0;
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

static VariableSet add_cell(Term variable, VariableSet rest) {
  if (!cells.count) VECTOR_PUSH(cells, (Cell){0});
  VECTOR_PUSH(cells, (Cell){variable, term_variable_number(variable), rest});
  term_work++;
  return (VariableSet)cells.count - 1;
}

static VariableSet unite(VariableSet left, VariableSet right) {
  VariableSet a = left, b = right;
  bool left_has_all = true, right_has_all = true;
  built.count = 0;
  while (a && b && a != b) {
    Cell mine = cells.items[a], theirs = cells.items[b];
    VECTOR_PUSH(built, mine.number >= theirs.number ? mine.variable : theirs.variable);
    left_has_all &= mine.number >= theirs.number;
    right_has_all &= theirs.number >= mine.number;
    a = mine.number >= theirs.number ? mine.rest : a;
    b = theirs.number >= mine.number ? theirs.rest : b;
  }
  term_work += built.count / 4;
  if (left_has_all && (!b || a == b)) return left;
  if (right_has_all && (!a || a == b)) return right;
  VariableSet both = a ? a : b;
  while (built.count) both = add_cell(VECTOR_POP(built), both);
  return both;
}

static VariableSet *known_set(Term term) { return &free_sets.items[term / TERM_HEADER_WORDS]; }

static VariableSet free_set(Term root) {
  if (!term_top_variable(root)) return 0;
  forget_released_terms();
  size_t wanted = root / TERM_HEADER_WORDS + 1; // A term's children have smaller ids.
  if (wanted > free_sets.count) {
    VECTOR_RESERVE(free_sets, wanted - free_sets.count);
    memset(free_sets.items + free_sets.count, 0, (wanted - free_sets.count) * sizeof(VariableSet));
    free_sets.count = wanted;
  }
  visits.count = 0;
  if (!*known_set(root)) VECTOR_PUSH(visits, (Visit){root, 0, 0});
  while (visits.count) {
    Visit *visit = &VECTOR_LAST(visits);
    Term term = visit->term;
    if (visit->next_child < term_arity(term)) {
      Term child = term_child(term, visit->next_child++);
      if (term_top_variable(child) && !*known_set(child)) VECTOR_PUSH(visits, (Visit){child, 0, 0});
      continue;
    }
    VariableSet set = term_head(term) == HEAD_VARIABLE ? add_cell(term, 0) : 0;
    for (uint32_t i = 0; i < term_arity(term); i++)
      set = unite(set, *known_set(term_child(term, i)));
    *known_set(term) = set;
    visits.count--;
  }
  return *known_set(root);
}

static Term list_of(VariableSet set) {
  Term ascending = term_nil();
  for (; set; set = cells.items[set].rest)
    ascending = term_cons(cells.items[set].variable, ascending);
  return ascending;
}

Term binding_free_variables(Term term) { return list_of(free_set(term)); }

bool binding_has_free_name(Term term, Symbol name) {
  for (VariableSet set = free_set(term); set; set = cells.items[set].rest)
    if (term_variable_name(cells.items[set].variable) == name) return true;
  return false;
}

Term binding_needed(Term map, const Term *terms, size_t count) {
  if (term_head(map) != HEAD_ENTRY) return map;
  VariableSet waiting = 0;
  for (size_t i = 0; i < count; i++) waiting = unite(waiting, free_set(terms[i]));
  if (!waiting) return map_empty();
  uint64_t key = table_pair(map, list_of(waiting));
  Term kept = table_get(&needed, key);
  if (kept) return kept;
  for (kept = map_empty(); waiting;) {
    Term variable = cells.items[waiting].variable, value = map_get(map, variable);
    waiting = cells.items[waiting].rest;
    if (!value || map_get(kept, variable)) continue;
    kept = map_put(kept, variable, value);
    waiting = unite(waiting, free_set(value));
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
