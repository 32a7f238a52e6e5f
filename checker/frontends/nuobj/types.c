// Parses νObj's types and declarations, and removes sugars 1, 2 and 4 of section 2.1 from them.
#include "checker/frontends/nuobj/grammar.h"

#include <string.h>

static const struct {
  const char *word, *base;
} NAMED_TYPES[] = {{"Int", "integers"},
                   {"Boolean", "booleans"},
                   {"Bool", "booleans"},
                   {"String", "strings"},
                   {"Nothing", NULL}};

bool nuobj_is_type_label(Token token) {
  return token.kind == TOKEN_NAME && token.text[0] >= 'A' && token.text[0] <= 'Z';
}

bool nuobj_token_is(Token token, const char *text) {
  return token.kind != TOKEN_STRING && token.kind != TOKEN_END && strcmp(token.text, text) == 0;
}

bool nuobj_at_named_type(Parser *parser) {
  for (size_t i = 0; i < COUNT_OF(NAMED_TYPES); i++)
    if (parser_at(parser, NAMED_TYPES[i].word)) return !nuobj_token_is(parser_peek(parser, 1), ".");
  return false;
}

void nuobj_skip_brackets(Parser *parser) {
  int64_t depth = 0;
  do {
    if (parser_at(parser, "(") || parser_at(parser, "[") || parser_at(parser, "{"))
      depth++;
    else if (parser_at(parser, ")") || parser_at(parser, "]") || parser_at(parser, "}"))
      depth--;
    parser_advance(parser);
  } while (depth > 0 && parser->token.kind != TOKEN_END);
}

Syntax *nuobj_parse_name(Parser *parser) {
  Token name = parser_name(parser, "a name");
  const ScopeEntry *entry = scope_find(parser, name.symbol);
  bool is_parameter = entry && entry->tag == NUOBJ_PARAMETER;
  Syntax *path = scope_use(parser, name);
  if (!is_parameter) return path;
  return NODE(parser, "dot", name.span, path, syntax_string(parser, symbol_from("arg"), name.span));
}

static bool at_name_before(Parser *parser, const char *text) {
  return parser->token.kind == TOKEN_NAME && nuobj_token_is(parser_peek(parser, 1), text);
}

// self = [name "|"]
void nuobj_parse_self(Parser *parser) {
  Symbol name = 0;
  if (at_name_before(parser, "|")) {
    name = parser_advance(parser).symbol;
    parser_advance(parser);
  }
  scope_open(parser, name, NUOBJ_OBJECT);
}

// declaration = label ":" type | Label ("=" | "-<" | "<:") type
void nuobj_parse_declaration(Parser *parser, SyntaxList *pairs) {
  Token label = parser_name(parser, "a label");
  const char *kind = NULL;
  if (!nuobj_is_type_label(label)) {
    kind = parser_accept(parser, ":") ? "field" : NULL;
  } else if (parser_accept(parser, "=")) {
    kind = "alias";
  } else if (parser_accept(parser, "-<")) {
    kind = "newType";
  } else if (parser_accept(parser, "<:")) {
    kind = "abstract";
  }
  if (!kind)
    parser_expected(parser, nuobj_is_type_label(label)
                                ? "'=', '-<' or '<:', since a capital letter starts a type label"
                                : "':', since a small letter starts the label of a field");
  Syntax *type = nuobj_parse_type(parser);
  syntax_push(parser, pairs, syntax_string(parser, label.symbol, label.span));
  syntax_push(parser, pairs, NODE(parser, kind, parser_since(parser, label.span.start), type));
}

// declarations = [declaration {"," declaration} [","]] closer
// Closes the scope of self, and leaves the labels and declarations in `pairs`.
static Syntax *parse_declarations(Parser *parser, SyntaxList *pairs, const char *closer,
                                  uint32_t start) {
  while ((pairs->count == 0 || parser_accept(parser, ",")) && !parser_at(parser, closer))
    nuobj_parse_declaration(parser, pairs);
  parser_expect(parser, closer);
  return scope_close(parser, syntax_map(parser, pairs, "label", parser_since(parser, start)));
}

static Syntax *empty_record(Parser *parser, Span span) {
  Syntax *nothing = syntax_map(parser, &(SyntaxList){0}, "label", span);
  return NODE(parser, "record", span, syntax_bind(parser, 0, nothing));
}

// Only the token after the type tells "x: S |" from a first field.
static bool at_typed_self(Parser *parser) {
  if (!at_name_before(parser, ":")) return false;
  Token first = parser->token;
  while (!parser_at(parser, "|") && !parser_at(parser, ",") && !parser_at(parser, "]") &&
         parser->token.kind != TOKEN_END)
    nuobj_skip_brackets(parser);
  bool found = parser_at(parser, "|");
  parser_seek(parser, first);
  return found;
}

