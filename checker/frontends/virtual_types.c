// The front end of the calculus of virtual types, in the notation of Igarashi and Pierce's paper.
//
// Types and terms share their brackets, their λ and their application, and each occurs inside the
// other. So one grammar reads both, and as_type() or as_term() says which a place needs. As in the
// paper, a name or label that starts with a capital letter is a type's.
#include "checker/frontends/operators.h"

#include <string.h>

static const char *const base_types[] = {"Top", "Nat", "Bool", "String", NULL};
static const char *const builtins[] = {"succ", "pred", "iszero", "not", "plus", "minus", "times",
                                       "eq",   "lt",   "leq",    "gt",  "geq",  "and",   "or",
                                       "nil",  "cons", "car",    "cdr", "null", NULL};
// These words are binders only before a "[", so they stay free for use as names.
static const char *const lambda_words[] = {"\\", "lambda", "fun", NULL};
static const char *const all_words[] = {"∀", "All", "all", "Forall", "forall", NULL};
static const char *const pi_words[] = {"Π", "Pi", "pi", NULL};

static Syntax *parse_expression(Parser *parser);
static Syntax *parse_open(Parser *parser);

static bool is_among(Token token, const char *const *words) {
  for (; *words && token.kind != TOKEN_STRING; words++)
    if (strcmp(token.text, *words) == 0) return true;
  return false;
}

static bool is_capital(const char *text) { return *text >= 'A' && *text <= 'Z'; }

// ---- Types and terms

static bool is_type(const Parser *parser, const Syntax *syntax) {
  const Constructor *constructor = rules_constructor_of(parser->program->rules, syntax->term);
  return constructor ? strcmp(constructor->sort->name, "Type") == 0
                     : is_capital(parser->program->source->text + syntax->span.start);
}

static Syntax *as_type(Parser *parser, Syntax *syntax) {
  if (is_type(parser, syntax)) return syntax;
  Span span = syntax->span;
  if (syntax->term != NODE(parser, "record", span, LEAF(parser, "noFields", span))->term)
    parser_reject(parser, span,
                  "this is a term, where a type is needed; the names of types and of type fields "
                  "start with a capital letter");
  return NODE(parser, "recordType", span, LEAF(parser, "noBindings", span));
}

static Syntax *as_term(Parser *parser, Syntax *syntax) {
  if (!is_type(parser, syntax)) return syntax;
  Span span = syntax->span;
  parser_reject(parser, span,
                "this is a type, where a term is needed; only the names of types and of type "
                "fields start with a capital letter");
  return NODE(parser, "record", span, LEAF(parser, "noFields", span));
}

static Syntax *parse_type(Parser *parser) { return as_type(parser, parse_open(parser)); }
static Syntax *parse_term(Parser *parser) { return as_term(parser, parse_expression(parser)); }

// definiens = type, for a capitalised name | term
static Syntax *parse_definiens(Parser *parser, Token name) {
  return is_capital(name.text) ? parse_type(parser) : parse_term(parser);
}

// ---- Kinds and bounds

// kind = ("*" | "(" kind ")") ["->" kind]
static Syntax *parse_kind(Parser *parser) {
  parser_enter(parser);
  uint32_t start = parser_here(parser);
  Syntax *kind;
  if (parser_accept(parser, "(")) {
    kind = parse_kind(parser);
    parser_expect(parser, ")");
  } else {
    if (!parser_accept(parser, "*"))
      parser_expected(parser, "a kind such as * or * -> *, since a capitalised name is a type's");
    kind = LEAF(parser, "star", parser_since(parser, start));
  }
  if (parser_accept(parser, "->")) {
    Syntax *result = parse_kind(parser);
    kind = NODE(parser, "kindArrow", parser_since(parser, start), kind, result);
  }
  parser_leave(parser);
  return kind;
}

// The greatest type of a kind: X:* abbreviates X<:Top, and X:*->* abbreviates X<:λ[Y:*]Top.
static Syntax *top_of(Parser *parser, Syntax *kind) {
  SyntaxList parameters = {0};
  Span span = kind->span;
  for (; kind->child_count; kind = kind->children[1])
    syntax_push(parser, &parameters, kind->children[0]);
  Syntax *top = LEAF(parser, "Top", span);
  for (size_t i = parameters.count; i--;)
    top = NODE(parser, "operator", span, parameters.items[i],
               syntax_bind(parser, symbol_from("X"), top));
  return top;
}

