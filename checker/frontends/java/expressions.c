// Parses the expressions of ClassicJava and MixedJava.
#include "checker/frontends/java/java.h"
#include "checker/frontends/operators.h"

#include <string.h>

static Syntax *operand(Parser *parser);

// Whether that keyword or symbol comes after the next token.
static bool follows(Parser *parser, const char *text) {
  Token token = parser_peek(parser, 1);
  return token.kind != TOKEN_STRING && strcmp(token.text, text) == 0;
}

// Ask straight after reading the expression.
static JavaEnding ending_of(const Parser *parser, const Syntax *expression) {
  JavaEnding latest = java_state(parser)->ending;
  return latest.expression == expression ? latest : (JavaEnding){0};
}

static Syntax *with_ending(Parser *parser, JavaEnding ending, Syntax *expression) {
  ending.expression = expression;
  java_state(parser)->ending = ending;
  return expression;
}

static Syntax *make_literal(Parser *parser, Span span, Syntax *literal) {
  return NODE(parser, "val", span, NODE(parser, "literal", span, literal));
}

static Syntax *make_operation(Parser *parser, Span span, Syntax *op, Syntax *left, Syntax *right) {
  return NODE(parser, "operation", span, op, left, right);
}

static Syntax *make_conditional(Parser *parser, Span span, Syntax *test, Syntax *yes, Syntax *no) {
  return NODE(parser, "choose", span, test, yes, no);
}

static Syntax *make_null(Parser *parser, Span span) {
  return NODE(parser, "val", span, LEAF(parser, "null", span));
}

// Reads `body` in the scope that the caller opened for the value, and closes that scope.
static Syntax *finish_let(Parser *parser, uint32_t start, Syntax *value,
                          Syntax *(*body)(Parser *)) {
  Syntax *result = body(parser);
  JavaEnding ending = ending_of(parser, result);
  Syntax *bind = scope_close(parser, result);
  return with_ending(parser, ending, NODE(parser, "let", parser_since(parser, start), value, bind));
}

void java_open_variable(Parser *parser, Token name, int tag) {
  scope_open(parser, strcmp(name.text, "_") == 0 ? 0 : name.symbol, tag);
}

// variable = NAME
static Syntax *variable(Parser *parser) {
  Token name = parser_advance(parser);
  const ScopeEntry *entry = scope_find(parser, name.symbol);
  if (entry) {
    JavaEnding ending = {.is_null = entry->tag == JAVA_NULL_VARIABLE};
    return with_ending(parser, ending, scope_use_entry(parser, entry, name.span));
  }
  // The statement is added only after the whole file is read, so its fault waits in the item.
  scope_use(parser, name);
  java_fault(parser, parser->fault_span, parser->fault);
  parser->fault = NULL;
  return make_null(parser, name.span);
}

// arguments = "(" (expression ("," expression)*)? ")"
static Syntax *arguments(Parser *parser) {
  uint32_t start = parser_expect(parser, "(").span.start;
  SyntaxList list = {0};
  if (!parser_at(parser, ")")) {
    do {
      syntax_push(parser, &list, java_expression(parser));
    } while (parser_accept(parser, ","));
  }
  parser_expect(parser, ")");
  return syntax_list(parser, &list, parser_since(parser, start));
}

// own_call = NAME arguments
// As in Figure 4.10, the receiver is `this`.
static Syntax *own_call(Parser *parser) {
  Token name = parser_advance(parser);
  Syntax *list = arguments(parser);
  return NODE(parser, "send", parser_since(parser, name.span.start),
              LEAF(parser, "self", name.span), syntax_string(parser, name.symbol, name.span), list);
}

// member = "." NAME
static Syntax *member(Parser *parser) {
  parser_expect(parser, ".");
  Token name = parser_name(parser, "the name of a field or method");
  return syntax_string(parser, name.symbol, name.span);
}

// let = "let" NAME "=" expression "in" expression
static Syntax *let(Parser *parser) {
  uint32_t start = parser_advance(parser).span.start;
  Token name = parser_name(parser, "a variable");
  parser_expect(parser, "=");
  Syntax *value = java_expression(parser);
  parser_expect(parser, "in");
  java_open_variable(parser, name,
                     ending_of(parser, value).is_null ? JAVA_NULL_VARIABLE : JAVA_VARIABLE);
  return finish_let(parser, start, value, java_expression);
}

// outcome = "return"? expression
static Syntax *outcome(Parser *parser) {
  bool returns = parser_accept(parser, "return");
  Syntax *expression = java_expression(parser);
  if (!returns) return expression;
  JavaEnding ending = ending_of(parser, expression);
  ending.always_returns = true;
  ending.return_count++;
  java_state(parser)->return_count++;
  return with_ending(parser, ending, expression);
}

// conditional = "if" expression "then"? outcome ";"? ("else" outcome | sequence)
// As in Figure 4.9, the rest of the block is the other branch if the first one returns.
static Syntax *conditional(Parser *parser) {
  uint32_t start = parser_advance(parser).span.start;
  Syntax *test = java_expression(parser);
  parser_accept(parser, "then");
  Syntax *yes = outcome(parser);
  JavaEnding ending = ending_of(parser, yes);
  if (ending.always_returns || follows(parser, "else")) parser_accept(parser, ";");
  bool takes_rest = ending.always_returns && !parser_at(parser, "else") && !parser_at(parser, "}");
  if (!takes_rest) parser_expect(parser, "else");
  Syntax *no = takes_rest ? java_sequence(parser) : outcome(parser);
  ending.always_returns &= ending_of(parser, no).always_returns;
  ending.is_null &= ending_of(parser, no).is_null;
  ending.return_count += ending_of(parser, no).return_count;
  return with_ending(parser, ending,
                     make_conditional(parser, parser_since(parser, start), test, yes, no));
}

