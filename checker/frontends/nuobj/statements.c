// The front end of νObj: its words and symbols, and the statements of a program.
#include "checker/frontends/nuobj/grammar.h"
#include "checker/frontends/operators.h"

static const struct {
  const char *symbol, *claim;
} RELATIONS[] = {
    {"<=", "checkSubtype"}, {"<:", "checkBound"}, {"-<", "checkExpansion"}, {"=", "checkEqual"}};

// As in the paper's programs, the last statement needs no semicolon.
static Span parse_statement_end(Parser *parser, uint32_t start) {
  if (parser->token.kind != TOKEN_END) parser_expect(parser, ";");
  return parser_since(parser, start);
}

// Returns the claim of the relation between two types that comes next, or NULL.
static const char *relation_at(const Parser *parser) {
  for (size_t i = 0; i < COUNT_OF(RELATIONS); i++)
    if (parser_at(parser, RELATIONS[i].symbol)) return RELATIONS[i].claim;
  return NULL;
}

// Reads as far as it takes to tell a type from a term.
static bool skip_to_sign_of_type(Parser *parser) {
  do {
    while (parser_accept(parser, "(")) continue;
    if (parser_at(parser, "{") || nuobj_at_named_type(parser)) return true;
    if (parser->token.kind == TOKEN_NAME) {
      do parser_advance(parser);
      while (parser_accept(parser, ".") && parser->token.kind == TOKEN_NAME &&
             !nuobj_is_type_label(parser->token));
      return parser_at(parser, "type") || nuobj_is_type_label(parser->token);
    }
    if (!parser_at(parser, "[")) return false;
    nuobj_skip_brackets(parser);
    while (parser_accept(parser, ")")) continue;
  } while (parser_accept(parser, "&"));
  return relation_at(parser) || parser_at(parser, "wf") || parser_at(parser, "has") ||
         parser_at(parser, "->") || parser_at(parser, "#");
}

// type_judgment = type ("wf" | "has" (declaration | "(" declaration ")")
//                       | ("<=" | "<:" | "-<" | "=") type)
static void parse_type_judgment(Parser *parser, uint32_t start) {
  Syntax *type = nuobj_parse_type(parser);
  const char *relation = relation_at(parser);
  if (relation) {
    parser_advance(parser);
    Syntax *other = nuobj_parse_type(parser);
    STATEMENT(parser, relation, parse_statement_end(parser, start), type, other);
  } else if (parser_accept(parser, "has")) {
    SyntaxList member = {0};
    bool is_bracketed = parser_accept(parser, "(");
    nuobj_parse_declaration(parser, &member);
    if (is_bracketed) parser_expect(parser, ")");
    STATEMENT(parser, "checkMember", parse_statement_end(parser, start), type, member.items[0],
              member.items[1]);
  } else if (parser_accept(parser, "wf") || parser_at(parser, ";")) {
    STATEMENT(parser, "checkWellFormed", parse_statement_end(parser, start), type);
  } else {
    parser_expected(parser, "'wf', 'has', '=', '-<', '<:' or '<=' after the type");
  }
}

// check = "check" (type_judgment | term [":" type])
static void parse_check(Parser *parser, uint32_t start) {
  Token first = parser->token;
  bool of_type = skip_to_sign_of_type(parser);
  parser_seek(parser, first);
  if (of_type) {
    parse_type_judgment(parser, start);
    return;
  }
  Syntax *term = nuobj_parse_term(parser);
  if (parser_accept(parser, ":")) {
    Syntax *type = nuobj_parse_type(parser);
    STATEMENT(parser, "checkType", parse_statement_end(parser, start), term, type);
  } else {
    STATEMENT(parser, "check", parse_statement_end(parser, start), term);
  }
}

static void add_binding(Parser *parser, uint32_t start, const char *claim, Token name, int tag,
                        Syntax *content) {
  Span span = parse_statement_end(parser, start);
  Syntax *variable = scope_new_variable(parser, name);
  STATEMENT(parser, claim, span, variable, content);
  scope_define(parser, name.symbol, tag, variable->term);
}

// naming = let_head
// Takes nothing and returns false unless one comes next: with an "in" after it, it starts a term.
static bool accept_naming(Parser *parser, uint32_t start) {
  if (!nuobj_at_let(parser)) return false;
  Token first = parser->token, name;
  Syntax *class = nuobj_parse_let_head(parser, &name);
  if (parser_at(parser, "in")) {
    parser_seek(parser, first);
    return false;
  }
  add_binding(parser, start, "create", name, NUOBJ_PARAMETER, class);
  return true;
}

// binding = "nu" name "<-" term | "assume" name ":" type
static void parse_binding(Parser *parser, uint32_t start) {
  bool creates = nuobj_token_is(parser_advance(parser), "nu");
  Token name = parser_name(parser, "the object's name");
  parser_expect(parser, creates ? "<-" : ":");
  Syntax *content = creates ? nuobj_parse_term(parser) : nuobj_parse_type(parser);
  add_binding(parser, start, creates ? "create" : "assume", name, NUOBJ_OBJECT, content);
}

// program = {(binding | naming | check | ["eval"] term) ";"}
static void parse_program(Parser *parser) {
  while (parser->token.kind != TOKEN_END) {
    uint32_t start = parser_here(parser);
    if (parser_at(parser, "nu") || parser_at(parser, "assume")) {
      parse_binding(parser, start);
    } else if (parser_accept(parser, "check")) {
      parse_check(parser, start);
    } else if (!accept_naming(parser, start)) {
      parser_accept(parser, "eval");
      Syntax *term = nuobj_parse_term(parser);
      STATEMENT(parser, "eval", parse_statement_end(parser, start), term);
    }
  }
}

const Frontend frontend_nuobj = {
    .calculus = "nuobj",
    .extension = ".nuobj",
    .symbols =
        (const char *const[]){"(", ")", "[", "]", "{",  "}",  ".",  ",",  ":",  ";",
                              "|", "&", "#", "=", "\\", "<-", "->", "<:", "-<", OPERATOR_SYMBOLS,
                              NULL},
    .aliases = (const char *const[]){"ν", "nu", "λ", "\\", "lambda", "\\", "←", "<-", "→", "->",
                                     "≺", "-<", "•", "#", "∋", "has", OPERATOR_ALIASES, NULL},
    .keywords = (const char *const[]){"nu", "new", "type", "if", "then", "else", "error", "check",
                                      "eval", "assume", OPERATOR_KEYWORDS, NULL},
    .parse = parse_program,
};
