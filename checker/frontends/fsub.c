// The front end of F<:, in the syntax of the purefsub checker from Types and Programming Languages.
//
// To that it adds `check` and `eval`. They are ordinary names there, so they start a statement here
// only while the program has not declared them.
#include "checker/frontends/parser.h"

#include <string.h>

// purefsub takes a run of these for a term variable, such as "+" or "&&".
#define NAME_SYMBOLS "~", "%", "+", "-", "&", "|", "@", "`", "$", "?", "^"

static Syntax *parse_type(Parser *parser);
static Syntax *parse_term(Parser *parser);

static bool is_type_name(Token token) {
  return token.kind == TOKEN_NAME && token.text[0] >= 'A' && token.text[0] <= 'Z';
}

static bool is_name_symbol(Token token) {
  static const char *const symbols[] = {NAME_SYMBOLS};
  for (size_t i = 0; token.kind == TOKEN_SYMBOL && i < COUNT_OF(symbols); i++)
    if (strcmp(token.text, symbols[i]) == 0) return true;
  return false;
}

static bool is_term_name(Token token) {
  return (token.kind == TOKEN_NAME && !is_type_name(token)) || is_name_symbol(token);
}

// term_name = lower-case word | symbol {symbol}, with no space inside
static Token parse_term_name(Parser *parser) {
  if (!is_term_name(parser->token)) parser_expected(parser, "a variable");
  Token name = parser_advance(parser);
  if (name.kind == TOKEN_NAME) return name;
  while (is_name_symbol(parser->token) && parser_here(parser) == name.span.end)
    name.span.end = parser_advance(parser).span.end;
  name.symbol = symbol_from_bytes(parser->program->source->text + name.span.start,
                                  name.span.end - name.span.start);
  name.text = symbol_text(name.symbol);
  return name;
}

static Token parse_type_name(Parser *parser) {
  if (!is_type_name(parser->token))
    parser_expected(parser, "a type variable, which starts with a capital letter");
  return parser_advance(parser);
}

// bound = ["<:" type]
static Syntax *parse_bound(Parser *parser, Token name) {
  return parser_accept(parser, "<:") ? parse_type(parser) : LEAF(parser, "Top", name.span);
}

// scoped = "." body
static Syntax *parse_scoped(Parser *parser, Token name, Syntax *(*parse_body)(Parser *)) {
  parser_expect(parser, ".");
  scope_open(parser, name.symbol, 0);
  return scope_close(parser, parse_body(parser));
}

// atomic_type = TypeName | "(" type ")" | "Top" | "All" TypeName bound "." type
static Syntax *parse_atomic_type(Parser *parser) {
  uint32_t start = parser_here(parser);
  if (is_type_name(parser->token)) return scope_use(parser, parser_advance(parser));
  if (parser_accept(parser, "(")) {
    Syntax *type = parse_type(parser);
    parser_expect(parser, ")");
    return type;
  }
  if (parser_accept(parser, "Top")) return LEAF(parser, "Top", parser_since(parser, start));
  if (!parser_accept(parser, "All")) parser_expected(parser, "a type");
  Token name = parse_type_name(parser);
  Syntax *bound = parse_bound(parser, name);
  Syntax *body = parse_scoped(parser, name, parse_type);
  return NODE(parser, "all", parser_since(parser, start), bound, body);
}

// type = atomic_type ["->" type]
static Syntax *parse_type(Parser *parser) {
  parser_enter(parser);
  uint32_t start = parser_here(parser);
  Syntax *type = parse_atomic_type(parser);
  if (parser_accept(parser, "->")) {
    Syntax *result = parse_type(parser);
    type = NODE(parser, "arrow", parser_since(parser, start), type, result);
  }
  parser_leave(parser);
  return type;
}

// abstraction = "lambda" (TypeName bound | term_name ":" type) "." term
static Syntax *parse_abstraction(Parser *parser) {
  uint32_t start = parser_advance(parser).span.start;
  bool takes_type = is_type_name(parser->token);
  Token name = takes_type ? parser_advance(parser) : parse_term_name(parser);
  if (!takes_type) parser_expect(parser, ":");
  Syntax *type = takes_type ? parse_bound(parser, name) : parse_type(parser);
  Syntax *body = parse_scoped(parser, name, parse_term);
  return NODE(parser, takes_type ? "tabs" : "abs", parser_since(parser, start), type, body);
}

