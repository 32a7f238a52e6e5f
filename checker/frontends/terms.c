// The front end for any rules: statements and terms in the rule language's own syntax.
//
// Parsing is led by sorts, so an ill-sorted term is a syntax error at its own place.
#include "checker/frontends/parser.h"

#include <string.h>

// A scope entry's tag is the index, in Rules.sorts, of the sort with constructors that it has.
static int tag_of(const Parser *parser, const Sort *sort) {
  const Sort *data = sort->kind == SORT_VARIABLE ? sort->element->data : sort->data;
  int index = 0;
  while (parser->program->rules->sorts.items[index] != data) index++;
  return index;
}

static _Noreturn void wrong_sort(Parser *parser, Token token, const Sort *given,
                                 const Sort *wanted) {
  Text *name = &parser->scratch;
  text_truncate(name, 0);
  rules_describe_sort(name, wanted);
  if (given)
    parser_fail(parser, token.span, "'%s' has the sort %s, but %s is wanted", token.text,
                given->name, name->bytes);
  parser_expected(parser, symbol_text(symbol_from(name->bytes)));
}

static Syntax *term(Parser *parser, const Sort *sort);

// bind ::= NAME "." term
static Syntax *bind(Parser *parser, const Sort *sort) {
  Token name = parser_name(parser, "a variable to bind, as in 'x. body'");
  parser_expect(parser, ".");
  scope_open(parser, name.symbol, tag_of(parser, sort->key));
  return scope_close(parser, term(parser, sort->element));
}

// collection ::= "[" term, ... "]" | "{" (term ":=" term), ... "}"
static Syntax *collection(Parser *parser, const Sort *sort) {
  bool is_map = sort->kind == SORT_MAP;
  uint32_t start = parser_expect(parser, is_map ? "{" : "[").span.start;
  SyntaxList parts = {0};
  for (bool more = !parser_at(parser, is_map ? "}" : "]"); more;
       more = parser_accept(parser, ",")) {
    if (is_map) syntax_push(parser, &parts, term(parser, sort->key));
    if (is_map) parser_expect(parser, ":=");
    syntax_push(parser, &parts, term(parser, sort->element));
  }
  parser_expect(parser, is_map ? "}" : "]");
  Span span = parser_since(parser, start);
  return is_map ? syntax_map(parser, &parts, "key", span) : syntax_list(parser, &parts, span);
}

static _Noreturn void unknown_constructor(Parser *parser, Token name) {
  const Rules *rules = parser->program->rules;
  Suggestion suggestion = {.misspelt = name.text};
  for (size_t i = 0; i < rules->constructors.count; i++)
    suggestion_consider(&suggestion, rules->constructors.items[i]->name);
  text_truncate(&parser->scratch, 0);
  suggestion_add(&parser->scratch, &suggestion);
  parser_fail(parser, name.span, "unknown constructor '%s'%s", name.text,
              text_string(&parser->scratch));
}

// named ::= NAME | CONSTRUCTOR ["(" term, ... ")"]
static Syntax *named(Parser *parser, const Sort *sort) {
  const Rules *rules = parser->program->rules;
  if (parser->token.kind != TOKEN_NAME) wrong_sort(parser, parser->token, NULL, sort);
  Token name = parser_advance(parser);
  const ScopeEntry *entry = parser_at(parser, "(") ? NULL : scope_find(parser, name.symbol);
  const Constructor *constructor = entry ? NULL : rules_constructor(rules, name.text);
  if (entry && (entry->tag != tag_of(parser, sort) ||
                (sort->kind == SORT_VARIABLE && term_head(entry->term) > HEAD_VARIABLE)))
    wrong_sort(parser, name, rules->sorts.items[entry->tag], sort);
  if (!constructor) {
    bool may_be_variable = sort->kind == SORT_VARIABLE || sort->data->has_variables;
    if (!entry && (!may_be_variable || parser_at(parser, "("))) unknown_constructor(parser, name);
    return scope_use(parser, name);
  }
  if (!rules_sort_fits(constructor->sort, sort)) wrong_sort(parser, name, constructor->sort, sort);
  Syntax *children[TERM_MAX_ARITY];
  for (uint32_t i = 0; i < constructor->arity; i++) {
    if (!parser_accept(parser, i ? "," : "("))
      parser_fail(parser, parser->token.span, "'%s' takes %u arguments", name.text,
                  constructor->arity);
    children[i] = term(parser, constructor->arguments[i]);
  }
  if (constructor->arity) parser_expect(parser, ")");
  return syntax_node(parser, constructor->name, parser_since(parser, name.span.start), children,
                     constructor->arity);
}

