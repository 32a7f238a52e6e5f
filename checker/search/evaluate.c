// The terms, patterns and side conditions of rules. Recursion here is as deep as a rule's text.
//
// A front end can build a term that a user's rules did not expect, so every function looks at the
// heads of its arguments and has no value for the wrong ones.
#include "checker/search/evaluate.h"

#include "checker/terms/binding.h"
#include "checker/terms/map.h"

enum { MOST_VARIABLES_TO_COMPARE = 64, STRING_BYTES_PER_WORK = 4 };

const char *evaluate_limit;

static bool pattern_had_no_value;
static Terms scratch;

static bool is_map(Term term) {
  return term_head(term) == HEAD_ENTRY || term_head(term) == HEAD_EMPTY;
}
static bool is_list(Term term) {
  return term_head(term) == HEAD_CONS || term_head(term) == HEAD_NIL;
}

static Term arithmetic(Function function, Term left, Term right) {
  if (term_head(left) != HEAD_INT || term_head(right) != HEAD_INT) return 0;
  int64_t a = term_int_value(left), b = term_int_value(right), result = 0;
  bool overflows = false;
  if (function == FUNCTION_ADD)
    overflows = __builtin_add_overflow(a, b, &result);
  else if (function == FUNCTION_SUBTRACT)
    overflows = __builtin_sub_overflow(a, b, &result);
  else if (function == FUNCTION_MULTIPLY || (function == FUNCTION_DIVIDE && b == -1))
    overflows = __builtin_mul_overflow(a, b, &result);
  else if (!b)
    return 0;
  else if (b != -1)
    result = function == FUNCTION_DIVIDE ? a / b : a % b;
  if (overflows) evaluate_limit = "an integer is past the limit of 64 bits";
  return overflows ? 0 : term_int(result);
}

// Fills `scratch` with the elements of a list, or the keys and values of a map.
static void spread(Term collection) {
  scratch.count = 0;
  map_entries(collection, &scratch);
  for (; term_head(collection) == HEAD_CONS; collection = term_child(collection, 1))
    VECTOR_PUSH(scratch, term_child(collection, 0));
  term_work += scratch.count;
}

static Term concatenate(Term left, Term right) {
  if (is_list(left) && is_list(right)) {
    for (spread(left); scratch.count;) right = term_cons(VECTOR_POP(scratch), right);
    return right;
  }
  if (term_head(left) != HEAD_STRING || term_head(right) != HEAD_STRING) return 0;
  Symbol first = term_string_value(left), second = term_string_value(right);
  if (symbol_length(first) + symbol_length(second) > EVALUATE_MAX_STRING_BYTES) {
    evaluate_limit = "a string is past the limit of 1 MiB";
    return 0;
  }
  Text text = {0};
  text_add(&text, symbol_text(first));
  text_add(&text, symbol_text(second));
  term_work += text.length / STRING_BYTES_PER_WORK;
  Term joined = term_string(symbol_from_bytes(text.bytes, text.length));
  text_free(&text);
  return joined;
}

static Term look_up(Term container, Term key) {
  if (term_head(container) == HEAD_BIND) return binding_open(container, key);
  if (term_head(container) != HEAD_CONS) return map_get(container, key);
  int64_t index = term_head(key) == HEAD_INT ? term_int_value(key) : -1;
  for (; index > 0 && term_head(container) == HEAD_CONS; index--, term_work++)
    container = term_child(container, 1);
  return !index && term_head(container) == HEAD_CONS ? term_child(container, 0) : 0;
}

static Term of_collection(Function function, Term collection) {
  if (function == FUNCTION_SIZE && term_head(collection) == HEAD_STRING)
    return term_int((int64_t)symbol_length(term_string_value(collection)));
  spread(collection);
  if (function == FUNCTION_SIZE) return term_int((int64_t)scratch.count / (1 + is_map(collection)));
  Term list = term_nil();
  if (function == FUNCTION_REVERSE) {
    for (size_t i = 0; i < scratch.count; i++) list = term_cons(scratch.items[i], list);
    return list;
  }
  for (size_t i = scratch.count; i >= 2; i -= 2)
    list = term_cons(scratch.items[i - 2 + (function == FUNCTION_VALUES)], list);
  return list;
}

static Term close_over(Term variable, Term body) {
  return term_head(variable) == HEAD_VARIABLE ? binding_close(variable, body) : 0;
}

static Term apply(Function function, const Term *arguments, uint32_t count) {
  Term a = arguments[0], b = arguments[1];
  switch (function) {
  case FUNCTION_INDEX: return look_up(a, b);
  case FUNCTION_PUT: return is_map(a) && map_is_key(b) ? map_put(a, b, arguments[2]) : 0;
  case FUNCTION_CLOSE: return close_over(a, b);
  case FUNCTION_CONCAT: return concatenate(a, b);
  case FUNCTION_SIZE:
  case FUNCTION_REVERSE:
  case FUNCTION_KEYS:
  case FUNCTION_VALUES: return of_collection(function, a);
  case FUNCTION_UNION: return map_union(a, b);
  case FUNCTION_RESTRICT: return map_restrict(a, b);
  case FUNCTION_WITHOUT: return map_without(a, b);
  case FUNCTION_FREE: return binding_free_variables(a);
  case FUNCTION_NEEDED: return binding_needed(a, arguments + 1, count - 1);
  case FUNCTION_SUBST: a = close_over(b, a); return a ? binding_open(a, arguments[2]) : 0;
  default: return arithmetic(function, a, b);
  }
}

