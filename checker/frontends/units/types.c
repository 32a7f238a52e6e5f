// The types of units, and the lists of imports and exports that signatures share with units.
#include "checker/frontends/units/units.h"

// kind = ["::" "*"]
void units_kind(Parser *parser) {
  if (parser_accept(parser, "::") && !parser_accept(parser, "*"))
    parser_expected(parser, "'*' or 'Ω', the only kind");
}

// annotation = ":" type
Syntax *units_annotation(Parser *parser) {
  uint32_t start = parser_here(parser);
  if (!units_state(parser)->typed) {
    if (parser_at(parser, ":"))
      parser_fail(parser, parser->token.span, "dynamic units have no types; typed ones are .units");
    return LEAF(parser, "untyped", parser_since(parser, start));
  }
  if (!parser_accept(parser, ":")) parser_expected(parser, "':' and a type");
  Syntax *type = units_type(parser);
  return NODE(parser, "typed", parser_since(parser, start), type);
}

// result = "|>" type
Syntax *units_result(Parser *parser) {
  uint32_t start = parser_here(parser);
  if (!units_state(parser)->typed) return LEAF(parser, "anything", parser_since(parser, start));
  if (!parser_accept(parser, "|>"))
    parser_expected(parser, "'|>' and the type of the initialization expression");
  Syntax *type = units_type(parser);
  return NODE(parser, "returns", parser_since(parser, start), type);
}

// Whether a type's entry comes next in the paper's form, where only its kind marks it.
static bool at_kinded_name(Parser *parser) {
  if (!units_state(parser)->typed) return false;
  Token after = parser_peek(parser, 1);
  if (after.symbol == symbol_from("=")) after = parser_peek(parser, 3);
  return after.symbol == symbol_from("::");
}

// entry = "type" name ["=" name] kind | name ["=" name] ("::" "*" | annotation)
// A value has an internal name only in a unit.
static Syntax *parse_entry(Parser *parser, bool port, UnitsBlock *block, UnitsRole role) {
  uint32_t start = parser_here(parser);
  bool is_type = units_at_type(parser) ? parser_accept(parser, "type") : at_kinded_name(parser);
  Token name = parser_name(parser, "a linking name");
  Syntax *label = syntax_string(parser, name.symbol, name.span);
  if (!is_type && !port) {
    Syntax *annotation = units_annotation(parser);
    return NODE(parser, "valueSpec", parser_since(parser, start), label, annotation);
  }
  if (parser_accept(parser, "=")) name = parser_name(parser, "an internal name");
  UnitsNamespace space = is_type ? UNITS_TYPE : UNITS_VALUE;
  Syntax *variable = units_bind(parser, block, role, name, space);
  if (is_type) {
    units_kind(parser);
    return NODE(parser, port ? "typePort" : "typeSpec", parser_since(parser, start), label,
                variable);
  }
  Syntax *annotation = units_annotation(parser);
  return NODE(parser, "valuePort", parser_since(parser, start), label, variable, annotation);
}

// clause = [keyword [entry {[","] entry}]]
Syntax *units_clause(Parser *parser, const char *keyword, bool ports, UnitsBlock *block,
                     UnitsRole role) {
  uint32_t start = parser_here(parser);
  SyntaxList entries = {0};
  if (!parser_accept(parser, keyword))
    return syntax_list(parser, &entries, parser_since(parser, start));
  while ((entries.count && parser_accept(parser, ",")) || parser->token.kind == TOKEN_NAME ||
         units_at_type(parser))
    syntax_push(parser, &entries, parse_entry(parser, ports, block, role));
  return syntax_list(parser, &entries, parser_since(parser, start));
}

static Syntax *parse_type_name(Parser *parser, const char *what) {
  return units_use(parser, parser_name(parser, what), UNITS_TYPE);
}

// dependencies = {"depends" [name "~>" name {[","] name "~>" name}]}
static Syntax *parse_dependencies(Parser *parser) {
  uint32_t start = parser_here(parser);
  SyntaxList dependencies = {0};
  while (parser_accept(parser, "depends"))
    while ((dependencies.count && parser_accept(parser, ",")) || parser->token.kind == TOKEN_NAME) {
      uint32_t first = parser_here(parser);
      Syntax *exported = parse_type_name(parser, "an exported type");
      parser_expect(parser, "~>");
      Syntax *imported = parse_type_name(parser, "an imported type");
      syntax_push(parser, &dependencies,
                  NODE(parser, "dependency", parser_since(parser, first), exported, imported));
    }
  return syntax_list(parser, &dependencies, parser_since(parser, start));
}

// signature = "sig" clause(import) clause(export) dependencies "|>" type ["end"]
static Syntax *parse_signature(Parser *parser) {
  uint32_t start = parser_expect(parser, "sig").span.start;
  UnitsBlock *block = units_open_block(parser);
  Syntax *imports = units_clause(parser, "import", false, block, UNITS_DECLARED);
  Syntax *exports = units_clause(parser, "export", false, block, UNITS_DECLARED);
  Syntax *dependencies = parse_dependencies(parser);
  Syntax *result = units_result(parser)->children[0];
  parser_accept(parser, "end");
  Span span = parser_since(parser, start);
  Syntax *body = NODE(parser, "signature", span, imports, exports, dependencies, result);
  return NODE(parser, "sig", span, units_close_block(parser, block, body));
}

// simple-type = "int" | "bool" | "string" | "void" | name | signature | "(" type ")"
static Syntax *parse_simple_type(Parser *parser) {
  static const char *const primitives[] = {"int", "bool", "string"};
  Span span = parser->token.span;
  for (size_t i = 0; i < COUNT_OF(primitives); i++)
    if (parser_accept(parser, primitives[i]))
      return NODE(parser, "primitive", span, LEAF(parser, primitives[i], span));
  if (parser_accept(parser, "void")) return LEAF(parser, "void", span);
  if (parser_at(parser, "sig")) return parse_signature(parser);
  if (!parser_accept(parser, "(")) return parse_type_name(parser, "a type");
  Syntax *type = units_type(parser);
  parser_expect(parser, ")");
  return type;
}

// type = simple-type ["->" type]
Syntax *units_type(Parser *parser) {
  parser_enter(parser);
  uint32_t start = parser_here(parser);
  Syntax *type = parse_simple_type(parser);
  if (parser_accept(parser, "->")) {
    Syntax *range = units_type(parser);
    type = NODE(parser, "arrow", parser_since(parser, start), type, range);
  }
  parser_leave(parser);
  return type;
}