typedef struct {
  Syntax *type; // A term variable's type, or a type variable's bound.
  Syntax *kind; // Only where the bound was given by its kind.
} Annotation;

// annotation = ":" type, for a term's name | "<:" type | ":" ("Top" | kind) | nothing
static Annotation parse_annotation(Parser *parser, Token name) {
  if (!is_capital(name.text)) {
    if (parser_at(parser, "<:") || parser_at(parser, "<->") ||
        (parser_at(parser, ":") && strcmp(parser_peek(parser, 1).text, "*") == 0))
      parser_fail(parser, name.span, "the name of a type starts with a capital letter");
    parser_expect(parser, ":");
    return (Annotation){parse_type(parser), NULL};
  }
  if (parser_accept(parser, "<:")) return (Annotation){parse_type(parser), NULL};
  Syntax *kind = parser_accept(parser, ":") && !parser_accept(parser, "Top")
                     ? parse_kind(parser)
                     : LEAF(parser, "star", name.span);
  return (Annotation){top_of(parser, kind), kind};
}

// ---- Records

// label = ["∃"] name ["/" name]. The second name is the one that later fields use.
static Token parse_label(Parser *parser, Token *variable) {
  if (parser_at(parser, "∃") ||
      (parser_at(parser, "exists") && parser_peek(parser, 1).kind == TOKEN_NAME))
    parser_advance(parser);
  Token label = parser_name(parser, "a field's label");
  *variable = parser_accept(parser, "/") ? parser_name(parser, "the field's inner name") : label;
  if (is_capital(label.text) != is_capital(variable->text))
    parser_fail(parser, variable->span,
                "a label and its inner name must both start with a capital letter, or neither");
  return label;
}

// binding = "<->" type | annotation
static Syntax *parse_binding(Parser *parser, Token label) {
  if (parser_at(parser, "="))
    parser_expected(parser, is_capital(label.text) ? "'<->', '<:' or ':' in a record type"
                                                   : "':' in a record type");
  if (!is_capital(label.text)) return parse_annotation(parser, label).type;
  bool is_manifest = parser_accept(parser, "<->");
  Syntax *type = is_manifest ? parse_type(parser) : parse_annotation(parser, label).type;
  return NODE(parser, is_manifest ? "manifest" : "bounded", type->span, type);
}

// fields = [label (binding | "=" definiens) ["," fields]]
static Syntax *parse_fields(Parser *parser, bool of_type, const char *closer) {
  static const char *const constructors[2][2] = {{"termField", "typeField"},
                                                 {"termBinding", "typeBinding"}};
  SyntaxList parts = {0};
  while (!parser_at(parser, closer)) {
    Token variable, label = parse_label(parser, &variable);
    syntax_push(parser, &parts, syntax_string(parser, label.symbol, label.span));
    if (!of_type) parser_expect(parser, "=");
    syntax_push(parser, &parts,
                of_type ? parse_binding(parser, label) : parse_definiens(parser, label));
    scope_open(parser, variable.symbol, 0);
    if (!parser_accept(parser, ",")) break;
  }
  if (!parser_at(parser, closer)) parser_expected(parser, closer[1] ? "',' or '|}'" : "',' or '}'");
  Syntax *rest = LEAF(parser, of_type ? "noBindings" : "noFields", parser->token.span);
  for (; parts.count; parts.count -= 2) {
    Syntax *label = parts.items[parts.count - 2], *content = parts.items[parts.count - 1];
    bool holds_type = is_capital(symbol_text(term_string_value(label->term)));
    rest = NODE(parser, constructors[of_type][holds_type], parser_since(parser, label->span.start),
                label, content, scope_close(parser, rest));
  }
  return rest;
}

static bool binding_comes_next(Parser *parser) {
  if (parser_at(parser, "}")) return false;
  Token first = parser->token, variable;
  parse_label(parser, &variable);
  bool found = parser_at(parser, ":") || parser_at(parser, "<:") || parser_at(parser, "<->");
  parser_seek(parser, first);
  return found;
}

// record = "{|" fields "|}" | "{" fields "}", which is a type if its first field is a binding
static Syntax *parse_record(Parser *parser) {
  bool barred = parser_at(parser, "{|");
  uint32_t start = parser_advance(parser).span.start;
  bool of_type = barred || binding_comes_next(parser);
  Syntax *fields = parse_fields(parser, of_type, barred ? "|}" : "}");
  parser_advance(parser);
  return NODE(parser, of_type ? "recordType" : "record", parser_since(parser, start), fields);
}

