// Turns a rules file into lines of tokens (docs/rule-language.md, "Lines and words").
#include "verifier.h"

#include <iconv.h>

const Token *token;

// How a file that is not UTF-8 is read, or NULL.
static const char *other_encoding(const Buffer *bytes) {
  const char *at = bytes->at;
  if (!strncmp(at, "\xff\xfe", 2) || (bytes->count > 1 && at[0] && !at[1])) return "UTF-16LE";
  if (!strncmp(at, "\xfe\xff", 2) || (bytes->count > 1 && !at[0] && at[1])) return "UTF-16BE";
  bool malformed = false, multibyte = false;
  while (*at) {
    int32_t c = next_character(&at);
    malformed |= c<0, multibyte |= c> 0x7f;
  }
  EXPECT(!malformed || !multibyte, "the file mixes UTF-8 with another encoding");
  return malformed ? "WINDOWS-1252" : NULL;
}

const char *lexer_read_file(const char *path) {
  static Buffer bytes;
  RESERVE(bytes, MAX_RULES_BYTES + 2);
  FILE *file = fopen(path, "rb");
  if (!file) return NULL;
  bytes.at[bytes.count = fread(bytes.at, 1, MAX_RULES_BYTES + 1, file)] = 0;
  int error = ferror(file) ? errno : 0;
  fclose(file);
  place = (Place){.file = path};
  EXPECT(!error, "%s", strerror(error));
  EXPECT(bytes.count <= MAX_RULES_BYTES, "the file is past the limit of %d bytes", MAX_RULES_BYTES);
  const char *encoding = other_encoding(&bytes);
  size_t room = 3 * bytes.count;
  char *text = allocate(room + 1), *in = bytes.at, *out = text;
  iconv_t decoder = iconv_open("UTF-8", encoding ? encoding : "UTF-8");
  EXPECT((intptr_t)decoder != -1, "this system cannot decode the file: save it as UTF-8");
  iconv(decoder, &in, &bytes.count, &out, &room);
  iconv_close(decoder);
  EXPECT(!bytes.count && text + strlen(text) == out, "the file is not text: save it as UTF-8");
  return text;
}

static int32_t peek(const char *at) { return next_character(&at); }
static bool is_space(int32_t c) { return c == ' ' || c == '\t' || c == 0xa0 || c == 0x202f; }
static bool ends_line(int32_t c) { return !c || c == '\n' || c == '\r'; }
static bool is_punctuation(int32_t c) { return c > 0 && c < 0x80 && strchr("()[]{},.", c); }
static bool is_comment(const char *at) { return *at == '@' || !strncmp(at, "//", 2); }

static int32_t advance(Lexer *lexer) {
  int32_t c = next_character(&lexer->at);
  if (c == '\r' && *lexer->at == '\n') lexer->at++;
  lexer->column++;
  if (ends_line(c)) lexer->line++, lexer->column = 1;
  return c;
}

static bool is_final_backslash(const char *at) {
  if (*at++ != '\\') return false;
  const char *after = at;
  while (is_space(peek(at))) next_character(&at);
  return ends_line(*at) || (at > after && is_comment(at));
}

static Token read_token(Lexer *lexer, bool spaced) {
  static Buffer text;
  Token read = {WORD, spaced, place.line = lexer->line, place.column = lexer->column, NULL};
  text.count = 0;
  append(&text, "", 0);
  if (*lexer->at == QUOTE || is_punctuation(*lexer->at)) read.type = (char)advance(lexer);
  if (is_punctuation(read.type)) append(&text, &read.type, 1);
  while (!is_punctuation(read.type)) {
    const char *start = lexer->at;
    int32_t c = peek(start);
    bool ends_word = ends_line(c) || is_space(c) || is_punctuation(c) || c == QUOTE;
    if (read.type == WORD && (ends_word || is_final_backslash(start))) break;
    EXPECT(!ends_line(c), "the string does not end on its line");
    if (advance(lexer) == QUOTE) break;
    if (read.type == QUOTE && c == '\\') {
      EXPECT(*lexer->at && strchr("\"\\nt", *lexer->at), "unknown escape in the string");
      c = advance(lexer);
      append(&text, c == 'n' ? "\n" : c == 't' ? "\t" : start + 1, 1);
    } else if (read.type == WORD && c == 0xb5) {
      append(&text, "μ", strlen("μ")); // The micro sign looks the same.
    } else {
      append(&text, start, (size_t)(lexer->at - start));
    }
  }
  read.word = word_of((Text){text.at, text.count});
  return read;
}

bool lexer_next_line(Lexer *lexer) {
  static Token line[MAX_LINE_TOKENS + 1];
  int count = 0, open = 0;
  bool spaced = false, continued = false;
  if (peek(lexer->at) == 0xfeff) next_character(&lexer->at);
  while (*lexer->at && !(ends_line(*lexer->at) && count && open <= 0 && !continued)) {
    if (ends_line(*lexer->at) || is_space(peek(lexer->at))) {
      if (ends_line(advance(lexer))) continued = false;
      spaced = true;
    } else if (is_comment(lexer->at) || is_final_backslash(lexer->at)) {
      continued = *lexer->at == '\\';
      while (!ends_line(*lexer->at)) advance(lexer);
    } else {
      EXPECT(count < MAX_LINE_TOKENS, "the line is past the limit of %d tokens", MAX_LINE_TOKENS);
      line[count] = read_token(lexer, spaced);
      open += !!strchr("([{", line[count].type) - !!strchr(")]}", line[count].type);
      count++, spaced = false;
    }
  }
  line[count] = (Token){LINE_END, true, lexer->line, lexer->column, word_of((Text){"", 0})};
  token = line;
  place.line = token->line, place.column = token->column;
  EXPECT(open <= 0, "a bracket on this line is never closed");
  return count;
}

bool token_accept(const char *text) {
  place.line = token->line, place.column = token->column;
  if (token->type == QUOTE || strcmp(token->word->text, text) != 0) return false;
  token++;
  return true;
}

void token_expect(const char *text) { EXPECT(token_accept(text), "expected `%s`", text); }

Word *token_take(char type, const char *description) {
  place.line = token->line, place.column = token->column;
  EXPECT(token->type == type, "expected %s", description);
  return token++->word;
}

int64_t token_integer(void) {
  const Word *word = token_take(WORD, "an integer");
  int64_t value;
  EXPECT(parse_integer((Text){word->text, word->size}, &value), "expected a 64-bit integer");
  return value;
}
