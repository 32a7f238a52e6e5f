// The front end of DEEP (.deep), in ASCII and in the paper's Unicode.
//
// It removes sugar: several parameters or arguments, methods, `&&`, `||` and `!`, and the bound of
// an `if` that the source leaves out. A `let` name is replaced by its term. The words that start a
// statement are not reserved, since the paper itself has a slot named `eval`.
#include "checker/frontends/operators.h"

#include <string.h>

// The parameters of a function or a method, the last first.
typedef struct Parameters {
  Symbol name;
  Syntax *type;
  struct Parameters *earlier;
} Parameters;

// The children of an `if`.
enum { IF_BOUND, IF_CONDITION, IF_THEN, IF_ELSE };

static Syntax *term(Parser *parser);

static bool is_node(const Parser *parser, Term node, const char *constructor) {
  const Constructor *found = rules_constructor(parser->program->rules, constructor);
  return found && term_head(node) == found->head;
}

static Syntax *base_type(Parser *parser, const char *name, Span span) {
  return NODE(parser, "type", span, LEAF(parser, name, span));
}

// ---- The omitted bound of an `if`. It is marked by an empty span.

// "Int", "Bool" or "String" if the term's form alone shows that it is one; else NULL.
static const char *plain_base(const Parser *parser, Term branch) {
  static const char *const base_of_form[][2] = {
      {"Int", "Int"},   {"integer", "Int"}, {"plus", "Int"},    {"minus", "Int"},
      {"times", "Int"}, {"text", "String"}, {"join", "String"}, {"String", "String"}};
  while (is_node(parser, branch, "if")) branch = term_child(branch, IF_BOUND);
  if (!is_node(parser, branch, "type") && !is_node(parser, branch, "literal") &&
      !is_node(parser, branch, "binary"))
    return NULL;
  for (size_t i = 0; i < COUNT_OF(base_of_form); i++)
    if (is_node(parser, term_child(branch, 0), base_of_form[i][0])) return base_of_form[i][1];
  return "Bool";
}

static bool omits_bound(const Parser *parser, const Syntax *syntax) {
  if (!syntax->child_count || !is_node(parser, syntax->term, "if")) return false;
  Span span = syntax->children[IF_BOUND]->span;
  return span.start == span.end;
}

static Syntax *conditional_with(Parser *parser, Span span, Syntax *bound, Syntax *test, Syntax *yes,
                                Syntax *no);

// Gives the bound to a branch that is itself an `if` with nothing better than Object.
static Syntax *branch_with(Parser *parser, Syntax *branch, Syntax *bound) {
  if (!omits_bound(parser, branch) || is_node(parser, bound->term, "Object")) return branch;
  Syntax **parts = branch->children;
  if (!is_node(parser, parts[IF_BOUND]->term, "Object")) return branch;
  return conditional_with(parser, branch->span, bound, parts[IF_CONDITION], parts[IF_THEN],
                          parts[IF_ELSE]);
}

static Syntax *conditional_with(Parser *parser, Span span, Syntax *bound, Syntax *test, Syntax *yes,
                                Syntax *no) {
  return NODE(parser, "if", span, bound, test, branch_with(parser, yes, bound),
              branch_with(parser, no, bound));
}

// Gives a field's range to the `if` that is its body, under the parameters that both have.
static Syntax *implementation_with(Parser *parser, Syntax *body, Syntax *range) {
  Syntax **parts = body->children;
  if (omits_bound(parser, body))
    return conditional_with(parser, body->span, range, parts[IF_CONDITION], parts[IF_THEN],
                            parts[IF_ELSE]);
  if (!body->child_count || !is_node(parser, body->term, "lam") ||
      !is_node(parser, range->term, "lam"))
    return body;
  Syntax *result =
      range->child_count
          ? range->children[1]->children[0]
          : syntax_leaf(parser, term_child(term_child(range->term, 1), 0), range->span);
  Syntax *inner = implementation_with(parser, parts[1]->children[0], result);
  return NODE(parser, "lam", body->span, parts[0], syntax_bind(parser, parts[1]->name, inner));
}

// ---- Terms

