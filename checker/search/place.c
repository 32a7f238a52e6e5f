// Follows a derivation through the source.
//
// A metavariable that a pattern took from an occurrence keeps that occurrence. A term that the
// rules computed, such as a slot of two composed records, is looked for under the current focus.
#include "checker/search/place.h"

#include "checker/search/evaluate.h"
#include "checker/terms/map.h"

#include <string.h>

enum { MOST_COMPARED = 200, MOST_SEARCHED = 200000 };

typedef struct {
  const Source *source;
  const Term *values;
  const Syntax *of[RULES_MAX_METAVARIABLES];
} Occurrences;

// An opened variable carries the name of its binder, perhaps with primes added.
static bool names_variable(const Source *source, const Syntax *syntax, Term variable) {
  const char *name = symbol_text(term_variable_name(variable));
  size_t length = strcspn(name, "'"), written = syntax->span.end - syntax->span.start;
  const char *text = source->text + syntax->span.start;
  return length <= written && !memcmp(text, name, length) &&
         (length == written || text[length] == '\'');
}

// Whether the term is the occurrence with its outer binders opened. Only its top is compared.
static bool resembles(const Source *source, const Syntax *syntax, Term term, bool by_name,
                      int *left) {
  Term written = syntax->term;
  if (term_equal(written, term) || --*left < 0) return true;
  if (!term_loose(written)) return false;
  if (term_head(written) == HEAD_BOUND)
    return term_head(term) == HEAD_VARIABLE && (!by_name || names_variable(source, syntax, term));
  if (term_head(written) != term_head(term)) return false;
  if (term_head(term) == HEAD_ENTRY && term_child(written, 1) != term_child(term, 1)) return false;
  for (uint32_t i = 0; i < syntax->child_count && *left >= 0; i++) {
    Term child = 0;
    if (term_head(written) == HEAD_ENTRY)
      child = map_get(term, syntax->children[i++]->term);
    else if (term_head(written) != HEAD_CONS)
      child = term_child(term, i);
    else if (term_head(term) == HEAD_CONS)
      child = term_child(term, 0), term = term_child(term, 1);
    if (!child || !resembles(source, syntax->children[i], child, by_name, left)) return false;
  }
  return true;
}

// The outermost occurrence of the term under the given ones.
static const Syntax *find(const Source *source, const Syntax *const *roots, size_t count,
                          Term term) {
  VECTOR(const Syntax *) queue = {0};
  const Syntax *found = NULL, *renamed = NULL;
  for (size_t i = 0; i < count; i++) VECTOR_PUSH(queue, roots[i]);
  for (size_t next = 0; !found && next < queue.count && next < MOST_SEARCHED; next++) {
    const Syntax *syntax = queue.items[next];
    if (resembles(source, syntax, term, false, &(int){MOST_COMPARED})) {
      if (resembles(source, syntax, term, true, &(int){MOST_COMPARED}))
        found = syntax;
      else if (!renamed && term_arity(term))
        renamed = syntax;
    }
    for (uint32_t i = 0; i < syntax->child_count; i++) VECTOR_PUSH(queue, syntax->children[i]);
  }
  free(queue.items);
  return found ? found : renamed;
}

static void bind_pattern(Occurrences *known, const Expr *pattern, const Syntax *syntax,
                         uint32_t skip) {
  if (!syntax) return;
  if (pattern->kind == EXPR_DEFINE) {
    known->of[pattern->index] = skip ? NULL : syntax;
  } else if (pattern->kind == EXPR_NODE && pattern->index == term_head(syntax->term)) {
    if (pattern->index == HEAD_CONS && skip < syntax->child_count) {
      bind_pattern(known, pattern->children[0], syntax->children[skip], 0);
      bind_pattern(known, pattern->children[1], syntax, skip + 1);
    }
    for (uint32_t i = 0; pattern->index != HEAD_CONS && i < syntax->child_count; i++)
      bind_pattern(known, pattern->children[i], syntax->children[i], 0);
  }
}

// The index of the child that is the entry's value or the list's element, or -1.
static int64_t child_at(const Syntax *collection, Term key) {
  if (term_head(collection->term) == HEAD_CONS)
    return term_head(key) == HEAD_INT && term_int_value(key) < collection->child_count
               ? term_int_value(key)
               : -1;
  if (term_head(collection->term) != HEAD_ENTRY || !map_is_key(key)) return -1;
  for (size_t low = 0, high = collection->child_count / 2; low < high;) {
    size_t middle = (low + high) / 2;
    int order = map_compare_keys(key, collection->children[2 * middle]->term);
    if (!order) return 2 * (int64_t)middle + 1;
    if (order < 0)
      high = middle;
    else
      low = middle + 1;
  }
  return -1;
}

static const Syntax *occurrence_of(const Occurrences *known, const Expr *expr) {
  if (expr->kind == EXPR_USE) return known->of[expr->index];
  if (expr->kind != EXPR_CALL || expr->index != FUNCTION_INDEX) return NULL;
  const Syntax *container = occurrence_of(known, expr->children[0]);
  if (!container || !container->child_count) return NULL;
  if (term_head(container->term) == HEAD_BIND) return container->children[0];
  int64_t child = child_at(container, evaluate_term(expr->children[1], known->values));
  return child < 0 ? NULL : container->children[child];
}

