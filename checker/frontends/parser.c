// Steps through tokens, reports errors, and adds statements.
#include "checker/frontends/lexer.h"

#include <string.h>

enum { LONGEST_QUOTED = 40 };

Token parser_advance(Parser *parser) {
  Token taken = parser->token;
  parser->previous_end = taken.span.end;
  parser->token = lexer_token_at(parser, taken.span.end);
  return taken;
}

bool parser_at_line_start(const Parser *parser) {
  const char *text = parser->program->source->text;
  for (uint32_t at = parser->previous_end; at < parser_here(parser); at++)
    if (text[at] == '\n') return true;
  return false;
}

Token parser_expect(Parser *parser, const char *text) {
  if (parser_at(parser, text)) return parser_advance(parser);
  text_truncate(&parser->scratch, 0);
  text_format(&parser->scratch, "'%s'", text);
  const Source *source = parser->program->source;
  uint32_t end = parser->previous_end;
  // A missing terminator belongs to the line that lacks it, not to the next one.
  if (*text == ';' && end && source_line(source, end) < source_line(source, parser_here(parser)))
    parser_fail(parser, (Span){end, end}, "expected ';'");
  parser_expected(parser, parser->scratch.bytes);
}

Token parser_name(Parser *parser, const char *what) {
  if (parser->token.kind != TOKEN_NAME) parser_expected(parser, what);
  return parser_advance(parser);
}

int64_t parser_integer(Parser *parser, bool negative) {
  if (parser->token.kind != TOKEN_INTEGER) parser_expected(parser, "an integer");
  const char *digit = parser->token.text;
  if (*digit == '-') digit++, negative = !negative;
  int64_t value = 0;
  for (; *digit; digit++)
    if (__builtin_mul_overflow(value, 10, &value) ||
        __builtin_add_overflow(value, negative ? '0' - *digit : *digit - '0', &value))
      parser_fail(parser, parser->token.span, "this integer is past the limit of 64 bits");
  parser_advance(parser);
  return value;
}

Token parser_peek(Parser *parser, uint32_t distance) {
  Token token = parser->token;
  while (distance--) token = lexer_token_at(parser, token.span.end);
  return token;
}

void parser_seek(Parser *parser, Token token) {
  parser->token = token;
  parser->previous_end = token.span.start;
}

void parser_fail(Parser *parser, Span span, const char *format, ...) {
  Text visible = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vformat_visible(&visible, format, arguments);
  va_end(arguments);
  source_report(parser->error, parser->program->source, span, "syntax error",
                text_string(&visible));
  text_free(&visible);
  longjmp(parser->escape, 1);
}

void parser_expected(Parser *parser, const char *what) {
  Token found = parser->token;
  if (found.kind == TOKEN_END)
    parser_fail(parser, (Span){parser->previous_end, parser->previous_end},
                "expected %s, but the file ends", what);
  uint32_t length = found.span.end - found.span.start;
  if (length > LONGEST_QUOTED) parser_fail(parser, found.span, "expected %s", what);
  parser_fail(parser, found.span, "expected %s, found %s'%.*s'", what,
              found.kind == TOKEN_KEYWORD ? "the keyword " : "", (int)length,
              parser->program->source->text + found.span.start);
}

void parser_reject(Parser *parser, Span span, const char *format, ...) {
  if (parser->fault) return;
  Text visible = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vformat_visible(&visible, format, arguments);
  va_end(arguments);
  parser->fault = arena_copy(&parser->program->arena, visible.bytes, visible.length);
  parser->fault_span = span;
  text_free(&visible);
}

void parser_enter(Parser *parser) {
  if (++parser->nesting > PARSER_MAX_NESTING)
    parser_fail(parser, parser->token.span, "this is nested past the limit of %d levels",
                PARSER_MAX_NESTING);
}

void parser_leave(Parser *parser) { parser->nesting--; }

void parser_rest_on(Parser *parser, uint32_t statement) {
  uint32_t current = (uint32_t)parser->program->statements.count + 1;
  if (table_get(&parser->rested_on, statement + 1ull) == current) return;
  table_put(&parser->rested_on, statement + 1ull, current);
  VECTOR_PUSH(parser->rests_on, statement);
}

uint32_t parser_statement(Parser *parser, const char *claim, Span span, Syntax *const *terms,
                          size_t count) {
  Program *program = parser->program;
  const Judgment *judgment = rules_judgment(program->rules, claim);
  if (!judgment || !judgment->is_claim ||
      judgment->input_count - judgment->takes_environment != count)
    parser_fail(parser, span, "the rules of %s have no claim '%s' of %zu terms",
                program->rules->name, claim, count);
  Statement statement = {.judgment = judgment,
                         .span = span,
                         .rests_on = arena_copy(&program->arena, parser->rests_on.items,
                                                parser->rests_on.count * sizeof(uint32_t)),
                         .rests_on_count = parser->rests_on.count,
                         .fault = parser->fault,
                         .fault_span = parser->fault_span};
  for (size_t i = 0; i < count; i++) {
    if (term_loose(terms[i]->term))
      parser_fail(parser, terms[i]->span, "a variable here is outside its binder");
    statement.terms[i] = terms[i];
  }
  parser->rests_on.count = 0;
  parser->fault = NULL;
  VECTOR_PUSH(program->statements, statement);
  return (uint32_t)program->statements.count - 1;
}
