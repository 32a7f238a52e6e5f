// Parses νObj's terms and definitions, and removes `new` (sugar 5) and λ (section 3.2).
#include "checker/frontends/nuobj/grammar.h"
#include "checker/frontends/operators.h"

static Syntax *one_member(Parser *parser, const char *label, const char *kind, Syntax *content) {
  SyntaxList pairs = {0};
  syntax_push(parser, &pairs, syntax_string(parser, symbol_from(label), content->span));
  syntax_push(parser, &pairs, NODE(parser, kind, content->span, content));
  return syntax_map(parser, &pairs, "label", content->span);
}

// definition = label "=" term | Label ("=" | "-<") type
static void parse_definition(Parser *parser, SyntaxList *pairs) {
  Token label = parser_name(parser, "a label");
  bool of_type = nuobj_is_type_label(label);
  if (parser_at(parser, ":") || parser_at(parser, "<:"))
    parser_fail(parser, parser->token.span,
                "a class template only defines members; declare '%s' in its self type, as in "
                "[this: {%s%s T} | ...]",
                label.text, label.text, of_type ? " <:" : ":");
  const char *kind = of_type ? "aliasIs" : "fieldIs";
  if (of_type && parser_accept(parser, "-<"))
    kind = "newTypeIs";
  else
    parser_expect(parser, "=");
  Syntax *content = of_type ? nuobj_parse_type(parser) : nuobj_parse_term(parser);
  syntax_push(parser, pairs, syntax_string(parser, label.symbol, label.span));
  syntax_push(parser, pairs, NODE(parser, kind, parser_since(parser, label.span.start), content));
}

// template = "[" (name ":" type "|" | self) [definition {"," definition} [","]] "]"
static Syntax *parse_template(Parser *parser) {
  uint32_t start = parser_advance(parser).span.start;
  Syntax *self = NULL;
  if (parser->token.kind == TOKEN_NAME && nuobj_token_is(parser_peek(parser, 1), ":")) {
    Token name = parser_advance(parser);
    parser_advance(parser);
    self = nuobj_parse_type(parser);
    if (!parser_accept(parser, "|")) parser_expected(parser, "'|' after the type of self");
    scope_open(parser, name.symbol, NUOBJ_OBJECT);
  } else {
    nuobj_parse_self(parser);
  }
  SyntaxList pairs = {0};
  while ((pairs.count == 0 || parser_accept(parser, ",")) && !parser_at(parser, "]"))
    parse_definition(parser, &pairs);
  if (!parser_accept(parser, "]")) parser_expected(parser, "',' or ']'");
  Span span = parser_since(parser, start);
  Syntax *members = scope_close(parser, syntax_map(parser, &pairs, "label", span));
  return self ? NODE(parser, "template", span, self, members)
              : NODE(parser, "bareTemplate", span, members);
}

// parameters = name ":" type ("," parameters | ")" term)
// This makes [x: {arg: T} | fun = [res = t]], with one class for each parameter.
static Syntax *parse_parameters(Parser *parser, uint32_t start) {
  parser_enter(parser);
  Token name = parser_name(parser, "a parameter's name");
  parser_expect(parser, ":");
  scope_open(parser, 0, NUOBJ_OBJECT);
  Syntax *argument = one_member(parser, "arg", "field", nuobj_parse_type(parser));
  Syntax *self = NODE(parser, "record", argument->span, scope_close(parser, argument));
  scope_open(parser, name.symbol, NUOBJ_PARAMETER);
  scope_open(parser, 0, NUOBJ_OBJECT);
  bool more = parser_accept(parser, ",");
  if (!more) parser_expect(parser, ")");
  Syntax *body = more ? parse_parameters(parser, parser_here(parser)) : nuobj_parse_term(parser);
  Syntax *result = scope_close(parser, one_member(parser, "res", "fieldIs", body));
  Syntax *thunk = NODE(parser, "bareTemplate", body->span, result);
  Syntax *members = scope_close(parser, one_member(parser, "fun", "fieldIs", thunk));
  parser_leave(parser);
  return NODE(parser, "template", parser_since(parser, start), self, members);
}

