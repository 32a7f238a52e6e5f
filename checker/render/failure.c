// Puts a failed attempt into words.
#include "checker/render/failure.h"

#include "checker/search/evaluate.h"
#include "checker/terms/map.h"

#include <string.h>

static uint64_t mentioned(const Expr *expr) {
  uint64_t bits = expr->kind == EXPR_USE ? (uint64_t)1 << expr->index : 0;
  for (uint32_t i = 0; i < expr->child_count; i++) bits |= mentioned(expr->children[i]);
  return bits;
}

static void add_values(Text *out, const Printer *printer, const Attempt *attempt) {
  uint64_t bits = 0;
  for (size_t i = 0; i < TERM_MAX_ARITY; i++)
    if (attempt->premise->terms[i]) bits |= mentioned(attempt->premise->terms[i]);
  const char *lead = ", where ";
  for (bits &= attempt->premise->bound; bits; bits &= bits - 1, lead = " and ") {
    const Metavariable *metavariable = &attempt->rule->metavariables[__builtin_ctzll(bits)];
    text_format(out, "%s%s is ", lead, metavariable->name);
    print_term(out, printer, attempt->values.items[__builtin_ctzll(bits)], metavariable->sort);
  }
}

void failure_describe_premise(Text *out, const Printer *printer, const Proof *proof,
                              const Attempt *attempt) {
  const Premise *premise = attempt->premise;
  if (!attempt->subgoal) {
    text_add(out, premise->text);
    add_values(out, printer, attempt);
    return;
  }
  Term terms[TERM_MAX_ARITY] = {0}, values[RULES_MAX_METAVARIABLES] = {0};
  for (size_t i = 0; i < attempt->values.count; i++) values[i] = attempt->values.items[i];
  bool all_known = true;
  for (uint32_t i = 0; i < premise->judgment->arity; i++) {
    terms[i] = evaluate_term(premise->terms[i], values);
    all_known &= terms[i] != 0;
  }
  evaluate_limit = NULL;
  if (attempt->unwanted && !all_known)
    text_add(out, premise->text);
  else
    print_judgment(out, printer, premise->judgment, terms);
  if (attempt->circular && !attempt->unwanted) text_add(out, ", which depends on itself");
  if (!attempt->unwanted) return;
  text_add(out, ", but found ");
  print_step(out, printer, proof, attempt->unwanted);
}

void failure_describe(Text *out, const Printer *printer, const Proof *proof,
                      const Attempt *attempt) {
  if (!attempt->rule) {
    text_add(out, "no rule proves ");
    print_goal(out, printer, attempt->goal);
    return;
  }
  text_format(out, "%s needs ", attempt->rule->name);
  failure_describe_premise(out, printer, proof, attempt);
}

// Looks for a missing name among the keys of the map that should have had it.
static void suggest_key(Text *out, Term map, Term key) {
  if (term_head(key) != HEAD_STRING || term_head(map) != HEAD_ENTRY || map_get(map, key)) return;
  Suggestion suggestion = {.misspelt = symbol_text(term_string_value(key))};
  Terms pairs = {0};
  map_entries(map, &pairs);
  for (size_t i = 0; i < pairs.count; i += 2)
    if (term_head(pairs.items[i]) == HEAD_STRING)
      suggestion_consider(&suggestion, symbol_text(term_string_value(pairs.items[i])));
  free(pairs.items);
  suggestion_add(out, &suggestion);
}

static void suggest_in(Text *out, const Expr *expr, const Term *values) {
  if (expr->kind == EXPR_CALL && expr->index == FUNCTION_INDEX)
    suggest_key(out, evaluate_term(expr->children[0], values),
                evaluate_term(expr->children[1], values));
  for (uint32_t i = 0; i < expr->child_count; i++) suggest_in(out, expr->children[i], values);
}

void failure_message(Text *out, const Printer *printer, const Attempt *attempt, const Hint *hint) {
  const Term *values = attempt->values.items;
  const char *at = hint->arguments[0];
  for (const char *dollar; (dollar = strchr(at, '$'));) {
    bool doubled = dollar[1] == '$';
    text_add_bytes(out, at, (size_t)(dollar - at) + doubled);
    const char *name = NULL;
    size_t length = 0;
    at = doubled ? dollar + 2 : rules_message_name(dollar, &name, &length);
    int index = doubled ? -1 : rules_metavariable(attempt->rule, name, length);
    if (index >= 0)
      print_term(out, printer, values[index], attempt->rule->metavariables[index].sort);
  }
  text_add(out, at);
  Expr *const *terms = attempt->premise->terms;
  if (attempt->premise->kind == PREMISE_IN)
    suggest_key(out, evaluate_term(terms[1], values), evaluate_term(terms[0], values));
  for (size_t i = 0; i < TERM_MAX_ARITY; i++)
    if (terms[i]) suggest_in(out, terms[i], values);
  evaluate_limit = NULL;
}