// term ::= INTEGER | STRING | bind | collection | named
static Syntax *term(Parser *parser, const Sort *sort) {
  Token token = parser->token;
  if (sort->kind == SORT_INT) return syntax_int(parser, parser_integer(parser, false), token.span);
  if (sort->kind == SORT_STRING || sort->kind == SORT_NAME) {
    if (token.kind != TOKEN_STRING) parser_expected(parser, "a string");
    return syntax_string(parser, parser_advance(parser).symbol, token.span);
  }
  parser_enter(parser);
  Syntax *syntax = sort->kind == SORT_BIND  ? bind(parser, sort)
                   : sort->kind > SORT_BIND ? collection(parser, sort)
                                            : named(parser, sort);
  parser_leave(parser);
  return syntax;
}

static const Judgment *claim_named(Parser *parser, Token name) {
  const Rules *rules = parser->program->rules;
  const Judgment *judgment = rules_judgment(rules, name.text);
  if (judgment && judgment->is_claim) return judgment;
  Text *claims = &parser->scratch;
  text_truncate(claims, 0);
  for (size_t i = 0; i < rules->judgments.count; i++)
    if (rules->judgments.items[i]->is_claim)
      text_format(claims, "%s%s", claims->length ? ", " : "", rules->judgments.items[i]->name);
  if (!claims->length)
    parser_fail(parser, name.span, "no judgment of %s is marked 'claim'", rules->name);
  parser_fail(parser, name.span, "'%s' is not a statement of %s, which has: %s", name.text,
              rules->name, claims->bytes);
}

// statement ::= CLAIM term, ... ";"
// A statement that changes the environment declares its inputs of a Variable sort.
static void statement(Parser *parser) {
  Token name = parser_name(parser, "a statement");
  const Judgment *judgment = claim_named(parser, name);
  const uint32_t *positions = judgment->inputs + judgment->takes_environment;
  uint32_t count = judgment->input_count - judgment->takes_environment;
  bool in_parentheses = count && parser_accept(parser, "(");
  Syntax *terms[TERM_MAX_ARITY];
  Symbol declared[TERM_MAX_ARITY] = {0};
  for (uint32_t i = 0; i < count; i++) {
    if (i) parser_expect(parser, ",");
    if (judgment->gives_environment && judgment->sorts[positions[i]]->kind == SORT_VARIABLE) {
      declared[i] = parser->token.symbol;
      terms[i] = scope_new_variable(parser, parser_name(parser, "a variable to declare"));
    } else {
      terms[i] = term(parser, judgment->sorts[positions[i]]);
    }
  }
  if (in_parentheses) parser_expect(parser, ")");
  parser_expect(parser, ";");
  parser_statement(parser, judgment->name, parser_since(parser, name.span.start), terms, count);
  for (uint32_t i = 0; i < count; i++)
    if (declared[i])
      scope_define(parser, declared[i], tag_of(parser, judgment->sorts[positions[i]]),
                   terms[i]->term);
}

static void program(Parser *parser) {
  while (parser->token.kind != TOKEN_END) statement(parser);
}

const Frontend frontend_terms = {
    .calculus = "terms",
    .extension = ".terms",
    .symbols = (const char *const[]){"(", ")", "[", "]", "{", "}", ",", ".", ";", NULL},
    .parse = program,
    .rule_words = true};
