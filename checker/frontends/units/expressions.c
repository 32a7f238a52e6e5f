// The core language around units: functions, application, sequences, operators and `if`.
#include "checker/frontends/operators.h"
#include "checker/frontends/units/units.h"

static Syntax *make_literal(Parser *parser, Span span, Syntax *literal) {
  return NODE(parser, "literal", span, literal);
}

static Syntax *make_binary(Parser *parser, Span span, Syntax *op, Syntax *left, Syntax *right) {
  return NODE(parser, "binary", span, op, left, right);
}

static Syntax *make_if(Parser *parser, Span span, Syntax *test, Syntax *yes, Syntax *no) {
  return NODE(parser, "if", span, test, yes, no);
}

// Reads `production` with the name in scope, and returns its Bind.
static Syntax *parse_scoped(Parser *parser, Token name, Syntax *(*production)(Parser *parser)) {
  scope_open(parser, name.symbol, UNITS_VALUE);
  units_state(parser)->depth++;
  Syntax *body = scope_close(parser, production(parser));
  units_state(parser)->depth--;
  return body;
}

// function = "fn" (name annotation | "(" name annotation ")") "=>" expression
static Syntax *parse_function(Parser *parser) {
  uint32_t start = parser_expect(parser, "fn").span.start;
  bool is_bracketed = parser_accept(parser, "(");
  Token name = parser_name(parser, "a parameter");
  Syntax *annotation = units_annotation(parser);
  if (is_bracketed) parser_expect(parser, ")");
  parser_expect(parser, "=>");
  Syntax *body = parse_scoped(parser, name, units_expression);
  return NODE(parser, "fn", parser_since(parser, start), annotation, body);
}

// let = "let" ["val"] name annotation "=" expression "in" sequence ["end"]
// It applies a function, so unlike a letrec it can name what is not yet a value.
static Syntax *parse_let(Parser *parser) {
  uint32_t start = parser_expect(parser, "let").span.start;
  parser_accept(parser, "val");
  Token name = parser_name(parser, "a name");
  Syntax *annotation = units_annotation(parser);
  parser_expect(parser, "=");
  Syntax *value = units_expression(parser);
  parser_expect(parser, "in");
  Syntax *body = parse_scoped(parser, name, units_sequence);
  parser_accept(parser, "end");
  Span span = parser_since(parser, start);
  return NODE(parser, "app", span, NODE(parser, "fn", span, annotation, body), value);
}

// conditional = "if" expression "then" expression "else" expression
static Syntax *parse_conditional(Parser *parser) {
  uint32_t start = parser_expect(parser, "if").span.start;
  Syntax *test = units_expression(parser);
  parser_expect(parser, "then");
  Syntax *yes = units_expression(parser);
  parser_expect(parser, "else");
  Syntax *no = units_expression(parser);
  return make_if(parser, parser_since(parser, start), test, yes, no);
}

// atom = name | literal | "(" [sequence] ")" | letrec | unit | compound
// Returns NULL if none comes next.
static Syntax *parse_atom(Parser *parser) {
  uint32_t start = parser_here(parser);
  if (parser->token.kind == TOKEN_NAME)
    return units_use(parser, parser_advance(parser), UNITS_VALUE);
  if (parser_at(parser, "letrec")) return units_letrec(parser);
  if (parser_at(parser, "unit")) return units_unit(parser);
  if (parser_at(parser, "compound")) return units_compound(parser);
  if (parser_accept(parser, "(")) {
    if (parser_accept(parser, ")")) return LEAF(parser, "nothing", parser_since(parser, start));
    Syntax *inner = units_sequence(parser);
    parser_expect(parser, ")");
    return inner;
  }
  Syntax *literal = operators_literal(parser);
  return literal ? make_literal(parser, parser_since(parser, start), literal) : NULL;
}

// application = atom {atom}
static Syntax *parse_application(Parser *parser) {
  uint32_t start = parser_here(parser);
  Syntax *function = parse_atom(parser);
  if (!function) parser_expected(parser, "an expression");
  for (Syntax *argument = parse_atom(parser); argument; argument = parse_atom(parser))
    function = NODE(parser, "app", parser_since(parser, start), function, argument);
  return function;
}

// operand = function | let | conditional | invoke | application
Syntax *units_operand(Parser *parser) {
  parser_enter(parser);
  Syntax *operand = parser_at(parser, "fn")       ? parse_function(parser)
                    : parser_at(parser, "let")    ? parse_let(parser)
                    : parser_at(parser, "if")     ? parse_conditional(parser)
                    : parser_at(parser, "invoke") ? units_invoke(parser)
                                                  : parse_application(parser);
  parser_leave(parser);
  return operand;
}

// expression = operators {"as" type}
Syntax *units_expression(Parser *parser) {
  static const OperatorSyntax operators = {units_operand, make_literal, make_binary, make_if};
  uint32_t start = parser_here(parser);
  Syntax *expression = operators_parse(parser, &operators);
  while (units_state(parser)->typed && parser_accept(parser, "as")) {
    Syntax *type = units_type(parser);
    expression = NODE(parser, "generalize", parser_since(parser, start), expression, type);
  }
  return expression;
}

// Takes a ";" that joins two expressions, and leaves one that ends a statement.
static bool accept_sequencing(Parser *parser) {
  static const char *const statements[] = {"let", "type", "check", "eval"};
  if (!parser_at(parser, ";")) return false;
  Token next = parser_peek(parser, 1);
  if (next.kind == TOKEN_END) return false;
  for (size_t i = 0; i < COUNT_OF(statements); i++)
    if (next.kind == TOKEN_KEYWORD && next.symbol == symbol_from(statements[i])) return false;
  return parser_accept(parser, ";");
}

// sequence = expression {";" expression}, grouped to the right
Syntax *units_sequence(Parser *parser) {
  SyntaxList expressions = {0};
  do syntax_push(parser, &expressions, units_expression(parser));
  while (accept_sequencing(parser));
  Syntax *sequence = VECTOR_POP(expressions);
  while (expressions.count) {
    Syntax *first = VECTOR_POP(expressions);
    sequence = NODE(parser, "seq", parser_since(parser, first->span.start), first, sequence);
  }
  return sequence;
}