// ---- Binders

static bool binder_comes_next(Parser *parser) {
  Token token = parser->token;
  return (is_among(token, lambda_words) || is_among(token, all_words) ||
          is_among(token, pi_words)) &&
         (token.kind == TOKEN_SYMBOL || strcmp(parser_peek(parser, 1).text, "[") == 0);
}

// parameters = name annotation ("," parameters | "]" open)
static Syntax *parse_parameters(Parser *parser, Token binder) {
  parser_enter(parser);
  Token name = parser_name(parser, "a parameter's name");
  bool takes_type = is_capital(name.text), is_lambda = is_among(binder, lambda_words);
  Annotation annotation = parse_annotation(parser, name);
  scope_open(parser, name.symbol, 0);
  bool more = parser_accept(parser, ",");
  if (!more) parser_expect(parser, "]");
  Syntax *body = more ? parse_parameters(parser, binder) : parse_open(parser);
  Span span = parser_since(parser, binder.span.start);
  parser_leave(parser);
  if (!is_lambda) {
    Syntax *scope = scope_close(parser, as_type(parser, body));
    return NODE(parser, takes_type ? "all" : "pi", span, annotation.type, scope);
  }
  if (is_type(parser, body) && annotation.kind)
    return NODE(parser, "operator", span, annotation.kind, scope_close(parser, body));
  if (is_type(parser, body))
    parser_reject(parser, span,
                  "the body of this λ is a type, so its parameter must be a type with a kind, as "
                  "in λ[X:*]");
  Syntax *scope = scope_close(parser, as_term(parser, body));
  return NODE(parser, takes_type ? "tabs" : "abs", span, annotation.type, scope);
}

// binder = ("λ" | "∀" | "Π") "[" parameters
static Syntax *parse_binder(Parser *parser) {
  Token binder = parser_advance(parser);
  parser_expect(parser, "[");
  return parse_parameters(parser, binder);
}

// definition = [":" type] "=" definiens
static Syntax *parse_definition(Parser *parser, Token name) {
  Syntax *type = !is_capital(name.text) && parser_accept(parser, ":") ? parse_type(parser) : NULL;
  parser_expect(parser, "=");
  Syntax *definiens = parse_definiens(parser, name);
  return type ? NODE(parser, "ascribe", parser_since(parser, type->span.start), definiens, type)
              : definiens;
}

// let = "let" name definition "in" open
static Syntax *parse_let(Parser *parser) {
  uint32_t start = parser_advance(parser).span.start;
  Token name = parser_name(parser, "a name to define");
  Syntax *definiens = parse_definition(parser, name);
  parser_expect(parser, "in");
  scope_open(parser, name.symbol, 0);
  Syntax *body = scope_close(parser, as_term(parser, parse_open(parser)));
  return NODE(parser, is_capital(name.text) ? "letType" : "let", parser_since(parser, start),
              definiens, body);
}

static Syntax *make_if(Parser *parser, Span span, Syntax *test, Syntax *yes, Syntax *no) {
  return NODE(parser, "if", span, as_term(parser, test), as_term(parser, yes), as_term(parser, no));
}

// if = "if" term "then" term "else" open
static Syntax *parse_if(Parser *parser) {
  uint32_t start = parser_advance(parser).span.start;
  Syntax *test = parse_term(parser);
  parser_expect(parser, "then");
  Syntax *yes = parse_term(parser);
  parser_expect(parser, "else");
  Syntax *no = parse_open(parser);
  return make_if(parser, parser_since(parser, start), test, yes, no);
}

// ---- Expressions

static Syntax *make_literal(Parser *parser, Span span, Syntax *literal) {
  return NODE(parser, "literal", span, literal);
}

static Syntax *make_binary(Parser *parser, Span span, Syntax *op, Syntax *left, Syntax *right) {
  return NODE(parser, "binary", span, op, as_term(parser, left), as_term(parser, right));
}

// A program's own names hide the predefined ones.
static Syntax *resolve(Parser *parser, Token name) {
  if (scope_find(parser, name.symbol)) return scope_use(parser, name);
  for (const char *const *base = base_types; *base; base++)
    if (strcmp(name.text, *base) == 0) return LEAF(parser, *base, name.span);
  if (is_among(name, builtins))
    return NODE(parser, "builtin", name.span, syntax_string(parser, name.symbol, name.span));
  if (strcmp(name.text, "List") != 0) return scope_use(parser, name);
  Syntax *body = NODE(parser, "list", name.span, syntax_leaf(parser, term_bound(0), name.span));
  return NODE(parser, "operator", name.span, LEAF(parser, "star", name.span),
              syntax_bind(parser, symbol_from("X"), body));
}