// parameters ::= "(" NAME ":" term ("," NAME ":" term)* ")"
// Leaves their scopes open.
static Parameters *parameters(Parser *parser) {
  Parameters *last = NULL;
  parser_expect(parser, "(");
  do {
    parser_enter(parser);
    Parameters *next = arena_allocate(&parser->program->arena, sizeof *next);
    next->name = parser_accept(parser, "_") ? 0 : parser_name(parser, "a parameter's name").symbol;
    parser_expect(parser, ":");
    next->type = term(parser);
    scope_open(parser, next->name, 0);
    next->earlier = last;
    last = next;
  } while (parser_accept(parser, ","));
  parser_expect(parser, ")");
  return last;
}

// Closes the scopes of the parameters, and makes each part that is not NULL a function of them.
// The function keeps the part's span, so that an error in a method points at its body.
static void close_parameters(Parser *parser, const Parameters *last, Syntax **parts, size_t count) {
  for (; last; last = last->earlier) {
    for (size_t i = 0; i < count; i++) {
      if (!parts[i]) continue;
      Syntax *body =
          i == 0 ? scope_close(parser, parts[i]) : syntax_bind(parser, last->name, parts[i]);
      parts[i] = NODE(parser, "lam", parts[i]->span, last->type, body);
    }
    parser_leave(parser);
  }
}

// function ::= "\" parameters "." term
static Syntax *function(Parser *parser) {
  uint32_t start = parser_advance(parser).span.start;
  Parameters *last = parameters(parser);
  parser_expect(parser, ".");
  Syntax *result = term(parser);
  close_parameters(parser, last, &result, 1);
  result->span = parser_since(parser, start);
  return result;
}

// conditional ::= "if" ("[" term "]")? term "then" term "else" term
static Syntax *conditional(Parser *parser) {
  uint32_t start = parser_advance(parser).span.start;
  Syntax *bound = NULL;
  if (parser_accept(parser, "[")) {
    bound = term(parser);
    parser_expect(parser, "]");
  }
  Syntax *test = term(parser);
  parser_expect(parser, "then");
  Syntax *yes = term(parser);
  parser_expect(parser, "else");
  Syntax *no = term(parser);
  if (!bound) {
    const char *base = plain_base(parser, yes->term);
    base = base ? base : plain_base(parser, no->term);
    Span omitted = {start, start};
    bound = base ? base_type(parser, base, omitted) : LEAF(parser, "Object", omitted);
  }
  return conditional_with(parser, parser_since(parser, start), bound, test, yes, no);
}

// label ::= NAME | KEYWORD
static Syntax *label(Parser *parser) {
  Token name = parser->token.kind == TOKEN_KEYWORD ? parser_advance(parser)
                                                   : parser_name(parser, "a slot's label");
  return syntax_string(parser, name.symbol, name.span);
}

// declaration ::= label parameters? ("::" term | "=" term | ":" term "=" (term | "_"))
// The label has been taken, and began at `start`.
static Syntax *declaration(Parser *parser, uint32_t start) {
  Parameters *last = parser_at(parser, "(") ? parameters(parser) : NULL;
  Syntax *parts[2] = {NULL, NULL};
  const char *kind = parser_accept(parser, "::")  ? "open"
                     : parser_accept(parser, "=") ? "final"
                                                  : NULL;
  if (!kind && !parser_accept(parser, ":"))
    parser_expected(parser, "'::', '=' or ':' after the slot's label");
  parts[0] = term(parser);
  if (!kind) {
    if (!parser_accept(parser, "="))
      parser_expected(parser, "'= _' or '=' and an implementation after the field's range");
    kind = parser_accept(parser, "_") ? "abstract" : "concrete";
    if (strcmp(kind, "concrete") == 0) parts[1] = term(parser);
  }
  close_parameters(parser, last, parts, 2);
  if (parts[1]) parts[1] = implementation_with(parser, parts[1], parts[0]);
  return syntax_node(parser, kind, parser_since(parser, start), parts, parts[1] ? 2 : 1);
}

