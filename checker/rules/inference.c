// Reads inference rules: their terms, premises and conclusions. sorting.c then checks them.
#include "checker/rules/reader.h"
#include "checker/terms/map.h"

#include <string.h>

enum { DEEPEST_TERM = 200, MOST_PREMISES = 1000, MAX_KEYWORD_OFFSET = 32 };

static const struct {
  const char *shape;
  PremiseKind kind;
} conditions[] = {{"_ = _", PREMISE_MATCH},         {"_ != _", PREMISE_DIFFERENT},
                  {"_ ≠ _", PREMISE_DIFFERENT},     {"_ unlike _", PREMISE_UNLIKE},
                  {"_ < _", PREMISE_LESS},          {"_ <= _", PREMISE_AT_MOST},
                  {"_ in _", PREMISE_IN},           {"_ ∈ _", PREMISE_IN},
                  {"_ notin _", PREMISE_NOT_IN},    {"_ ∉ _", PREMISE_NOT_IN},
                  {"fresh _", PREMISE_FRESH},       {"for _ in _", PREMISE_FOR},
                  {"for _ := _ in _", PREMISE_FOR}, {"end", PREMISE_END},
                  {"collect _ in _", PREMISE_END}};

bool inference_is_reserved(const char *word) {
  static const char *const keywords[] = {"=",     "!=",  "≠",  "unlike",  "<",
                                         "<=",    "in",  "∈",  "notin",   "∉",
                                         "fresh", "for", ":=", "collect", "|"};
  for (size_t i = 0; i < COUNT_OF(keywords); i++)
    if (*word == *keywords[i] && !strcmp(word, keywords[i])) return true;
  for (size_t i = 0; i < COUNT_OF(conditions); i++)
    if (*word == *conditions[i].shape && !strcmp(word, conditions[i].shape)) return true;
  return false;
}

static Expr *new_expr(Reader *reader, ExprKind kind, uint32_t index, uint32_t start,
                      Expr *const *children, uint32_t count) {
  Expr *expr = arena_allocate(&reader->rules->arena, sizeof *expr);
  *expr = (Expr){.kind = kind, .index = index, .child_count = count};
  expr->children =
      count ? arena_copy(&reader->rules->arena, children, count * sizeof(Expr *)) : NULL;
  expr->span = (Span){start, reader->previous_end};
  return expr;
}

static Expr *constant(Reader *reader, Term term, uint32_t start) {
  return new_expr(reader, EXPR_CONSTANT, term, start, NULL, 0);
}

static void nest(Reader *reader) {
  if (++reader->nesting > DEEPEST_TERM)
    reader_fail(reader, reader->next->span, "a term in a rule nests at most %d deep", DEEPEST_TERM);
}

static bool is_touching(const Word *word, const char *text) {
  return word->touches_previous && word->kind == WORD_PUNCTUATION && *word->text == *text;
}

static uint32_t arguments(Reader *reader, Expr *terms[TERM_MAX_ARITY]) {
  uint32_t count = 0;
  reader_expect(reader, "(");
  do {
    if (count == TERM_MAX_ARITY)
      reader_fail(reader, reader->next->span, "past the limit of %d arguments", TERM_MAX_ARITY);
    terms[count++] = inference_term(reader);
  } while (reader_accept(reader, ","));
  reader_expect(reader, ")");
  return count;
}

static Expr *metavariable(Reader *reader, const Word *word, const Sort *sort) {
  const char *name = word->text + (word->text[0] == '_');
  uint32_t index = 0;
  while (index < reader->metavariables.count &&
         strcmp(reader->metavariables.items[index].name, name) != 0)
    index++;
  if (index == RULES_MAX_METAVARIABLES)
    reader_fail(reader, word->span, "a rule has at most %d metavariables", RULES_MAX_METAVARIABLES);
  if (index == reader->metavariables.count)
    VECTOR_PUSH(reader->metavariables, (Metavariable){name, sort});
  return new_expr(reader, EXPR_USE, index, word->span.start, NULL, 0);
}