// class_type = "[" (name ":" type "|" | self) declarations "]"
static Syntax *parse_class_type(Parser *parser) {
  uint32_t start = parser_advance(parser).span.start;
  SyntaxList pairs = {0};
  Syntax *self = NULL;
  bool names_self = at_name_before(parser, "|");
  if (at_typed_self(parser)) {
    Token name = parser_advance(parser);
    parser_advance(parser);
    self = nuobj_parse_type(parser);
    parser_expect(parser, "|");
    scope_open(parser, name.symbol, NUOBJ_OBJECT);
  } else {
    nuobj_parse_self(parser);
  }
  Syntax *members = parse_declarations(parser, &pairs, "]", start);
  Span span = parser_since(parser, start);
  // Sugar 2 would make [res: T] invariant in T, and Lemma 1 false.
  bool is_result = !self && !names_self && pairs.count == 2 &&
                   term_string_value(pairs.items[0]->term) == symbol_from("res");
  if (!self) self = is_result ? empty_record(parser, span) : NODE(parser, "record", span, members);
  return NODE(parser, "class", span, self, members);
}

// path_type = name {"." label} "." ("type" | Label)
static Syntax *parse_path_type(Parser *parser) {
  Token name = parser->token;
  if (!nuobj_token_is(parser_peek(parser, 1), ".")) {
    bool is_label = nuobj_is_type_label(name);
    parser_reject(parser, name.span,
                  "'%s' is not a type: apart from Int, Boolean, String and Nothing, a type's name "
                  "follows a path, as in %s.%s",
                  name.text, is_label ? "self" : name.text, is_label ? name.text : "type");
    return empty_record(parser, parser_advance(parser).span);
  }
  Syntax *path = nuobj_parse_name(parser);
  for (;;) {
    if (!parser_accept(parser, "."))
      parser_expected(parser, "'.type' or a type label, to make a type of this path");
    if (parser_accept(parser, "type"))
      return NODE(parser, "single", parser_since(parser, name.span.start), path);
    Token label = parser_name(parser, "a label or 'type'");
    path = NODE(parser, nuobj_is_type_label(label) ? "member" : "dot",
                parser_since(parser, name.span.start), path,
                syntax_string(parser, label.symbol, label.span));
    if (nuobj_is_type_label(label)) return path;
  }
}

// named_type = "Int" | "Boolean" | "Bool" | "String" | "Nothing"
static Syntax *parse_named_type(Parser *parser) {
  Token word = parser_advance(parser);
  for (size_t i = 0; i < COUNT_OF(NAMED_TYPES); i++)
    if (NAMED_TYPES[i].base && nuobj_token_is(word, NAMED_TYPES[i].word))
      return NODE(parser, "base", word.span, LEAF(parser, NAMED_TYPES[i].base, word.span));
  return LEAF(parser, "Nothing", word.span);
}

// atomic_type = named_type | path_type | class_type | "{" self declarations "}" | "(" type ")"
static Syntax *parse_atomic_type(Parser *parser) {
  uint32_t start = parser_here(parser);
  if (nuobj_at_named_type(parser)) return parse_named_type(parser);
  if (parser->token.kind == TOKEN_NAME) return parse_path_type(parser);
  if (parser_at(parser, "[")) return parse_class_type(parser);
  if (parser_accept(parser, "{")) {
    nuobj_parse_self(parser);
    Syntax *members = parse_declarations(parser, &(SyntaxList){0}, "}", start);
    return NODE(parser, "record", parser_since(parser, start), members);
  }
  if (!parser_accept(parser, "(")) parser_expected(parser, "a type");
  Syntax *type = nuobj_parse_type(parser);
  parser_expect(parser, ")");
  return type;
}

// selected_type = atomic_type {"#" Label}
static Syntax *parse_selected_type(Parser *parser) {
  uint32_t start = parser_here(parser);
  Syntax *type = parse_atomic_type(parser);
  while (parser_accept(parser, "#")) {
    if (!nuobj_is_type_label(parser->token))
      parser_expected(parser, "a type label, which starts with a capital letter");
    Token label = parser_advance(parser);
    type = NODE(parser, "select", parser_since(parser, start), type,
                syntax_string(parser, label.symbol, label.span));
  }
  if (parser_at(parser, "."))
    parser_fail(parser, parser->token.span, "a type is selected on another type with '#', not '.'");
  return type;
}

// type = selected_type {"&" selected_type} ["->" type]
Syntax *nuobj_parse_type(Parser *parser) {
  parser_enter(parser);
  uint32_t start = parser_here(parser);
  Syntax *type = parse_selected_type(parser);
  while (parser_accept(parser, "&")) {
    Syntax *right = parse_selected_type(parser);
    type = NODE(parser, "compound", parser_since(parser, start), type, right);
  }
  if (parser_accept(parser, "->")) {
    Syntax *result = nuobj_parse_type(parser);
    type = NODE(parser, "arrow", parser_since(parser, start), type, result);
  }
  parser_leave(parser);
  return type;
}