static void bind_element(Occurrences *known, const Premise *loop) {
  const Syntax *collection = occurrence_of(known, loop->terms[2]);
  if (!collection) return;
  uint32_t stride = term_head(collection->term) == HEAD_ENTRY ? 2 : 1;
  Term key = loop->terms[0] ? evaluate_term(loop->terms[0], known->values) : 0;
  Term element = key ? 0 : evaluate_term(loop->terms[1], known->values);
  int64_t child = key ? child_at(collection, key) : -1;
  for (int by_name = 1; element && by_name >= 0; by_name--)
    for (uint32_t i = stride - 1; child < 0 && i < collection->child_count; i += stride)
      if (resembles(known->source, collection->children[i], element, by_name,
                    &(int){MOST_COMPARED}))
        child = i;
  if (child < 0) return;
  bind_pattern(known, loop->terms[1], collection->children[child], 0);
  if (loop->terms[0] && stride == 2)
    bind_pattern(known, loop->terms[0], collection->children[child - 1], 0);
}

static void bind_until(Occurrences *known, const Place *outer, const Rule *rule,
                       const Premise *last) {
  const Judgment *judgment = rule->conclusion.judgment;
  for (uint32_t i = 0; i < judgment->input_count; i++)
    bind_pattern(known, rule->conclusion.terms[judgment->inputs[i]], outer->inputs[i], 0);
  for (uint32_t i = 0; i < rule->premise_count && &rule->premises[i] != last; i++) {
    const Premise *premise = &rule->premises[i];
    if (premise->kind == PREMISE_MATCH)
      bind_pattern(known, premise->terms[0], occurrence_of(known, premise->terms[1]), 0);
    if (premise->kind != PREMISE_FOR) continue;
    if (last != &rule->conclusion && last <= &rule->premises[premise->partner])
      bind_element(known, premise);
    else
      i = premise->partner;
  }
}

static uint32_t extent(const Syntax *syntax) { return syntax->span.end - syntax->span.start; }

// An input that is only passed along, such as a class table, does not draw the focus away.
static bool may_take_focus(const Place *outer, const Syntax *syntax, Span within) {
  if (term_head(syntax->term) == HEAD_STRING) return false; // Nothing can be found under a name.
  if (syntax->span.start >= within.start && syntax->span.end <= within.end) return true;
  for (size_t i = 0; i < TERM_MAX_ARITY; i++)
    if (outer->inputs[i] == syntax) return false;
  return true;
}

Place place_of_statement(const Statement *statement) {
  Place place = {0};
  const Judgment *judgment = statement->judgment;
  for (uint32_t i = judgment->takes_environment; i < judgment->input_count; i++)
    place.inputs[i] = statement->terms[i - judgment->takes_environment];
  if (judgment->input_count - judgment->takes_environment == 1) place.focus = statement->terms[0];
  return place;
}

Place place_of_premise(const Program *program, const Statement *statement, const Place *outer,
                       const Rule *rule, const Premise *premise, const Term *values) {
  Occurrences known = {.source = program->source, .values = values};
  bind_until(&known, outer, rule, premise);
  const Syntax *roots[TERM_MAX_ARITY] = {outer->focus}, *narrowest = NULL;
  size_t root_count = outer->focus != NULL;
  for (size_t i = 0; !outer->focus && i < TERM_MAX_ARITY; i++)
    if (outer->inputs[i]) roots[root_count++] = outer->inputs[i];

  Place place = {.focus = outer->focus};
  bool is_goal = premise != &rule->conclusion && premise->kind == PREMISE_JUDGMENT;
  for (uint32_t i = 0; is_goal && i < premise->judgment->input_count; i++) {
    const Expr *input = premise->terms[premise->judgment->inputs[i]];
    const Syntax *syntax = occurrence_of(&known, input);
    bool passed_along = input->kind == EXPR_USE && input->sort == program->rules->environment_sort;
    Term term = syntax || passed_along ? 0 : evaluate_term(input, values);
    if (term && term_arity(term)) syntax = find(program->source, roots, root_count, term);
    place.inputs[i] = syntax;
    if (syntax && may_take_focus(outer, syntax, place_span(outer, statement)) &&
        (!narrowest || extent(syntax) < extent(narrowest)))
      narrowest = syntax;
  }
  const Hint *at = rules_hint(premise->hints, "at");
  int index = at ? rules_metavariable(rule, at->arguments[0], strlen(at->arguments[0])) : -1;
  if (index >= 0 && values[index])
    narrowest =
        known.of[index] ? known.of[index] : find(program->source, roots, root_count, values[index]);
  if (narrowest && !rules_hint(premise->hints, "whole")) place.focus = narrowest;
  evaluate_limit = NULL;
  return place;
}

Span place_span(const Place *place, const Statement *statement) {
  return place->focus ? place->focus->span : statement->span;
}