// creation = "nu" name "<-" term ";" term
static Syntax *parse_creation(Parser *parser, uint32_t start) {
  Token name = parser_name(parser, "the object's name");
  parser_expect(parser, "<-");
  Syntax *class = nuobj_parse_term(parser);
  parser_expect(parser, ";");
  scope_open(parser, name.symbol, NUOBJ_OBJECT);
  Syntax *body = scope_close(parser, nuobj_parse_term(parser));
  return NODE(parser, "nu", parser_since(parser, start), class, body);
}

bool nuobj_at_let(Parser *parser) {
  return parser_at(parser, "let") && parser_peek(parser, 1).kind == TOKEN_NAME;
}

// let_head = "let" name "=" term
Syntax *nuobj_parse_let_head(Parser *parser, Token *name) {
  parser_advance(parser);
  *name = parser_advance(parser);
  parser_expect(parser, "=");
  scope_open(parser, 0, NUOBJ_OBJECT);
  Syntax *members = one_member(parser, "arg", "fieldIs", nuobj_parse_term(parser));
  return NODE(parser, "bareTemplate", members->span, scope_close(parser, members));
}

// let = let_head "in" term
// This makes nu x <- [arg = t]; u.
static Syntax *parse_let(Parser *parser, uint32_t start) {
  Token name;
  Syntax *class = nuobj_parse_let_head(parser, &name);
  parser_expect(parser, "in");
  scope_open(parser, name.symbol, NUOBJ_PARAMETER);
  Syntax *body = scope_close(parser, nuobj_parse_term(parser));
  return NODE(parser, "nu", parser_since(parser, start), class, body);
}

// Whether the `if` has the paper's form, in which parentheses end the condition.
static bool at_bracketed_condition(Parser *parser) {
  static const char *const continuations[] = {"then", ".", "||", "&&", "==", "!=", "<",
                                              "<=",   ">", ">=", "+",  "++", "*"};
  Token first = parser->token;
  if (!parser_at(parser, "(")) return false;
  nuobj_skip_brackets(parser);
  bool ends = true;
  for (size_t i = 0; i < COUNT_OF(continuations); i++)
    ends = ends && !parser_at(parser, continuations[i]);
  parser_seek(parser, first);
  return ends;
}

// conditional = "if" ("(" term ")" | term "then") term "else" term
static Syntax *parse_conditional(Parser *parser, uint32_t start) {
  bool bracketed = at_bracketed_condition(parser) && parser_accept(parser, "(");
  Syntax *test = nuobj_parse_term(parser);
  parser_expect(parser, bracketed ? ")" : "then");
  Syntax *yes = nuobj_parse_term(parser);
  parser_expect(parser, "else");
  Syntax *no = nuobj_parse_term(parser);
  return NODE(parser, "if", parser_since(parser, start), test, yes, no);
}

static Syntax *make_literal(Parser *parser, Span span, Syntax *literal) {
  return NODE(parser, "literal", span, literal);
}

static Syntax *parse_composition(Parser *parser);

// atom = name | template | literal | "error" | "(" term [":" type] ")" | "new" composition
//      | "\" "(" parameters | creation | let | conditional
static Syntax *parse_atom(Parser *parser) {
  uint32_t start = parser_here(parser);
  if (nuobj_at_let(parser)) return parse_let(parser, start);
  if (parser->token.kind == TOKEN_NAME) return nuobj_parse_name(parser);
  if (parser_at(parser, "[")) return parse_template(parser);
  if (parser_accept(parser, "error")) return LEAF(parser, "error", parser_since(parser, start));
  if (parser_accept(parser, "nu")) return parse_creation(parser, start);
  if (parser_accept(parser, "if")) return parse_conditional(parser, start);
  if (parser_accept(parser, "\\")) {
    parser_expect(parser, "(");
    return parse_parameters(parser, start);
  }
  if (parser_accept(parser, "new")) {
    Syntax *class = parse_composition(parser);
    Span span = parser_since(parser, start);
    Syntax *itself = syntax_leaf(parser, term_bound(0), span);
    return NODE(parser, "nu", span, class, syntax_bind(parser, symbol_from("object"), itself));
  }
  if (parser_accept(parser, "(")) {
    Syntax *term = nuobj_parse_term(parser);
    Syntax *type = parser_accept(parser, ":") ? nuobj_parse_type(parser) : NULL;
    parser_expect(parser, ")");
    return type ? NODE(parser, "ascribe", parser_since(parser, start), term, type) : term;
  }
  Syntax *literal = operators_literal(parser);
  if (!literal) parser_expected(parser, "a term");
  return make_literal(parser, literal->span, literal);
}