// record ::= ("mu" NAME)? "{" (declaration ";")* declaration? "}"
static Syntax *record(Parser *parser) {
  uint32_t start = parser_here(parser);
  Symbol self = parser_accept(parser, "mu") ? parser_name(parser, "a name for self").symbol : 0;
  parser_expect(parser, "{");
  scope_open(parser, self, 0);
  SyntaxList pairs = {0};
  while (!parser_accept(parser, "}")) {
    Syntax *name = label(parser);
    syntax_push(parser, &pairs, name);
    syntax_push(parser, &pairs, declaration(parser, name->span.start));
    if (!parser_at(parser, "}")) parser_expect(parser, ";");
  }
  Span span = parser_since(parser, start);
  return NODE(parser, "rec", span, scope_close(parser, syntax_map(parser, &pairs, "slot", span)));
}

static Syntax *literal(Parser *parser, Span span, Syntax *value) {
  return NODE(parser, "literal", span, value);
}

// primary ::= function | conditional | record | "(" term ")" | "-"? INTEGER | STRING | "true"
//           | "false" | "Int" | "Bool" | "String" | "Object" | NAME
static Syntax *primary(Parser *parser) {
  Token first = parser->token;
  if (parser_at(parser, "\\")) return function(parser);
  if (parser_at(parser, "if")) return conditional(parser);
  if (parser_at(parser, "mu") || parser_at(parser, "{")) return record(parser);
  if (parser_accept(parser, "(")) {
    Syntax *inner = term(parser);
    parser_expect(parser, ")");
    return inner;
  }
  if (parser_at(parser, "-") && parser_peek(parser, 1).kind == TOKEN_INTEGER) {
    parser_advance(parser);
    int64_t number = parser_integer(parser, true);
    Span span = parser_since(parser, first.span.start);
    return literal(parser, span, NODE(parser, "integer", span, syntax_int(parser, number, span)));
  }
  Syntax *value = operators_literal(parser);
  if (value) return literal(parser, value->span, value);
  if (parser_accept(parser, "Object")) return LEAF(parser, "Object", first.span);
  // The paper has no strings, so a program may give the name String a meaning of its own.
  if (parser_accept(parser, "Int") || parser_accept(parser, "Bool") ||
      (!scope_find(parser, first.symbol) && parser_accept(parser, "String")))
    return base_type(parser, symbol_text(first.symbol), first.span);
  return scope_use(parser, parser_name(parser, "a term"));
}

// selection ::= primary ("." label | "(" term ("," term)* ")")*
static Syntax *selection(Parser *parser) {
  uint32_t start = parser_here(parser);
  Syntax *result = primary(parser);
  for (;;) {
    if (parser_accept(parser, ".")) {
      Syntax *name = label(parser);
      result = NODE(parser, "proj", parser_since(parser, start), result, name);
    } else if (parser_accept(parser, "(")) {
      do {
        Syntax *argument = term(parser);
        result = NODE(parser, "app", parser_since(parser, start), result, argument);
      } while (parser_accept(parser, ","));
      result->span.end = parser_expect(parser, ")").span.end;
    } else {
      return result;
    }
  }
}

// interface ::= "^" interface | selection
static Syntax *interface(Parser *parser) {
  uint32_t start = parser_here(parser);
  if (!parser_accept(parser, "^")) return selection(parser);
  parser_enter(parser);
  Syntax *operand = interface(parser);
  parser_leave(parser);
  return NODE(parser, "iface", parser_since(parser, start), operand);
}

static Syntax *binary(Parser *parser, Span span, Syntax *op, Syntax *left, Syntax *right) {
  return NODE(parser, "binary", span, op, left, right);
}

static Syntax *connective(Parser *parser, Span span, Syntax *test, Syntax *yes, Syntax *no) {
  return conditional_with(parser, span, base_type(parser, "Bool", span), test, yes, no);
}

