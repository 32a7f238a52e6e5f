// Parses literals and operators by precedence climbing.
#include "checker/frontends/operators.h"

enum { OR = 1, AND, COMPARISON, SUM, PRODUCT };

static const struct {
  const char *symbol, *constructor;
  int level;
} operators[] = {{"||", NULL, OR},
                 {"&&", NULL, AND},
                 {"==", "equal", COMPARISON},
                 {"!=", "differ", COMPARISON},
                 {"<", "less", COMPARISON},
                 {"<=", "atMost", COMPARISON},
                 {">", "greater", COMPARISON},
                 {">=", "atLeast", COMPARISON},
                 {"+", "plus", SUM},
                 {"-", "minus", SUM},
                 {"++", "join", SUM},
                 {"*", "times", PRODUCT}};

static Syntax *integer(Parser *parser, int64_t value, Span span) {
  return NODE(parser, "integer", span, syntax_int(parser, value, span));
}

Syntax *operators_literal(Parser *parser) {
  Token token = parser->token;
  if (token.kind == TOKEN_INTEGER)
    return integer(parser, parser_integer(parser, false), token.span);
  if (parser_accept(parser, "true")) return LEAF(parser, "true", token.span);
  if (parser_accept(parser, "false")) return LEAF(parser, "false", token.span);
  if (token.kind != TOKEN_STRING) return NULL;
  parser_advance(parser);
  return NODE(parser, "text", token.span, syntax_string(parser, token.symbol, token.span));
}

static Syntax *truth(Parser *parser, const OperatorSyntax *calculus, bool value, Span span) {
  return calculus->literal(parser, span, LEAF(parser, value ? "true" : "false", span));
}

// prefix ::= "-" INTEGER | "-" prefix | "!" prefix | operand
static Syntax *prefix(Parser *parser, const OperatorSyntax *calculus) {
  Span sign = parser->token.span;
  bool negates = parser_accept(parser, "-");
  if (!negates && !parser_accept(parser, "!")) return calculus->operand(parser);
  if (negates && parser->token.kind == TOKEN_INTEGER) {
    int64_t value = parser_integer(parser, true);
    Span span = parser_since(parser, sign.start);
    return calculus->literal(parser, span, integer(parser, value, span));
  }
  parser_enter(parser);
  Syntax *operand = prefix(parser, calculus);
  parser_leave(parser);
  Span span = parser_since(parser, sign.start);
  if (negates)
    return calculus->binary(parser, span, LEAF(parser, "minus", sign),
                            calculus->literal(parser, sign, integer(parser, 0, sign)), operand);
  return calculus->conditional(parser, span, operand, truth(parser, calculus, false, sign),
                               truth(parser, calculus, true, sign));
}

// infix ::= prefix (OPERATOR infix)..., for the operators of `level` and tighter
static Syntax *infix(Parser *parser, const OperatorSyntax *calculus, int level) {
  uint32_t start = parser_here(parser);
  for (Syntax *left = prefix(parser, calculus);;) {
    size_t i = 0;
    while (i < COUNT_OF(operators) && !parser_at(parser, operators[i].symbol)) i++;
    if (i == COUNT_OF(operators) || operators[i].level < level) return left;
    Span sign = parser_advance(parser).span;
    Syntax *right = infix(parser, calculus, operators[i].level + 1);
    Span span = parser_since(parser, start);
    if (operators[i].level == OR)
      left = calculus->conditional(parser, span, left, truth(parser, calculus, true, sign), right);
    else if (operators[i].level == AND)
      left = calculus->conditional(parser, span, left, right, truth(parser, calculus, false, sign));
    else
      left =
          calculus->binary(parser, span, LEAF(parser, operators[i].constructor, sign), left, right);
  }
}

Syntax *operators_parse(Parser *parser, const OperatorSyntax *calculus) {
  return infix(parser, calculus, OR);
}
