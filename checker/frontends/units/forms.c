// The forms that define, link and invoke: letrec, unit, compound and invoke.
#include "checker/frontends/units/units.h"

static Syntax *parse_defined_name(Parser *parser, UnitsBlock *block, const char *what) {
  return units_bind(parser, block, UNITS_DECLARED, parser_name(parser, what), UNITS_VALUE);
}

// variant = name "," name type
static void parse_variant(Parser *parser, UnitsBlock *block, Syntax **parts) {
  parts[0] = parse_defined_name(parser, block, "a constructor's name");
  parser_expect(parser, ",");
  parts[1] = parse_defined_name(parser, block, "a deconstructor's name");
  parts[2] = units_type(parser);
}

// type-definition = "type" name kind "=" (variant "|" variant "<>" name | type)
static Syntax *parse_type_definition(Parser *parser, UnitsBlock *block) {
  uint32_t start = parser_expect(parser, "type").span.start;
  Syntax *parts[8] = {
      units_bind(parser, block, UNITS_DECLARED, parser_name(parser, "a type's name"), UNITS_TYPE)};
  units_kind(parser);
  parser_expect(parser, "=");
  Token second = parser_peek(parser, 1);
  if (second.kind != TOKEN_SYMBOL || second.symbol != symbol_from(",")) {
    Syntax *type = units_type(parser);
    return NODE(parser, "equation", parser_since(parser, start), parts[0], type);
  }
  parse_variant(parser, block, &parts[1]);
  if (!parser_accept(parser, "|")) parser_expected(parser, "'|' and the second variant");
  parse_variant(parser, block, &parts[4]);
  if (!parser_accept(parser, "<>"))
    parser_expected(parser, "'<>' and the name of the test between the two variants");
  parts[7] = parse_defined_name(parser, block, "a name for the test");
  return syntax_node(parser, "datatype", parser_since(parser, start), parts, COUNT_OF(parts));
}

// value-definition = "val" name annotation "=" expression
static Syntax *parse_value_definition(Parser *parser, UnitsBlock *block) {
  uint32_t start = parser_expect(parser, "val").span.start;
  Syntax *variable = parse_defined_name(parser, block, "a name");
  Syntax *annotation = units_annotation(parser);
  parser_expect(parser, "=");
  Syntax *value = units_expression(parser);
  return NODE(parser, "val", parser_since(parser, start), variable, annotation, value);
}

// definitions = {(type-definition | value-definition) [";"]} "in"
static Syntax *parse_definitions(Parser *parser, UnitsBlock *block) {
  uint32_t start = parser_here(parser);
  SyntaxList definitions = {0};
  while (units_at_type(parser) || parser_at(parser, "val")) {
    syntax_push(parser, &definitions,
                units_at_type(parser) ? parse_type_definition(parser, block)
                                      : parse_value_definition(parser, block));
    parser_accept(parser, ";");
  }
  Syntax *list = syntax_list(parser, &definitions, parser_since(parser, start));
  if (!parser_accept(parser, "in")) parser_expected(parser, "a definition or 'in'");
  return list;
}

// letrec = "letrec" definitions sequence "end"
Syntax *units_letrec(Parser *parser) {
  uint32_t start = parser_expect(parser, "letrec").span.start;
  UnitsBlock *block = units_open_block(parser);
  Syntax *definitions = parse_definitions(parser, block);
  Syntax *result = units_sequence(parser);
  parser_expect(parser, "end");
  Span span = parser_since(parser, start);
  Syntax *body = NODE(parser, "letrecBody", span, definitions, result);
  return NODE(parser, "letrec", span, units_close_block(parser, block, body));
}

// unit = "unit" clause(import) clause(export) result definitions sequence "end"
Syntax *units_unit(Parser *parser) {
  uint32_t start = parser_expect(parser, "unit").span.start;
  UnitsBlock *block = units_open_block(parser);
  Syntax *imports = units_clause(parser, "import", true, block, UNITS_DECLARED);
  Syntax *exports = units_clause(parser, "export", true, block, UNITS_MENTIONED);
  Syntax *result = units_result(parser);
  Syntax *definitions = parse_definitions(parser, block);
  Syntax *initialization = units_sequence(parser);
  parser_expect(parser, "end");
  Span span = parser_since(parser, start);
  Syntax *body =
      NODE(parser, "unitBody", span, imports, exports, result, definitions, initialization);
  return NODE(parser, "unit", span, units_close_block(parser, block, body));
}

// part = expression clause(with) clause(provides)
static Syntax *parse_part(Parser *parser, UnitsBlock *block) {
  uint32_t start = parser_here(parser);
  Syntax *unit = units_expression(parser);
  Syntax *with = units_clause(parser, "with", false, block, UNITS_MENTIONED);
  Syntax *provides = units_clause(parser, "provides", false, block, UNITS_DECLARED);
  return NODE(parser, "part", parser_since(parser, start), unit, with, provides);
}

