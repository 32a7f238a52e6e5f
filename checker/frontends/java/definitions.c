// Parses the types, classes, mixins and interfaces of ClassicJava and MixedJava.
#include "checker/frontends/java/java.h"

#include <string.h>

typedef struct {
  Syntax *fields, *methods;
} Members;

// Returns the constructor of the primitive type that the word names, or NULL.
static const char *primitive_named(const Parser *parser, const char *word) {
  if (strcmp(word, "String") == 0 && !java_state(parser)->defines_string) return "string";
  static const char *const spellings[][2] = {
      {"int", "int"}, {"bool", "bool"}, {"boolean", "bool"}, {"string", "string"}};
  for (size_t i = 0; i < COUNT_OF(spellings); i++) {
    if (strcmp(word, spellings[i][0]) == 0) return spellings[i][1];
  }
  return NULL;
}

static Syntax *type_name(Parser *parser, const char *what) {
  Token name = parser_name(parser, what);
  if (primitive_named(parser, name.text))
    parser_fail(parser, name.span, "expected %s, found the primitive type '%s'", what, name.text);
  return syntax_string(parser, name.symbol, name.span);
}

Syntax *java_type_name(Parser *parser, const char *what) {
  Syntax *name = type_name(parser, what);
  syntax_push(parser, &java_state(parser)->item->types, name);
  return name;
}

// type = "int" | "bool" | "boolean" | "string" | "String" | NAME
Syntax *java_type(Parser *parser) {
  Span span = parser->token.span;
  const char *base =
      parser->token.kind == TOKEN_NAME ? primitive_named(parser, parser->token.text) : NULL;
  if (!base) return NODE(parser, "named", span, java_type_name(parser, "a type"));
  parser_advance(parser);
  return NODE(parser, "primitive", span, LEAF(parser, base, span));
}

// body = ";" | "{" "abstract" "}" | "{" sequence "}"
// Sets `header_end` to where the body starts.
static Syntax *body(Parser *parser, uint32_t *header_end) {
  *header_end = parser->previous_end;
  Span span = parser->token.span;
  if (parser_accept(parser, ";")) return LEAF(parser, "abstractBody", span);
  if (!parser_accept(parser, "{")) parser_expected(parser, "'{' or ';'");
  Syntax *expression =
      parser_accept(parser, "abstract") ? NULL : java_check_returns(parser, java_sequence(parser));
  parser_expect(parser, "}");
  span = parser_since(parser, span.start);
  return expression ? NODE(parser, "concreteBody", span, expression)
                    : LEAF(parser, "abstractBody", span);
}

// parameter = type NAME
// Opens its scope and returns its type. Terms have no names for bound variables, so
// MethodArgsDistinct is tested here.
static Syntax *parameter(Parser *parser) {
  Syntax *type = java_type(parser);
  Token name = parser_name(parser, "a parameter's name");
  if (scope_find(parser, name.symbol))
    java_fault(parser, name.span, "the method already has a parameter of this name");
  java_open_variable(parser, name, JAVA_VARIABLE);
  return type;
}

// method = type NAME "(" (parameter ("," parameter)*)? ")" body
// The type and the name are taken. The span is that of the header, where errors should point.
static Syntax *method(Parser *parser, Syntax *result, Syntax *name) {
  SyntaxList types = {0};
  parser_expect(parser, "(");
  if (!parser_at(parser, ")")) {
    do {
      syntax_push(parser, &types, parameter(parser));
    } while (parser_accept(parser, ","));
  }
  parser_expect(parser, ")");
  Span span = result->span;
  Syntax *rest = body(parser, &span.end);
  if (!types.count) return NODE(parser, "plainMethod", span, result, name, rest);
  rest = NODE(parser, "last", rest->span, rest);
  for (size_t i = types.count - 1; i > 0; i--)
    rest = NODE(parser, "parameter", span, types.items[i], scope_close(parser, rest));
  return NODE(parser, "method", span, result, name, types.items[0], scope_close(parser, rest));
}