// creation = "new" NAME ("(" ")")?
static Syntax *creation(Parser *parser) {
  uint32_t start = parser_advance(parser).span.start;
  Syntax *name = java_type_name(parser, java_state(parser)->has_mixins ? "a mixin" : "a class");
  if (parser_at(parser, "(") && arguments(parser)->child_count) {
    parser_fail(parser, parser_since(parser, start),
                "there are no constructors: create the object, then assign to its fields");
  }
  return NODE(parser, "new", parser_since(parser, start), name);
}

// primary = literal | "null" | "this" | variable | creation | "super" member arguments
//         | own_call | "(" sequence ")" | "{" sequence "}"
static Syntax *primary(Parser *parser) {
  Span span = parser->token.span;
  Syntax *literal = operators_literal(parser);
  if (literal) return make_literal(parser, span, literal);
  if (parser->token.kind == TOKEN_NAME)
    return follows(parser, "(") ? own_call(parser) : variable(parser);
  if (parser_at(parser, "new")) return creation(parser);
  if (parser_accept(parser, "null"))
    return with_ending(parser, (JavaEnding){.is_null = true}, make_null(parser, span));
  if (parser_accept(parser, "this")) return LEAF(parser, "self", span);
  if (parser_accept(parser, "super")) {
    Syntax *name = member(parser);
    Syntax *list = arguments(parser);
    return NODE(parser, "sendSuper", parser_since(parser, span.start), name, list);
  }
  bool is_block = parser_accept(parser, "{");
  if (!is_block && !parser_accept(parser, "(")) parser_expected(parser, "an expression");
  Syntax *inner = java_sequence(parser);
  parser_expect(parser, is_block ? "}" : ")");
  return inner;
}

// postfix = primary (member arguments?)* (member "=" expression)?
static Syntax *postfix(Parser *parser) {
  uint32_t start = parser_here(parser);
  Syntax *receiver = primary(parser);
  while (parser_at(parser, ".")) {
    Syntax *name = member(parser);
    if (ending_of(parser, receiver).is_null)
      syntax_push(parser, &java_state(parser)->item->null_members, name);
    if (parser_accept(parser, "=")) {
      Syntax *value = java_expression(parser);
      return NODE(parser, "assign", parser_since(parser, start), receiver, name, value);
    }
    if (parser_at(parser, "(")) {
      Syntax *list = arguments(parser);
      receiver = NODE(parser, "send", parser_since(parser, start), receiver, name, list);
    } else {
      receiver = NODE(parser, "select", parser_since(parser, start), receiver, name);
    }
  }
  return receiver;
}

// view = "view" type (operand | "-" INTEGER)
static Syntax *view(Parser *parser) {
  uint32_t start = parser_advance(parser).span.start;
  Syntax *type = java_type(parser);
  Syntax *viewed = NULL;
  uint32_t sign = parser_here(parser);
  if (parser_at(parser, "-") && parser_peek(parser, 1).kind == TOKEN_INTEGER) {
    parser_advance(parser);
    int64_t value = parser_integer(parser, true);
    Span span = parser_since(parser, sign);
    viewed =
        make_literal(parser, span, NODE(parser, "integer", span, syntax_int(parser, value, span)));
  } else {
    viewed = operand(parser);
  }
  return NODE(parser, "view", parser_since(parser, start), type, viewed);
}

// operand = let | conditional | view | postfix
static Syntax *operand(Parser *parser) {
  parser_enter(parser);
  Syntax *result = parser_at(parser, "let")    ? let(parser)
                   : parser_at(parser, "if")   ? conditional(parser)
                   : parser_at(parser, "view") ? view(parser)
                                               : postfix(parser);
  parser_leave(parser);
  return result;
}

// expression = operand (OPERATOR operand)*
Syntax *java_expression(Parser *parser) {
  static const OperatorSyntax operators = {operand, make_literal, make_operation, make_conditional};
  return operators_parse(parser, &operators);
}

// sequence = outcome ";"? | expression ";" sequence
// `a; b` is `let _ = a in b`.
Syntax *java_sequence(Parser *parser) {
  uint32_t start = parser_here(parser);
  if (parser->token.kind == TOKEN_NAME && parser_peek(parser, 1).kind == TOKEN_NAME)
    parser_fail(parser, parser->token.span,
                "a local has no declared type: write 'let %s = ... in ...'",
                parser_peek(parser, 1).text);
  bool returns = parser_at(parser, "return");
  Syntax *first = outcome(parser);
  bool goes_on = parser_accept(parser, ";") && !parser_at(parser, "}") && !parser_at(parser, ")");
  if (returns || !goes_on) return first;
  parser_enter(parser);
  scope_open(parser, 0, JAVA_VARIABLE);
  Syntax *result = finish_let(parser, start, first, java_sequence);
  parser_leave(parser);
  return result;
}

Syntax *java_check_returns(Parser *parser, Syntax *expression) {
  JavaState *state = java_state(parser);
  if (state->return_count != ending_of(parser, expression).return_count)
    parser_fail(parser, expression->span,
                "'return' cannot leave early: put what follows it into the other branch");
  state->return_count = 0;
  return expression;
}