// term ::= operators (("&" | "&*") operators)*
static Syntax *term(Parser *parser) {
  static const OperatorSyntax operators = {interface, literal, binary, connective};
  parser_enter(parser);
  uint32_t start = parser_here(parser);
  Syntax *result = operators_parse(parser, &operators);
  while (parser_at(parser, "&") || parser_at(parser, "&*")) {
    const char *name = parser_at(parser, "&") ? "&" : "&*";
    Syntax *composition = LEAF(parser, name, parser_advance(parser).span);
    Syntax *right = operators_parse(parser, &operators);
    result = NODE(parser, "comp", parser_since(parser, start), composition, result, right);
  }
  parser_leave(parser);
  return result;
}

// ---- Statements. Each has had its first word taken, which began at `start`.

static Span statement_end(Parser *parser, uint32_t start) {
  parser_expect(parser, ";");
  return parser_since(parser, start);
}

// let ::= "let" NAME "=" term ";"
static void let(Parser *parser, uint32_t start) {
  Token name = parser_name(parser, "a name to define");
  parser_expect(parser, "=");
  Syntax *value = term(parser);
  STATEMENT(parser, "let", statement_end(parser, start),
            syntax_string(parser, name.symbol, name.span), value);
  scope_define(parser, name.symbol, 0, value->term);
}

// assume ::= "assume" NAME "<:" term ";"
static void assume(Parser *parser, uint32_t start) {
  Token name = parser_name(parser, "a variable's name");
  parser_expect(parser, "<:");
  Syntax *bound = term(parser);
  Syntax *variable = scope_new_variable(parser, name);
  STATEMENT(parser, "assume", statement_end(parser, start), variable, bound);
  scope_define(parser, name.symbol, 0, variable->term);
}

// check ::= "check" term (("<:" | "<." | "===") term)? ";"
static void check(Parser *parser, uint32_t start) {
  Syntax *left = term(parser);
  const char *name = parser_at(parser, "<:")    ? "<:"
                     : parser_at(parser, "<.")  ? "⋖"
                     : parser_at(parser, "===") ? "≡"
                                                : NULL;
  if (!name) {
    STATEMENT(parser, "wf", statement_end(parser, start), left);
    return;
  }
  Syntax *relation = LEAF(parser, name, parser_advance(parser).span);
  Syntax *right = term(parser);
  STATEMENT(parser, "holds", statement_end(parser, start), left, relation, right);
}

// eval ::= "eval" term ";"
static void eval(Parser *parser, uint32_t start) {
  Syntax *program = term(parser);
  STATEMENT(parser, "eval", statement_end(parser, start), program);
}

// file ::= (let | assume | check | eval)*
static void file(Parser *parser) {
  while (parser->token.kind != TOKEN_END) {
    uint32_t start = parser_here(parser);
    if (parser_accept(parser, "let"))
      let(parser, start);
    else if (parser_accept(parser, "assume"))
      assume(parser, start);
    else if (parser_accept(parser, "check"))
      check(parser, start);
    else if (parser_accept(parser, "eval"))
      eval(parser, start);
    else
      parser_expected(parser, "'let', 'assume', 'check' or 'eval'");
  }
}

static const char *const symbols[] = {OPERATOR_SYMBOLS,
                                      "\\",
                                      "^",
                                      "&",
                                      "&*",
                                      "<:",
                                      "<.",
                                      "===",
                                      "::",
                                      ":",
                                      "=",
                                      ".",
                                      ",",
                                      ";",
                                      "(",
                                      ")",
                                      "[",
                                      "]",
                                      "{",
                                      "}",
                                      NULL};
static const char *const aliases[] = {OPERATOR_ALIASES,
                                      "λ",
                                      "\\",
                                      "μ",
                                      "mu",
                                      "µ",
                                      "mu",
                                      "↑",
                                      "^",
                                      "⋖",
                                      "<.",
                                      "≡",
                                      "===",
                                      "∗",
                                      "*",
                                      "&∗",
                                      "&*",
                                      NULL};
static const char *const keywords[] = {OPERATOR_KEYWORDS, "mu", "if", "then", "else", "Int", "Bool",
                                       "Object",          "_",  NULL};

const Frontend frontend_deep = {.calculus = "deep",
                                .extension = ".deep",
                                .symbols = symbols,
                                .aliases = aliases,
                                .keywords = keywords,
                                .parse = file};