// atom = binder | let | if | record | "(" expression ")" | literal | name
static Syntax *parse_atom(Parser *parser) {
  if (binder_comes_next(parser)) return parse_binder(parser);
  if (parser_at(parser, "let")) return parse_let(parser);
  if (parser_at(parser, "if")) return parse_if(parser);
  if (parser_at(parser, "{") || parser_at(parser, "{|")) return parse_record(parser);
  if (parser_accept(parser, "(")) {
    Syntax *inside = parse_expression(parser);
    parser_expect(parser, ")");
    return inside;
  }
  Syntax *literal = operators_literal(parser);
  if (literal) return make_literal(parser, literal->span, literal);
  return resolve(parser, parser_name(parser, "a term or a type"));
}

// path = atom {"." name}
static Syntax *parse_path(Parser *parser) {
  uint32_t start = parser_here(parser);
  Syntax *path = parse_atom(parser);
  while (parser_accept(parser, ".")) {
    Token label = parser_name(parser, "a field's label");
    path = NODE(parser, is_capital(label.text) ? "select" : "project", parser_since(parser, start),
                as_term(parser, path), syntax_string(parser, label.symbol, label.span));
  }
  return path;
}

static bool atom_comes_next(Parser *parser) {
  static const char *const openers[] = {"(", "{", "{|", "let", "if", "true", "false", NULL};
  TokenKind kind = parser->token.kind;
  // A name that opens a line before "=" starts the next definition: a ";" or a "," is missing.
  if (kind == TOKEN_NAME)
    return !parser_at_line_start(parser) || strcmp(parser_peek(parser, 1).text, "=") != 0;
  return kind == TOKEN_INTEGER || kind == TOKEN_STRING || is_among(parser->token, openers) ||
         binder_comes_next(parser);
}

// head = "fix" path path | "List" path | path
static Syntax *parse_head(Parser *parser) {
  Token first = parser->token;
  if (parser_accept(parser, "fix")) {
    Syntax *type = as_type(parser, parse_path(parser));
    if (!atom_comes_next(parser)) parser_expected(parser, "a function, as in fix T f");
    Syntax *function = as_term(parser, parse_path(parser));
    return NODE(parser, "fix", parser_since(parser, first.span.start), type, function);
  }
  bool is_list = parser_at(parser, "List") && !scope_find(parser, first.symbol);
  Syntax *head = parse_path(parser);
  if (!is_list || !atom_comes_next(parser)) return head;
  Syntax *element = as_type(parser, parse_path(parser));
  return NODE(parser, "list", parser_since(parser, first.span.start), element);
}

// application = head {path}
static Syntax *parse_application(Parser *parser) {
  uint32_t start = parser_here(parser);
  Syntax *left = parse_head(parser);
  while (atom_comes_next(parser)) {
    Syntax *argument = parse_path(parser);
    Span span = parser_since(parser, start);
    if (is_type(parser, left))
      left = NODE(parser, "apply", span, left, as_type(parser, argument));
    else
      left = NODE(parser, is_type(parser, argument) ? "tapp" : "app", span, left, argument);
  }
  return left;
}

// open = application {OPERATOR application} ["->" open]
static Syntax *parse_open(Parser *parser) {
  static const OperatorSyntax operators = {parse_application, make_literal, make_binary, make_if};
  parser_enter(parser);
  uint32_t start = parser_here(parser);
  Syntax *left = operators_parse(parser, &operators);
  if (parser_accept(parser, "->")) {
    left = as_type(parser, left);
    scope_open(parser, 0, 0);
    Syntax *result = scope_close(parser, parse_type(parser));
    left = NODE(parser, "pi", parser_since(parser, start), left, result);
  }
  parser_leave(parser);
  return left;
}

// expression = open {"::" type}. As in the paper, a coercion after a λ applies to the whole λ.
static Syntax *parse_expression(Parser *parser) {
  uint32_t start = parser_here(parser);
  Syntax *left = parse_open(parser);
  while (parser_accept(parser, "::")) {
    left = as_term(parser, left);
    Syntax *type = parse_type(parser);
    left = NODE(parser, "ascribe", parser_since(parser, start), left, type);
  }
  return left;
}

// ---- Statements