// Names the cause, if an unknown word is one of the slips that other notations invite.
static void explain_slip(Reader *reader, const Word *word) {
  static const char *const slips[][2] = {
      {">", "turn the comparison around, and write '<'"},
      {">=", "turn the comparison around, and write '<='"},
      {"==", "write '='"},
      {"--", "the line above a conclusion has three or more '-'"}};
  for (size_t i = 0; i < COUNT_OF(slips); i++)
    if (!strcmp(word->text, slips[i][0]))
      reader_fail(reader, word->span, "unknown keyword '%s'; %s", word->text, slips[i][1]);
  for (size_t split = 1; split < MAX_KEYWORD_OFFSET && word->text[split]; split++) {
    const char *before = symbol_text(symbol_from_bytes(word->text, split)),
               *after = word->text + split;
    if (rules_metavariable_sort(reader->rules, before) &&
        rules_find(reader->rules, NAMES_OF_KEYWORDS, after))
      reader_fail(reader, word->span,
                  "unknown word '%s'; keywords need spaces around them: '%s %s'", word->text,
                  before, after);
  }
}

// "_" | METAVARIABLE ["." TERM] | (CONSTRUCTOR | FUNCTION) ["(" TERM, ... ")"]
static Expr *named_term(Reader *reader) {
  const Word *word = reader_take(reader, WORD_PLAIN, "a term");
  uint32_t start = word->span.start;
  if (!strcmp(word->text, "_")) return new_expr(reader, EXPR_ANY, 0, start, NULL, 0);
  const Constructor *constructor = rules_constructor(reader->rules, word->text);
  Expr *children[TERM_MAX_ARITY] = {0};
  bool applied = is_touching(reader->next, "(");
  if (!constructor && !applied) {
    const Sort *sort = rules_metavariable_sort(reader->rules, word->text);
    if (!sort) explain_slip(reader, word);
    if (!sort)
      reader_unknown(reader, word, "metavariable, constructor or keyword", NAMES_OF_CONSTRUCTORS);
    children[0] = metavariable(reader, word, sort);
    if (!reader_accept(reader, ".")) return children[0];
    children[1] = inference_term(reader);
    return new_expr(reader, EXPR_CALL, FUNCTION_CLOSE, start, children, 2);
  }
  Function function = constructor ? FUNCTION_COUNT : rules_function(word->text);
  if (!constructor && function == FUNCTION_COUNT)
    reader_unknown(reader, word, "constructor, function or judgment", NAMES_OF_CONSTRUCTORS);
  uint32_t count = applied ? arguments(reader, children) : 0;
  if (!constructor) return new_expr(reader, EXPR_CALL, function, start, children, count);
  if (count != constructor->arity)
    reader_fail(reader, (Span){start, reader->previous_end}, "'%s' takes %u arguments, not %u",
                word->text, constructor->arity, count);
  Expr *expr = count ? new_expr(reader, EXPR_NODE, constructor->head, start, children, count)
                     : constant(reader, term_make(constructor->head, 0, NULL), start);
  expr->sort = constructor->sort;
  return expr;
}

// TERM, ... ["|" TERM] "]"
static Expr *list_rest(Reader *reader, uint32_t start) {
  nest(reader);
  Expr *children[2] = {inference_term(reader)};
  if (reader_accept(reader, ",")) {
    children[1] = list_rest(reader, reader->next->span.start);
  } else {
    children[1] =
        reader_accept(reader, "|") ? inference_term(reader) : constant(reader, term_nil(), start);
    reader_expect(reader, "]");
  }
  return new_expr(reader, EXPR_NODE, HEAD_CONS, start, children, 2);
}

// (TERM ":=" TERM), ... "}"
static Expr *map_rest(Reader *reader, uint32_t start) {
  Expr *map = constant(reader, map_empty(), start);
  for (bool more = !reader_at(reader, "}"); more; more = reader_accept(reader, ",")) {
    nest(reader);
    Expr *children[3] = {map, inference_term(reader)};
    reader_expect(reader, ":=");
    children[2] = inference_term(reader);
    map = new_expr(reader, EXPR_CALL, FUNCTION_PUT, start, children, 3);
  }
  reader_expect(reader, "}");
  map->span.end = reader->previous_end;
  return map;
}

static Expr *primary(Reader *reader) {
  uint32_t start = reader->next->span.start;
  if (reader->next->kind == WORD_INTEGER)
    return constant(reader, term_int(reader_integer(reader, "")), start);
  if (reader->next->kind == WORD_STRING)
    return constant(reader, term_string(symbol_from(reader_advance(reader)->text)), start);
  if (reader_accept(reader, "{")) return map_rest(reader, start);
  if (!reader_accept(reader, "[")) return named_term(reader);
  return reader_accept(reader, "]") ? constant(reader, term_nil(), start)
                                    : list_rest(reader, start);
}

