// The front ends of ClassicJava and MixedJava, which differ only in their definitions.
#include "checker/frontends/java/java.h"
#include "checker/frontends/operators.h"

#include <string.h>

void java_fault(Parser *parser, Span span, const char *message) {
  JavaItem *item = java_state(parser)->item;
  if (!item->fault) {
    item->fault = arena_copy(&parser->program->arena, message, strlen(message));
    item->fault_span = span;
  }
}

static JavaItem *start_item(Parser *parser) {
  JavaState *state = java_state(parser);
  JavaItem *item = arena_allocate(&parser->program->arena, sizeof *item);
  *(state->item ? &state->item->next : &state->first) = item;
  state->item = item;
  state->item_count++;
  return item;
}

// own_definitions = "{" definition* "}"
static Syntax *own_definitions(Parser *parser) {
  uint32_t start = parser_expect(parser, "{").span.start;
  SyntaxList list = {0};
  while (!parser_accept(parser, "}")) {
    Syntax *definition = java_definition(parser);
    if (!definition) parser_expected(parser, "a definition or '}'");
    syntax_push(parser, &list, definition);
  }
  return syntax_list(parser, &list, parser_since(parser, start));
}

// item = definition | ("check" | "eval") expression ("with" own_definitions)? ";"
//      | expression ";"? END
// The last form is how a program ends in the paper, and means `eval`.
static void item(Parser *parser) {
  JavaItem *read = start_item(parser);
  Token first = parser->token;
  read->syntax = java_definition(parser);
  if (read->syntax) {
    read->claim = "define";
    read->name = term_string_value(read->syntax->children[0]->term);
  } else if (parser_accept(parser, "check") || parser_accept(parser, "eval")) {
    read->claim = first.text;
    read->syntax = java_check_returns(parser, java_expression(parser));
    read->with = parser_accept(parser, "with") ? own_definitions(parser) : NULL;
    parser_expect(parser, ";");
  } else {
    const char *expected = "expected a definition, 'check' or 'eval'";
    if (first.kind == TOKEN_NAME)
      parser_fail(parser, first.span, "%s, found '%s'", expected, first.text);
    read->claim = "eval";
    read->syntax = java_check_returns(parser, java_expression(parser));
    parser_accept(parser, ";");
    if (parser->token.kind != TOKEN_END)
      parser_fail(parser, first.span, "%s: only the last expression can stand alone", expected);
  }
  read->span = parser_since(parser, first.span.start);
}

// Looks through the whole file, since a definition may follow its uses.
static bool defines_string(Parser *parser) {
  if (!strstr(parser->program->source->text, "String")) return false;
  Token first = parser->token;
  bool found = false;
  while (!found && parser->token.kind != TOKEN_END) {
    bool defines =
        parser_at(parser, "class") || parser_at(parser, "mixin") || parser_at(parser, "interface");
    parser_advance(parser);
    found = defines && parser_at(parser, "String");
  }
  parser_seek(parser, first);
  return found;
}

// program = item*
static void program(Parser *parser, bool has_mixins) {
  JavaState *state = arena_allocate(&parser->program->arena, sizeof *state);
  state->has_mixins = has_mixins;
  state->defines_string = defines_string(parser);
  parser->state = state;
  while (parser->token.kind != TOKEN_END) item(parser);
  java_add_statements(parser);
}

static void classic_program(Parser *parser) { program(parser, false); }
static void mixed_program(Parser *parser) { program(parser, true); }

static const char *const symbols[] = {"{", "}", "(", ")", ",", ".", ";", "=", OPERATOR_SYMBOLS,
                                      NULL};
static const char *const aliases[] = {"∘", "compose",        "◦", "compose", "≐",
                                      "=", OPERATOR_ALIASES, NULL};
static const char *const keywords[] = {
    "class",  "mixin",           "interface", "extends", "implements", "abstract", "new",  "null",
    "this",   "super",           "view",      "let",     "in",         "if",       "then", "else",
    "return", OPERATOR_KEYWORDS, NULL};

const Frontend frontend_classicjava = {
    .calculus = "classicjava",
    .extension = ".cjava",
    .symbols = symbols,
    .aliases = aliases,
    .keywords = keywords,
    .parse = classic_program,
};

const Frontend frontend_mixedjava = {
    .calculus = "mixedjava",
    .extension = ".mjava",
    .symbols = symbols,
    .aliases = aliases,
    .keywords = keywords,
    .parse = mixed_program,
};
