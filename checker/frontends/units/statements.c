// The statements and tokens of the calculi `units` and `units-dynamic`.
#include "checker/frontends/operators.h"
#include "checker/frontends/units/units.h"

// ascribed = sequence [":" type], where ":" means "as"
static Syntax *parse_ascribed(Parser *parser) {
  uint32_t start = parser_here(parser);
  Syntax *expression = units_sequence(parser);
  if (!parser_at(parser, ":")) return expression;
  Syntax *type = units_annotation(parser)->children[0];
  return NODE(parser, "generalize", parser_since(parser, start), expression, type);
}

// named-value = [":" type] "=" sequence
static Syntax *parse_named_value(Parser *parser) {
  Syntax *type = parser_at(parser, ":") ? units_annotation(parser)->children[0] : NULL;
  parser_expect(parser, "=");
  Syntax *value = units_sequence(parser);
  return type ? NODE(parser, "generalize", parser_since(parser, type->span.start), value, type)
              : value;
}

// naming = ("let" name named-value | "type" name "=" type) ";"
static void parse_naming(Parser *parser) {
  bool is_type = units_at_type(parser);
  uint32_t start = parser_advance(parser).span.start;
  Token name = parser_name(parser, "a name");
  if (is_type) parser_expect(parser, "=");
  Syntax *named = units_read_twice(parser, is_type ? units_type : parse_named_value);
  parser_expect(parser, ";");
  STATEMENT(parser, is_type ? "abbreviate" : "define", parser_since(parser, start),
            syntax_string(parser, name.symbol, name.span), named);
  scope_define(parser, name.symbol, is_type ? UNITS_TYPE : UNITS_VALUE, named->term);
}

// query = ("check" | "eval") ascribed ";"
static void parse_query(Parser *parser) {
  const char *claim = parser_at(parser, "check") ? "check" : "eval";
  uint32_t start = parser_advance(parser).span.start;
  Syntax *expression = units_read_twice(parser, parse_ascribed);
  parser_expect(parser, ";");
  STATEMENT(parser, claim, parser_since(parser, start), expression);
}

// program = {naming | query}
static void parse_program(Parser *parser, bool typed) {
  UnitsState *state = arena_allocate(&parser->program->arena, sizeof *state);
  state->typed = typed;
  parser->state = state;
  while (parser->token.kind != TOKEN_END) {
    if (parser_at(parser, "let") || units_at_type(parser))
      parse_naming(parser);
    else if (parser_at(parser, "check") || parser_at(parser, "eval"))
      parse_query(parser);
    else
      parser_expected(parser,
                      typed ? "'let', 'type', 'check' or 'eval'" : "'let', 'check' or 'eval'");
  }
}

static void parse_typed(Parser *parser) { parse_program(parser, true); }
static void parse_dynamic(Parser *parser) { parse_program(parser, false); }

#define DYNAMIC_KEYWORDS                                                                           \
  OPERATOR_KEYWORDS, "let", "check", "eval", "fn", "if", "then", "else", "letrec", "val", "in",    \
      "end", "unit", "import", "export", "compound", "link", "and", "with", "provides", "invoke"

static const char *const dynamic_keywords[] = {DYNAMIC_KEYWORDS, NULL};
static const char *const typed_keywords[] = {
    DYNAMIC_KEYWORDS, "type", "sig", "depends", "as", "int", "bool", "string", "void", NULL};
static const char *const symbols[] = {OPERATOR_SYMBOLS,
                                      "(",
                                      ")",
                                      ",",
                                      ";",
                                      "=",
                                      "=>",
                                      "<-",
                                      ":",
                                      "::",
                                      "->",
                                      "|>",
                                      "|",
                                      "<>",
                                      "~>",
                                      NULL};
static const char *const aliases[] = {OPERATOR_ALIASES,
                                      "λ",
                                      "fn",
                                      "⇒",
                                      "=>",
                                      "←",
                                      "<-",
                                      "→",
                                      "->",
                                      "▷",
                                      "|>",
                                      "⊳",
                                      "|>",
                                      "⋄",
                                      "<>",
                                      "◇",
                                      "<>",
                                      "◊",
                                      "<>",
                                      "⇝",
                                      "~>",
                                      "↝",
                                      "~>",
                                      "Ω",
                                      "*",
                                      "Ω",
                                      "*",
                                      NULL};

const Frontend frontend_units = {.calculus = "units",
                                 .extension = ".units",
                                 .symbols = symbols,
                                 .aliases = aliases,
                                 .keywords = typed_keywords,
                                 .parse = parse_typed};

const Frontend frontend_units_dynamic = {.calculus = "units-dynamic",
                                         .extension = ".unitd",
                                         .symbols = symbols,
                                         .aliases = aliases,
                                         .keywords = dynamic_keywords,
                                         .parse = parse_dynamic};