// TERM ::= PRIMARY ("[" TERM [":=" TERM] "]")...
Expr *inference_term(Reader *reader) {
  uint32_t outer = reader->nesting;
  nest(reader);
  Expr *term = primary(reader);
  while (is_touching(reader->next, "[")) {
    nest(reader);
    reader_advance(reader);
    Expr *children[3] = {term, inference_term(reader)};
    if (reader_accept(reader, ":=")) children[2] = inference_term(reader);
    reader_expect(reader, "]");
    term = new_expr(reader, EXPR_CALL, children[2] ? FUNCTION_PUT : FUNCTION_INDEX,
                    term->span.start, children, children[2] ? 3 : 2);
  }
  reader->nesting = outer;
  return term;
}

static bool ends_line(const Word *word) {
  return word->kind == WORD_LINE_END || word->kind == WORD_HINT;
}

// The judgment of a line that is just NAME(...), or NULL.
static const Judgment *prefix_judgment(const Reader *reader) {
  const Word *word = reader->next;
  if (word->kind != WORD_PLAIN || !is_touching(word + 1, "(")) return NULL;
  const Judgment *judgment = rules_judgment(reader->rules, word->text);
  int depth = 0;
  do {
    word++;
    if (word->kind == WORD_PUNCTUATION)
      depth += !!strchr("([{", *word->text) - !!strchr(")]}", *word->text);
  } while (depth);
  return ends_line(word + 1) ? judgment : NULL;
}

static bool at_keyword(const Reader *reader) {
  const Word *word = reader->next;
  if (reader_at(reader, ",")) return true;
  if (word->kind != WORD_PLAIN || is_touching(word + 1, "(")) return false;
  return rules_find(reader->rules, NAMES_OF_KEYWORDS, word->text) ||
         inference_is_reserved(word->text);
}

static _Noreturn void unknown_shape(Reader *reader, Span span, const char *shape) {
  Suggestion suggestion = {.misspelt = shape};
  for (size_t i = 0; i < reader->rules->judgments.count; i++)
    if (reader->rules->judgments.items[i]->shape)
      suggestion_consider(&suggestion, reader->rules->judgments.items[i]->shape);
  reader_misspelt(reader, span, "judgment: none has the shape", &suggestion);
}

static void shaped_line(Reader *reader, Premise *premise) {
  Text *shape = &reader->scratch;
  text_truncate(shape, 0);
  uint32_t count = 0, start = reader->next->span.start;
  while (!ends_line(reader->next)) {
    if (shape->length) text_add(shape, " ");
    if (at_keyword(reader)) {
      text_add(shape, reader_advance(reader)->text);
      continue;
    }
    if (count == TERM_MAX_ARITY)
      reader_fail(reader, reader->next->span, "past the limit of %d positions", TERM_MAX_ARITY);
    premise->terms[count++] = inference_term(reader);
    text_add(shape, "_");
  }
  uint32_t found = rules_find(reader->rules, NAMES_OF_SHAPES, text_string(shape));
  if (found) {
    premise->judgment = reader->rules->judgments.items[found - 1];
    return;
  }
  size_t i = 0;
  while (i < COUNT_OF(conditions) && strcmp(conditions[i].shape, text_string(shape)) != 0) i++;
  if (i == COUNT_OF(conditions))
    unknown_shape(reader, (Span){start, reader->previous_end}, text_string(shape));
  premise->kind = conditions[i].kind;
  if (premise->kind == PREMISE_FOR && count == 2) {
    memmove(premise->terms + 1, premise->terms, 2 * sizeof(Expr *));
    premise->terms[0] = NULL;
  }
}

// Continued lines are joined, so that a premise prints on one.
static const char *written_text(Reader *reader, const Word *first) {
  Text *text = &reader->scratch;
  text_truncate(text, 0);
  for (const Word *word = first; word < reader->next; word++) {
    if (word > first && !word->touches_previous) text_add(text, " ");
    text_add_bytes(text, reader->source->text + word->span.start,
                   word->span.end - word->span.start);
  }
  return arena_copy(&reader->rules->arena, text_string(text), text->length);
}

static Premise line(Reader *reader) {
  const Word *first = reader->next;
  Premise premise = {.judgment = prefix_judgment(reader)};
  if (premise.judgment) {
    reader_advance(reader);
    uint32_t count = arguments(reader, premise.terms);
    if (count != premise.judgment->arity)
      reader_fail(reader, first->span, "the judgment '%s' has %u positions, not %u", first->text,
                  premise.judgment->arity, count);
  } else {
    shaped_line(reader, &premise);
  }
  premise.span = (Span){first->span.start, reader->previous_end};
  premise.text = written_text(reader, first);
  return premise;
}

