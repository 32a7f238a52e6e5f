// Splits a program into tokens, by the symbols and keywords of its front end.
#include "checker/frontends/lexer.h"

#include "checker/search/evaluate.h"
#include "checker/source/decode.h"

#include <string.h>

// Those with one first byte are chained, longest first.
struct Spelling {
  const char *text;
  uint32_t length;
  Token token;
  struct Spelling *next;
};

// A program has few distinct words, so most are known by their bytes, with no look-up.
struct RecentWord {
  uint64_t bytes;
  Token token;
};

enum { RECENT_WORD_BITS = 8 };

static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool is_ascii_letter(char c) { return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_'; }

// Accented Latin, Greek, Cyrillic and later scripts, and subscripts; not arrows or operators.
static bool is_letter(uint32_t c) {
  return c == 0xb5 || (c >= 0xc0 && c < 0x2000 && c != 0xd7 && c != 0xf7) ||
         (c >= 0x2080 && c < 0x209d) || (c >= 0x2100 && c < 0x2140) ||
         (c >= 0x3040 && c < 0xd800) || (c >= 0x1d400 && c < 0x1d800);
}

static Token meaning(const Parser *parser, const char *text, TokenKind otherwise) {
  Symbol symbol = symbol_from(text);
  bool is_keyword = table_get(&parser->word_kinds, symbol) == symbol;
  return (Token){.kind = is_keyword ? TOKEN_KEYWORD : otherwise,
                 .symbol = symbol,
                 .text = symbol_text(symbol)};
}

static void add_spelling(Parser *parser, const char *text, const char *stands_for) {
  struct Spelling *spelling = arena_allocate(&parser->program->arena, sizeof *spelling);
  *spelling = (struct Spelling){
      text, (uint32_t)strlen(text),
      meaning(parser, stands_for, is_ascii_letter(*stands_for) ? TOKEN_NAME : TOKEN_SYMBOL), NULL};
  struct Spelling **place = &parser->spellings[(unsigned char)*text];
  while (*place && (*place)->length > spelling->length) place = &(*place)->next;
  spelling->next = *place;
  *place = spelling;
}

// Parser.word_kinds maps a keyword to itself, and a word that is an alias to what it stands for.
void lexer_start(Parser *parser) {
  const Frontend *frontend = parser->frontend;
  for (const char *const *word = frontend->keywords; word && *word; word++)
    table_put(&parser->word_kinds, symbol_from(*word), symbol_from(*word));
  for (const char *const *symbol = frontend->symbols; symbol && *symbol; symbol++)
    add_spelling(parser, *symbol, *symbol);
  for (const char *const *alias = frontend->aliases; alias && *alias; alias += 2) {
    bool is_word = true;
    for (const char *c = alias[0]; *c; c++) is_word &= is_ascii_letter(*c);
    if (is_word)
      table_put(&parser->word_kinds, symbol_from(alias[0]), symbol_from(alias[1]));
    else
      add_spelling(parser, alias[0], alias[1]);
  }
  parser->recent_words =
      arena_allocate(&parser->program->arena, sizeof(struct RecentWord) << RECENT_WORD_BITS);
  parser->token = lexer_token_at(parser, 0);
}

static uint32_t skip_block_comment(Parser *parser, const char *text, uint32_t start) {
  uint32_t at = start + 2;
  for (uint32_t depth = 1; depth; at++) {
    if (!text[at]) parser_fail(parser, (Span){start, start + 2}, "this comment does not end");
    if (text[at] == '*' && text[at + 1] == '/')
      depth--, at++;
    else if (parser->frontend->nested_comments && text[at] == '/' && text[at + 1] == '*')
      depth++, at++;
  }
  return at;
}

static uint32_t skip_space(Parser *parser, const char *text, uint32_t at) {
  for (;;) {
    char c = text[at];
    if (c == ' ' || c == '\n' || c == '\t')
      at++;
    else if (c == '/' && text[at + 1] == '/')
      at += (uint32_t)strcspn(text + at, "\n");
    else if (c == '/' && text[at + 1] == '*')
      at = skip_block_comment(parser, text, at);
    else if ((c & 0x80) && decode_blank(text + at))
      at += (uint32_t)decode_blank(text + at);
    else
      return at;
  }
}

static const struct Spelling *spelling_at(const Parser *parser, const char *text) {
  for (const struct Spelling *spelling = parser->spellings[(unsigned char)*text]; spelling;
       spelling = spelling->next) {
    uint32_t same = 1;
    while (same < spelling->length && text[same] == spelling->text[same]) same++;
    if (same == spelling->length) return spelling;
  }
  return NULL;
}

static Token string_at(Parser *parser, const char *text, uint32_t start) {
  Text *value = &parser->scratch;
  text_truncate(value, 0);
  uint32_t at = start + 1;
  for (; text[at] != '"'; at++) {
    char c = text[at];
    if (!c || c == '\n')
      parser_fail(parser, (Span){start, at}, "this string does not end on its line");
    if (c == '\\') {
      c = text[++at];
      if (!c || !strchr("\"\\nt", c))
        parser_fail(parser, (Span){at - 1, at}, "the escapes are \\\" \\\\ \\n and \\t");
      if (c == 'n' || c == 't') c = c == 'n' ? '\n' : '\t';
    }
    text_add_bytes(value, &c, 1);
  }
  if (value->length > EVALUATE_MAX_STRING_BYTES)
    parser_fail(parser, (Span){start, at}, "this string is past the limit of 1 MiB");
  Symbol symbol = symbol_from_bytes(value->bytes, value->length);
  return (Token){TOKEN_STRING, symbol, symbol_text(symbol), {start, at + 1}};
}

static uint32_t word_end(const Parser *parser, const char *text, uint32_t start) {
  uint32_t at = start;
  if (parser->frontend->rule_words) {
    while (text[at] && text[at] != '\n' && text[at] != '"' && !decode_blank(text + at) &&
           !spelling_at(parser, text + at))
      at++;
    return at;
  }
  while (is_digit(text[at])) at++;
  if (at > start) return at;
  for (uint32_t c = 0, length = 1; length; at += length) {
    if (!(text[at] & 0x80)) {
      length = is_ascii_letter(text[at]) || is_digit(text[at]) || (text[at] == '\'' && at > start);
      continue;
    }
    length = (uint32_t)text_decode(text + at, 4, &c);
    if (!is_letter(c) || spelling_at(parser, text + at)) length = 0;
  }
  return at;
}

static _Noreturn void unexpected_character(Parser *parser, const char *text, uint32_t at) {
  uint32_t c = 0, length = (uint32_t)text_decode(text + at, 4, &c);
  const char *advice = c == 0x201c || c == 0x201d   ? "; strings take straight quotes"
                       : c == 0x2018 || c == 0x2019 ? "; a prime is written '"
                       : c == 0x2013 || c == 0x2014
                           ? "; a word processor may have changed '-' into it"
                           : "";
  text_truncate(&parser->scratch, 0);
  text_add_visible(&parser->scratch, symbol_text(symbol_from_bytes(text + at, length)));
  parser_fail(parser, (Span){at, at + length}, "unexpected character '%s' (U+%04X)%s",
              text_string(&parser->scratch), c, advice);
}

static Token word_at(const Parser *parser, const char *text, uint32_t start, uint32_t end) {
  Symbol symbol = decode_word(text + start, end - start),
         known = table_get(&parser->word_kinds, symbol);
  const char *word = symbol_text(known ? known : symbol), *digits = word + (*word == '-');
  bool is_integer = is_digit(*digits) && !digits[strspn(digits, "0123456789")];
  TokenKind kind = known        ? (is_ascii_letter(*word) ? TOKEN_KEYWORD : TOKEN_SYMBOL)
                   : is_integer ? TOKEN_INTEGER
                                : TOKEN_NAME;
  return (Token){kind, known ? known : symbol, word, {start, end}};
}

Token lexer_token_at(Parser *parser, uint32_t offset) {
  const char *text = parser->program->source->text;
  uint32_t start = skip_space(parser, text, offset);
  if (!text[start]) return (Token){TOKEN_END, 0, "", {start, start}};
  if (text[start] == '"') return string_at(parser, text, start);
  const struct Spelling *spelling = spelling_at(parser, text + start);
  uint32_t end = spelling && !is_ascii_letter(text[start]) ? start : word_end(parser, text, start);
  if (spelling && start + spelling->length >= end) {
    const Token *token = &spelling->token;
    return (Token){token->kind, token->symbol, token->text, {start, start + spelling->length}};
  }
  if (end == start) unexpected_character(parser, text, start);
  if (end - start > sizeof(uint64_t)) return word_at(parser, text, start, end);
  uint64_t bytes = 0;
  for (uint32_t at = start; at < end; at++) bytes = bytes << 8 | (unsigned char)text[at];
  struct RecentWord *recent =
      &parser->recent_words[bytes * 0x9e3779b97f4a7c15 >> (64 - RECENT_WORD_BITS)];
  if (recent->bytes != bytes)
    *recent = (struct RecentWord){bytes, word_at(parser, text, start, end)};
  return (Token){recent->token.kind, recent->token.symbol, recent->token.text, {start, end}};
}