static inline Term value_of(const Expr *expr, const Term *values) {
  return expr->kind == EXPR_USE ? values[expr->index] : evaluate_term(expr, values);
}

Term evaluate_term(const Expr *expr, const Term *values) {
  if (expr->kind == EXPR_CONSTANT) return expr->index;
  if (expr->kind == EXPR_ANY) return 0;
  if (expr->kind < EXPR_CONSTANT) return values[expr->index];
  Term children[TERM_MAX_ARITY] = {0};
  for (uint32_t i = 0; i < expr->child_count; i++)
    if (!(children[i] = value_of(expr->children[i], values))) return 0;
  return expr->kind == EXPR_NODE ? term_make(expr->index, expr->child_count, children)
                                 : apply(expr->index, children, expr->child_count);
}

bool evaluate_match(const Expr *pattern, Term term, Term *values) {
  switch (pattern->kind) {
  case EXPR_ANY: return true;
  case EXPR_DEFINE:
    values[pattern->index] = term;
    return !pattern->only_variables || term_head(term) == HEAD_VARIABLE;
  case EXPR_USE: return term_equal(values[pattern->index], term);
  case EXPR_CONSTANT: return pattern->index == term;
  case EXPR_NODE:
    if (term_head(term) != pattern->index) return false;
    for (uint32_t i = 0; i < pattern->child_count; i++)
      if (!evaluate_match(pattern->children[i], term_child(term, i), values)) return false;
    return true;
  default: break;
  }
  Term computed = evaluate_term(pattern, values);
  pattern_had_no_value |= !computed;
  return term_equal(computed, term);
}

static bool contains(Term collection, Term item) {
  if (is_map(collection)) return map_get(collection, item) != 0;
  for (; term_head(collection) == HEAD_CONS; collection = term_child(collection, 1), term_work++)
    if (term_equal(term_child(collection, 0), item)) return true;
  return false;
}

bool evaluate_condition(const Premise *premise, Term *values) {
  if (premise->kind == PREMISE_MATCH) {
    Term term = value_of(premise->terms[1], values);
    return term && evaluate_match(premise->terms[0], term, values);
  }
  Term left = value_of(premise->terms[0], values);
  if (!left) return false;
  if (premise->kind == PREMISE_UNLIKE) {
    pattern_had_no_value = false;
    return !evaluate_match(premise->terms[1], left, values) && !pattern_had_no_value;
  }
  Term right = value_of(premise->terms[1], values);
  if (!right) return false;
  if (premise->kind == PREMISE_DIFFERENT) return !term_equal(left, right);
  if (premise->kind == PREMISE_IN) return contains(right, left);
  if (premise->kind == PREMISE_NOT_IN) return !contains(right, left);
  if (term_head(left) != HEAD_INT || term_head(right) != HEAD_INT) return false;
  return term_int_value(left) < term_int_value(right) ||
         (premise->kind == PREMISE_AT_MOST && left == right);
}

Term evaluate_goal(const Premise *premise, const Term *values) {
  const Judgment *judgment = premise->judgment;
  Term inputs[TERM_MAX_ARITY];
  for (uint32_t i = 0; i < judgment->input_count; i++)
    if (!(inputs[i] = value_of(premise->terms[judgment->inputs[i]], values))) return 0;
  return term_outermost(judgment->head, judgment->input_count, inputs);
}

static bool is_name_taken(Symbol name, uint64_t bound, const Term *values) {
  for (; bound; bound &= bound - 1)
    if (binding_has_free_name(values[__builtin_ctzll(bound)], name)) return true;
  return false;
}

// The name is the binder's, changed if need be so that no two variables of a goal look alike.
Term evaluate_fresh(const Rule *rule, const Premise *premise, uint32_t number, const Term *values) {
  Symbol name = 0;
  for (size_t i = 1; !name && i < TERM_MAX_ARITY && premise->terms[i]; i++) {
    Term bind = evaluate_term(premise->terms[i], values);
    if (term_head(bind) == HEAD_BIND) name = term_bind_name(bind);
  }
  if (!name) name = symbol_from(rule->metavariables[premise->terms[0]->index].name);
  bool too_many = number > MOST_VARIABLES_TO_COMPARE;
  if (!too_many && !is_name_taken(name, premise->bound, values)) return term_variable(number, name);
  Text text = {0};
  text_format(&text, "%s'", symbol_text(name));
  if (too_many || is_name_taken(symbol_from(text.bytes), premise->bound, values))
    text_add_integer(&text, number);
  name = symbol_from(text.bytes);
  text_free(&text);
  return term_variable(number, name);
}

void evaluate_elements(Term collection, Terms *pairs) {
  size_t before = pairs->count;
  map_entries(collection, pairs);
  for (int64_t i = 0; term_head(collection) == HEAD_CONS; collection = term_child(collection, 1)) {
    VECTOR_PUSH(*pairs, term_int(i++));
    VECTOR_PUSH(*pairs, term_child(collection, 0));
  }
  term_work += (pairs->count - before) / 2;
}

Term evaluate_collect(Term collection, const Term *pairs, size_t count) {
  if (is_map(collection)) return map_from_sorted(pairs, count);
  Term list = term_nil();
  for (; count; count--) list = term_cons(pairs[2 * count - 1], list);
  return list;
}