// @commit stands among the premises. Other hints belong to the premise above, or to the rule.
static void hints(Reader *reader, Rule *rule) {
  Hint *read = NULL;
  reader_end_line(reader, &read);
  for (Hint *hint = read, *next; hint; hint = next) {
    next = hint->next;
    hint->next = NULL;
    if (!strcmp(hint->name, "commit")) {
      VECTOR_PUSH(reader->premises,
                  (Premise){.kind = PREMISE_COMMIT, .text = "@commit", .span = hint->span});
      continue;
    }
    size_t at = reader->premises.count;
    while (at && reader->premises.items[at - 1].kind == PREMISE_COMMIT) at--;
    bool on_premise = at && !rule->conclusion.judgment && !hints_is_for_rule(hint);
    hints_check(reader, hint, on_premise ? ON_PREMISE : ON_RULE);
    Hint **last = on_premise ? &reader->premises.items[at - 1].hints : &rule->hints;
    while (*last) last = &(*last)->next;
    *last = hint;
  }
}

static bool at_bar(const Reader *reader) {
  const char *text = reader->next->text;
  return reader->next->kind == WORD_PLAIN && strlen(text) >= 3 && !text[strspn(text, "-")];
}

static void rule_body(Reader *reader, Rule *rule) {
  reader->premises.count = reader->metavariables.count = 0;
  hints(reader, rule);
  for (; !reader_in_block(reader) || !at_bar(reader); hints(reader, rule)) {
    if (!reader_in_block(reader))
      reader_fail(reader, rule->span, "this rule has no indented '---' line above its conclusion");
    if (reader->premises.count > MOST_PREMISES)
      reader_fail(reader, rule->span, "a rule has at most %d premises", MOST_PREMISES);
    if (reader->next->kind != WORD_HINT) VECTOR_PUSH(reader->premises, line(reader));
  }
  reader_advance(reader);
  hints(reader, rule);
  if (!reader_in_block(reader) || reader->next->kind == WORD_HINT)
    reader_fail(reader, rule->span, "this rule has no conclusion under its '---' line");
  rule->conclusion = line(reader);
  if (!rule->conclusion.judgment)
    reader_fail(reader, rule->conclusion.span, "a conclusion must be a declared judgment");
  do hints(reader, rule);
  while (reader_in_block(reader) && reader->next->kind == WORD_HINT);
  if (reader_in_block(reader))
    reader_fail(reader, reader->next->span, "a rule has only one conclusion");
}

// ["replace"] "rule" NAME [CITATION], then its premises, a bar and its conclusion
void inference_rule(Reader *reader, bool replacing) {
  Rules *rules = reader->rules;
  reader_expect(reader, "rule");
  const Word *name = reader_take(reader, WORD_PLAIN, "the name of a rule");
  const Rule *earlier = rules_rule(rules, name->text);
  if (replacing && !earlier) reader_unknown(reader, name, "rule", NAMES_OF_RULES);
  if (earlier && !replacing)
    reader_fail(reader, name->span, "there is already a rule '%s'; 'replace rule' changes it",
                name->text);
  const char *citation = reader_optional_string(reader);
  Rule *rule = arena_allocate(&rules->arena, sizeof *rule);
  *rule =
      (Rule){name->text, citation ? citation : "", .source = reader->source, .span = name->span};
  rule_body(reader, rule);
  rule->premise_count = (uint32_t)reader->premises.count;
  rule->premises =
      arena_copy(&rules->arena, reader->premises.items, reader->premises.count * sizeof(Premise));
  rule->metavariable_count = (uint32_t)reader->metavariables.count;
  rule->metavariables = arena_copy(&rules->arena, reader->metavariables.items,
                                   reader->metavariables.count * sizeof(Metavariable));
  sorting_check_rule(reader, rule);
  rule->index = earlier ? earlier->index : (uint32_t)rules->rules.count;
  if (!earlier) VECTOR_PUSH(rules->rules, rule);
  rules->rules.items[rule->index] = rule;
  rules_enter(rules, NAMES_OF_RULES, rule->name, rule->index);
}

// "drop" "rule" NAME
void inference_drop(Reader *reader) {
  reader_expect(reader, "rule");
  const Word *name = reader_take(reader, WORD_PLAIN, "the name of a rule");
  const Rule *rule = rules_rule(reader->rules, name->text);
  if (!rule) reader_unknown(reader, name, "rule", NAMES_OF_RULES);
  reader->rules->rules.items[rule->index] = NULL;
  reader_end_line(reader, NULL);
}