// atomic_term = term_name | "(" term ")" | abstraction
static Syntax *parse_atomic_term(Parser *parser) {
  if (parser_at(parser, "lambda")) return parse_abstraction(parser);
  if (parser_accept(parser, "(")) {
    Syntax *term = parse_term(parser);
    parser_expect(parser, ")");
    return term;
  }
  if (parser_at(parser, "_") || !is_term_name(parser->token)) parser_expected(parser, "a term");
  return scope_use(parser, parse_term_name(parser));
}

// term = atomic_term {atomic_term | "[" type "]"}
static Syntax *parse_term(Parser *parser) {
  parser_enter(parser);
  uint32_t start = parser_here(parser);
  Syntax *term = parse_atomic_term(parser);
  for (;;) {
    if (parser_accept(parser, "[")) {
      Syntax *type = parse_type(parser);
      parser_expect(parser, "]");
      term = NODE(parser, "tapp", parser_since(parser, start), term, type);
    } else if (is_term_name(parser->token) || parser_at(parser, "(") ||
               parser_at(parser, "lambda")) {
      Syntax *argument = parse_atomic_term(parser);
      term = NODE(parser, "app", parser_since(parser, start), term, argument);
    } else if (is_type_name(parser->token) || parser_at(parser, "Top")) {
      parser_fail(parser, parser->token.span,
                  "expected ';' or an argument; a type argument goes in brackets, as in [%s]",
                  parser->token.text);
    } else {
      break;
    }
  }
  parser_leave(parser);
  return term;
}

static Span parse_statement_end(Parser *parser, uint32_t start) {
  parser_expect(parser, ";");
  return parser_since(parser, start);
}

static bool type_comes_next(Parser *parser) {
  Token first = parser->token;
  while (parser_accept(parser, "(")) continue;
  bool found = is_type_name(parser->token) || parser_at(parser, "Top") || parser_at(parser, "All");
  parser_seek(parser, first);
  return found;
}

static bool term_declaration_comes_next(Parser *parser) {
  Token first = parser->token;
  if (!is_term_name(first)) return false;
  parse_term_name(parser);
  bool found = parser_at(parser, ":");
  parser_seek(parser, first);
  return found;
}

static bool accept_command(Parser *parser, const char *word) {
  return parser_at(parser, word) && !scope_find(parser, parser->token.symbol) &&
         parser_accept(parser, word);
}

// declaration = (TypeName bound | term_name ":" type) ";"
static void parse_declaration(Parser *parser) {
  bool of_type = is_type_name(parser->token);
  Token name = of_type ? parser_advance(parser) : parse_term_name(parser);
  if (!of_type) parser_expect(parser, ":");
  Syntax *type = of_type ? parse_bound(parser, name) : parse_type(parser);
  Span span = parse_statement_end(parser, name.span.start);
  Syntax *variable = scope_new_variable(parser, name);
  STATEMENT(parser, of_type ? "declareType" : "declareTerm", span, variable, type);
  scope_define(parser, name.symbol, 0, variable->term);
}

// check = "check" (type "<:" type | term [":" type]) ";"
static void parse_check(Parser *parser, uint32_t start) {
  bool of_types = type_comes_next(parser);
  Syntax *subject = of_types ? parse_type(parser) : parse_term(parser);
  if (!of_types && !parser_at(parser, ":")) {
    STATEMENT(parser, "type", parse_statement_end(parser, start), subject);
    return;
  }
  parser_expect(parser, of_types ? "<:" : ":");
  Syntax *type = parse_type(parser);
  STATEMENT(parser, of_types ? "checkSubtype" : "checkType", parse_statement_end(parser, start),
            subject, type);
}

// program = {declaration | check | ["eval"] term ";"}
static void parse_program(Parser *parser) {
  while (parser->token.kind != TOKEN_END) {
    uint32_t start = parser_here(parser);
    if (is_type_name(parser->token) || term_declaration_comes_next(parser)) {
      parse_declaration(parser);
    } else if (accept_command(parser, "check")) {
      parse_check(parser, start);
    } else {
      accept_command(parser, "eval");
      Syntax *term = parse_term(parser);
      STATEMENT(parser, "eval", parse_statement_end(parser, start), term);
    }
  }
}

const Frontend frontend_fsub = {
    .calculus = "fsub",
    .extension = ".f",
    .symbols =
        (const char *const[]){"(", ")", "[", "]", ".", ":", ";", "<:", "->", NAME_SYMBOLS, NULL},
    .aliases = (const char *const[]){"λ", "lambda", "Λ", "lambda", "\\", "lambda", "∀", "All", "⊤",
                                     "Top", "→", "->", NULL},
    .keywords = (const char *const[]){"lambda", "All", "Top", NULL},
    .nested_comments = true,
    .parse = parse_program,
};
