// The literals and operators of schema/rules/primitives.rules, for any front end that has them.
#ifndef WARRANT_OPERATORS_H
#define WARRANT_OPERATORS_H

#include "checker/frontends/parser.h"

// For a Frontend's symbols, aliases and keywords.
#define OPERATOR_SYMBOLS "||", "&&", "==", "!=", "<", "<=", ">", ">=", "+", "-", "++", "*", "!"
#define OPERATOR_ALIASES "≠", "!=", "≤", "<=", "≥", ">=", "−", "-", "¬", "!"
#define OPERATOR_KEYWORDS "true", "false"

// How a calculus builds its own terms.
typedef struct {
  Syntax *(*operand)(Parser *parser); // Parses whatever binds tighter than every operator.
  Syntax *(*literal)(Parser *parser, Span span, Syntax *literal);
  Syntax *(*binary)(Parser *parser, Span span, Syntax *op, Syntax *left, Syntax *right);
  // The `if` that `&&`, `||` and `!` are sugar for. Its branches are booleans.
  Syntax *(*conditional)(Parser *parser, Span span, Syntax *test, Syntax *yes, Syntax *no);
} OperatorSyntax;

// Loosest first: ||; &&; == != < <= > >=; + - ++; *; prefix - and !. All group to the left.
// "-3" is a literal, and "-t" is "0 - t".
Syntax *operators_parse(Parser *parser, const OperatorSyntax *calculus);
// Takes an integer, a string, true or false as a Literal. Returns NULL if none comes next.
Syntax *operators_literal(Parser *parser);

#endif