// compound = "compound" clause(import) clause(export) result "link" part {"and" part} "end"
Syntax *units_compound(Parser *parser) {
  uint32_t start = parser_expect(parser, "compound").span.start;
  UnitsBlock *block = units_open_block(parser);
  Syntax *imports = units_clause(parser, "import", false, block, UNITS_DECLARED);
  Syntax *exports = units_clause(parser, "export", false, block, UNITS_MENTIONED);
  Syntax *result = units_result(parser);
  uint32_t first = parser_expect(parser, "link").span.start;
  SyntaxList parts = {0};
  do syntax_push(parser, &parts, parse_part(parser, block));
  while (parser_accept(parser, "and"));
  Syntax *list = syntax_list(parser, &parts, parser_since(parser, first));
  if (!parser_accept(parser, "end")) parser_expected(parser, "'and' or 'end'");
  Span span = parser_since(parser, start);
  Syntax *body = NODE(parser, "linking", span, imports, exports, result, list);
  return NODE(parser, "compound", span, units_close_block(parser, block, body));
}

typedef struct {
  SyntaxList values, types;
  const UnitsSupplied *supplied;
} Links;

// type-link = "type" name ["=" name] kind "<-" type
static void parse_type_link(Parser *parser, Links *links) {
  uint32_t start = parser_expect(parser, "type").span.start;
  Token name = parser_name(parser, "a linking name");
  Syntax *label = syntax_string(parser, name.symbol, name.span);
  if (parser_accept(parser, "=")) name = parser_name(parser, "an internal name");
  units_kind(parser);
  parser_expect(parser, "<-");
  UnitsSupplied *supplied = arena_allocate(&parser->program->arena, sizeof *supplied);
  *supplied = (UnitsSupplied){name.symbol, units_type(parser), links->supplied};
  links->supplied = supplied;
  syntax_push(parser, &links->types,
              NODE(parser, "typeLink", parser_since(parser, start), label, supplied->type));
}

// value-link = name annotation "<-" expression
static void parse_value_link(Parser *parser, Links *links) {
  UnitsState *state = units_state(parser);
  Token name = parser_name(parser, "a linking name");
  Syntax *label = syntax_string(parser, name.symbol, name.span);
  state->supplied = links->supplied;
  state->supplied_depth = state->depth;
  Syntax *annotation = units_annotation(parser);
  state->supplied = NULL;
  parser_expect(parser, "<-");
  Syntax *value = units_expression(parser);
  syntax_push(
      parser, &links->values,
      NODE(parser, "valueLink", parser_since(parser, name.span.start), label, annotation, value));
}

// links = link {"," link}, where the comma after a type-link may be left out
static void parse_links(Parser *parser, Links *links) {
  for (bool more = true; more;) {
    bool is_type = units_at_type(parser);
    (is_type ? parse_type_link : parse_value_link)(parser, links);
    more = parser_accept(parser, ",") ||
           (is_type && (parser->token.kind == TOKEN_NAME || units_at_type(parser)));
  }
}

// Whether a `with` comes next that belongs to an invoke, and not to the compound around it.
static bool at_links(Parser *parser) {
  if (!parser_at(parser, "with")) return false;
  for (uint32_t distance = 1;; distance++) {
    Token token = parser_peek(parser, distance);
    if (token.kind == TOKEN_STRING) continue;
    if (token.symbol == symbol_from("provides")) return false;
    if (token.kind == TOKEN_END || token.symbol == symbol_from("<-") ||
        (distance == 1 && token.symbol == symbol_from("(")))
      return true;
  }
}

// invoke = "invoke" operand ["with" (links | group {[","] group})]
// group = "(" [links] ")"
Syntax *units_invoke(Parser *parser) {
  uint32_t start = parser_expect(parser, "invoke").span.start;
  Syntax *unit = units_operand(parser);
  uint32_t first = parser_here(parser);
  Links links = {0};
  if (at_links(parser)) {
    parser_advance(parser);
    if (!parser_at(parser, "(")) parse_links(parser, &links);
    while (parser_accept(parser, "(")) {
      if (!parser_at(parser, ")")) parse_links(parser, &links);
      parser_expect(parser, ")");
      if (parser_at(parser, ",") && parser_peek(parser, 1).symbol == symbol_from("("))
        parser_advance(parser);
    }
  }
  // Types go last, so that in print they cannot capture a name in the annotation of a value.
  for (size_t i = 0; i < links.types.count; i++)
    syntax_push(parser, &links.values, links.types.items[i]);
  Syntax *list = syntax_list(parser, &links.values, parser_since(parser, first));
  return NODE(parser, "invoke", parser_since(parser, start), unit, list);
}