// postfix = atom {"." label | "(" term {"," term} ")"}
static Syntax *parse_postfix(Parser *parser) {
  uint32_t start = parser_here(parser);
  Syntax *term = parse_atom(parser);
  for (;;) {
    if (parser_accept(parser, ".")) {
      if (nuobj_is_type_label(parser->token) || parser_at(parser, "type"))
        parser_fail(parser, parser->token.span, "'.%s' makes a type, but a term is expected here",
                    parser->token.text);
      Token label = parser_name(parser, "a label");
      term = NODE(parser, "dot", parser_since(parser, start), term,
                  syntax_string(parser, label.symbol, label.span));
    } else if (parser_accept(parser, "(")) {
      for (bool more = true; more;) {
        Syntax *argument = nuobj_parse_term(parser);
        more = parser_accept(parser, ",");
        if (!more) parser_expect(parser, ")");
        term = NODE(parser, "apply", parser_since(parser, start), term, argument);
      }
    } else {
      return term;
    }
  }
}

// Whether the "[" after a "&" opens a self type, and not the template on its right.
static bool at_self_type(Parser *parser) {
  if (!parser_at(parser, "[")) return false;
  Token first = parser_peek(parser, 1);
  if (first.kind != TOKEN_NAME)
    return nuobj_token_is(first, "{") || nuobj_token_is(first, "[") || nuobj_token_is(first, "(");
  Token second = parser_peek(parser, 2);
  return !nuobj_token_is(second, "|") && !nuobj_token_is(second, ":") &&
         !nuobj_token_is(second, "=") && !nuobj_token_is(second, "-<") &&
         !nuobj_token_is(second, "<:");
}

// self_type = ["[" type "]" | "_" "{" type "}"], of which the second spells the paper's subscript
static Syntax *parse_self_type(Parser *parser) {
  bool is_subscript = parser_at(parser, "_") && nuobj_token_is(parser_peek(parser, 1), "{");
  if (!is_subscript && !at_self_type(parser)) return NULL;
  if (is_subscript) parser_advance(parser);
  parser_advance(parser);
  Syntax *type = nuobj_parse_type(parser);
  parser_expect(parser, is_subscript ? "}" : "]");
  return type;
}

// composition = postfix {"&" self_type postfix}
static Syntax *parse_composition(Parser *parser) {
  parser_enter(parser);
  uint32_t start = parser_here(parser);
  Syntax *term = parse_postfix(parser);
  while (parser_accept(parser, "&")) {
    Syntax *self = parse_self_type(parser);
    Syntax *right = parse_postfix(parser);
    Span span = parser_since(parser, start);
    term = self ? NODE(parser, "mixin", span, self, term, right)
                : NODE(parser, "bareMixin", span, term, right);
  }
  parser_leave(parser);
  return term;
}

static Syntax *make_binary(Parser *parser, Span span, Syntax *op, Syntax *left, Syntax *right) {
  return NODE(parser, "binary", span, op, left, right);
}

static Syntax *make_conditional(Parser *parser, Span span, Syntax *test, Syntax *yes, Syntax *no) {
  Syntax *boolean = NODE(parser, "base", span, LEAF(parser, "booleans", span));
  return NODE(parser, "ascribe", span, NODE(parser, "if", span, test, yes, no), boolean);
}

// term = composition {operator composition}
Syntax *nuobj_parse_term(Parser *parser) {
  static const OperatorSyntax operators = {parse_composition, make_literal, make_binary,
                                           make_conditional};
  return operators_parse(parser, &operators);
}