// members = "{" (type NAME ";"? | "abstract"? method)* "}"
static Members members(Parser *parser, bool allows_fields) {
  uint32_t start = parser_expect(parser, "{").span.start;
  SyntaxList fields = {0};
  SyntaxList methods = {0};
  while (!parser_accept(parser, "}")) {
    Span modifier = parser->token.span;
    bool is_abstract = parser_accept(parser, "abstract");
    if (parser->token.kind != TOKEN_NAME)
      parser_expected(parser, allows_fields ? "a field, a method or '}'" : "a method or '}'");
    Syntax *type = java_type(parser);
    Token word = parser_name(parser, "the name of a field or method");
    Syntax *name = syntax_string(parser, word.symbol, word.span);
    syntax_push(parser, &java_state(parser)->item->members, name);
    bool is_method = parser_at(parser, "(");
    if (is_method) syntax_push(parser, &methods, method(parser, type, name));
    if (is_abstract &&
        (!is_method || parser->program->source->text[parser->previous_end - 1] != ';'))
      parser_fail(parser, modifier, "only a method that ends in ';' can be marked abstract");
    if (is_method) continue;
    Span span = parser_since(parser, type->span.start);
    if (!allows_fields) parser_fail(parser, span, "an interface cannot declare a field");
    if (parser_at(parser, "=")) {
      parser_fail(parser, parser->token.span,
                  "a field cannot have an initial value: it starts as null, 0, false or \"\"");
    }
    syntax_push(parser, &fields, NODE(parser, "fieldOf", span, type, name));
    parser_accept(parser, ";");
  }
  Span span = parser_since(parser, start);
  return (Members){syntax_list(parser, &fields, span), syntax_list(parser, &methods, span)};
}

// interfaces = (KEYWORD (NAME (","? NAME)*)?)*
static Syntax *interfaces(Parser *parser, const char *keyword) {
  uint32_t start = parser_here(parser);
  SyntaxList names = {0};
  while (parser_accept(parser, keyword)) {
    while (parser->token.kind == TOKEN_NAME || (names.count && parser_accept(parser, ",")))
      syntax_push(parser, &names, java_type_name(parser, "an interface"));
  }
  return syntax_list(parser, &names, parser_since(parser, start));
}

// The name that a left-out `extends` stands for.
static Syntax *implied(Parser *parser, const char *name, Span span) {
  return syntax_string(parser, symbol_from(name), span);
}

// interface = "interface" NAME interfaces members
static Syntax *interface(Parser *parser, uint32_t start, Syntax *name) {
  Syntax *parents = NULL;
  if (parser_at(parser, "extends")) {
    parents = interfaces(parser, "extends");
  } else {
    SyntaxList empty = {0};
    syntax_push(parser, &empty, implied(parser, "Empty", name->span));
    parents = syntax_list(parser, &empty, name->span);
  }
  Span header = parser_since(parser, start);
  return NODE(parser, "interface", header, name, parents, members(parser, false).methods);
}

// extension = ("class" | "mixin") NAME ("extends" NAME)? interfaces members
static Syntax *extension(Parser *parser, uint32_t start, Syntax *name) {
  bool is_mixin = java_state(parser)->has_mixins;
  Syntax *parent = parser_accept(parser, "extends")
                       ? java_type_name(parser, is_mixin ? "an interface" : "a class")
                       : implied(parser, is_mixin ? "Empty" : "Object", name->span);
  Syntax *implemented = interfaces(parser, "implements");
  Span header = parser_since(parser, start);
  Members declared = members(parser, true);
  return NODE(parser, is_mixin ? "mixin" : "class", header, name, parent, implemented,
              declared.fields, declared.methods);
}

// composition = "mixin" NAME "=" NAME "compose" NAME ";"?
static Syntax *composition(Parser *parser, uint32_t start, Syntax *name) {
  Syntax *left = java_type_name(parser, "a mixin");
  parser_expect(parser, "compose");
  Syntax *right = java_type_name(parser, "a mixin");
  if (parser_at(parser, "compose")) {
    parser_fail(parser, parser->token.span,
                "a composition has two parts: give the inner composition a name of its own");
  }
  return NODE(parser, "composite", parser_since(parser, start), name, left, right);
}

// definition = (interface | extension | composition) ";"?
Syntax *java_definition(Parser *parser) {
  JavaState *state = java_state(parser);
  Span keyword = parser->token.span;
  if (parser_at(parser, state->has_mixins ? "class" : "mixin")) {
    parser_fail(parser, keyword, "%s",
                state->has_mixins ? "MixedJava has no classes: write a mixin that extends Empty"
                                  : "ClassicJava has no mixins: MixedJava files end in .mjava");
  }
  if (parser_at(parser, "abstract"))
    parser_fail(parser, keyword,
                "leave out 'abstract': a class is abstract if one of its methods is");
  bool is_interface = parser_accept(parser, "interface");
  if (!is_interface && !parser_accept(parser, state->has_mixins ? "mixin" : "class")) return NULL;
  Syntax *name = type_name(parser, "a name to define");
  Syntax *definition = NULL;
  if (is_interface) {
    definition = interface(parser, keyword.start, name);
  } else if (state->has_mixins && parser_accept(parser, "=")) {
    definition = composition(parser, keyword.start, name);
  } else {
    definition = extension(parser, keyword.start, name);
  }
  parser_accept(parser, ";");
  return definition;
}