static Span parse_statement_end(Parser *parser, uint32_t start) {
  parser_expect(parser, ";");
  return parser_since(parser, start);
}

// Whether a name and its definition come next: `x : T` alone is a question, and `let` with an `in`
// is a term. Takes the `let` of a definition.
static bool accept_definition_start(Parser *parser) {
  Token first = parser->token;
  bool has_let = parser_accept(parser, "let");
  Token name = parser->token;
  bool found = name.kind == TOKEN_NAME;
  if (found) {
    parser_advance(parser);
    if (has_let) {
      parse_definition(parser, name);
    } else if (!is_capital(name.text) && parser_accept(parser, ":")) {
      parse_type(parser);
    }
    found = has_let ? !parser_at(parser, "in") : parser_at(parser, "=");
  }
  parser_seek(parser, found ? name : first);
  return found;
}

// declaration = (["let"] name definition | "assume" name annotation) ";"
static void parse_declaration(Parser *parser, uint32_t start, bool is_assumed) {
  static const char *const claims[2][2] = {{"define", "defineType"}, {"assume", "assumeType"}};
  Token name = parser_name(parser, "a name to declare");
  Syntax *given = is_assumed ? parse_annotation(parser, name).type : parse_definition(parser, name);
  Span span = parse_statement_end(parser, start);
  Syntax *variable = scope_new_variable(parser, name);
  STATEMENT(parser, claims[is_assumed][is_capital(name.text)], span, variable, given);
  scope_define(parser, name.symbol, 0, variable->term);
}

// question = (term [":" type] | type [":" kind | "<:" type | ("<->" | "=") type]) ";"
// A term alone is evaluated, unless `check` came before it.
static void parse_question(Parser *parser, uint32_t start, bool is_checked) {
  Syntax *subject = parse_expression(parser), *other = NULL;
  bool of_type = is_type(parser, subject);
  const char *claim = of_type ? "findKind" : is_checked ? "findType" : "eval";
  if (parser_accept(parser, ":")) {
    claim = of_type ? "checkKind" : "checkType";
    other = of_type ? parse_kind(parser) : parse_type(parser);
  } else if (parser_at(parser, "<:") || parser_at(parser, "<->") ||
             (of_type && is_checked && parser_at(parser, "="))) {
    claim = parser_at(parser, "<:") ? "checkSubtype" : "checkEquivalent";
    parser_advance(parser);
    subject = as_type(parser, subject);
    other = parse_type(parser);
  }
  parser_statement(parser, claim, parse_statement_end(parser, start), (Syntax *[]){subject, other},
                   other ? 2 : 1);
}

// program = {declaration | ["check"] question | "eval" term ";"}
static void parse_program(Parser *parser) {
  while (parser->token.kind != TOKEN_END) {
    uint32_t start = parser_here(parser);
    if (parser_accept(parser, "assume")) {
      parse_declaration(parser, start, true);
    } else if (parser_accept(parser, "eval")) {
      Syntax *term = parse_term(parser);
      STATEMENT(parser, "eval", parse_statement_end(parser, start), term);
    } else if (accept_definition_start(parser)) {
      parse_declaration(parser, start, false);
    } else {
      parse_question(parser, start, parser_accept(parser, "check"));
    }
  }
}

const Frontend frontend_virtual_types = {
    .calculus = "virtual-types",
    .extension = ".vt",
    .symbols = (const char *const[]){"(",
                                     ")",
                                     "[",
                                     "]",
                                     "{",
                                     "}",
                                     "{|",
                                     "|}",
                                     ".",
                                     ",",
                                     ":",
                                     "::",
                                     ";",
                                     "=",
                                     "/",
                                     "<:",
                                     "<->",
                                     "->",
                                     "\\",
                                     "∀",
                                     "Π",
                                     "∃",
                                     OPERATOR_SYMBOLS,
                                     NULL},
    .aliases = (const char *const[]){"λ",  "\\",  "Λ",  "\\", "∏",
                                     "Π",  "→",   "->", "↔",  "<->",
                                     "⊤",  "Top", "⦃",  "{|", "⦄",
                                     "|}", "▷",   "/",  "⋆",  "*",
                                     "∗",  "*",   "∷",  "::", OPERATOR_ALIASES,
                                     NULL},
    .keywords = (const char *const[]){"check", "eval", "assume", "fix", "let", "in", "if", "then",
                                      "else", OPERATOR_KEYWORDS, NULL},
    .parse = parse_program,
};
