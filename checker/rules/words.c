// Splits a rules file into words, and steps through them.
#include "checker/rules/reader.h"
#include "checker/source/decode.h"

#include <errno.h>
#include <string.h>

enum { MOST_HINT_ARGUMENTS = 64 };

void reader_fail(Reader *reader, Span span, const char *format, ...) {
  Text message = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&message, format, arguments);
  va_end(arguments);
  source_report(reader->error, reader->source, span, "error", text_string(&message));
  text_free(&message);
  longjmp(reader->escape, 1);
}

// Skips blanks and a comment, but not the end of the line.
static uint32_t skip_blanks(const char *text, uint32_t at) {
  while (text[at] == ' ') at++;
  for (size_t blank; (text[at] == '\t' || text[at] == ' ' || (text[at] & 0x80)) &&
                     (blank = decode_blank(text + at));)
    at += (uint32_t)blank;
  return text[at] == '/' && text[at + 1] == '/' ? at + (uint32_t)strcspn(text + at, "\n") : at;
}

static Word scan_string(Reader *reader, uint32_t start) {
  const char *text = reader->source->text;
  text_truncate(&reader->scratch, 0);
  uint32_t at = start + 1;
  for (; text[at] != '"'; at++) {
    char c = text[at];
    if (!c || c == '\n') reader_fail(reader, (Span){start, at}, "this string does not end");
    if (c == '\\') {
      c = text[++at];
      if (!c || !strchr("\"\\nt", c))
        reader_fail(reader, (Span){at - 1, at}, "the escapes are \\\" \\\\ \\n and \\t");
      if (c == 'n' || c == 't') c = c == 'n' ? '\n' : '\t';
    }
    text_add_bytes(&reader->scratch, &c, 1);
    size_t plain = strcspn(text + at + 1, "\"\\\n");
    text_add_bytes(&reader->scratch, text + at + 1, plain);
    at += (uint32_t)plain;
  }
  const char *value = symbol_text(symbol_from(text_string(&reader->scratch)));
  return (Word){.kind = WORD_STRING, .text = value, .span = {start, at + 1}};
}

static bool ends_word(const char *text) {
  static const bool ends[256] = {
      [0] = true,   ['\n'] = true, [' '] = true, ['\t'] = true, ['"'] = true,
      ['('] = true, [')'] = true,  ['['] = true, [']'] = true,  ['{'] = true,
      ['}'] = true, [','] = true,  ['.'] = true};
  return ends[(unsigned char)*text] || ((*text & 0xc0) == 0xc0 && decode_blank(text));
}

static Word scan_word(Reader *reader, uint32_t start) {
  const char *text = reader->source->text;
  if (text[start] == '"') return scan_string(reader, start);
  uint32_t end = start;
  while (!ends_word(text + end)) end++;
  Word word = {.kind = WORD_PLAIN, .span = {start, end}};
  uint32_t digits = start + (text[start] == '-');
  if (end == start) {
    word.kind = WORD_PUNCTUATION;
    word.span.end++;
  } else if (end > digits && strspn(text + digits, "0123456789") == end - digits) {
    word.kind = WORD_INTEGER;
  }
  word.text = symbol_text(decode_word(text + start, word.span.end - start));
  return word;
}

static Word scan_hint(Reader *reader, uint32_t start) {
  const char *text = reader->source->text, *arguments[MOST_HINT_ARGUMENTS];
  Word word = scan_word(reader, start);
  Hint *hint = arena_allocate(&reader->rules->arena, sizeof *hint);
  for (uint32_t at; at = skip_blanks(text, word.span.end), text[at] && !strchr("\n@", text[at]);) {
    if (hint->argument_count == MOST_HINT_ARGUMENTS)
      reader_fail(reader, word.span, "a hint has at most %d words", MOST_HINT_ARGUMENTS);
    Word argument = scan_word(reader, at);
    arguments[hint->argument_count++] = argument.text;
    word.span.end = argument.span.end;
  }
  hint->name = word.text + 1;
  hint->arguments =
      arena_copy(&reader->rules->arena, arguments, hint->argument_count * sizeof *arguments);
  hint->source = reader->source;
  hint->span = word.span;
  return (Word){.kind = WORD_HINT, .text = word.text, .span = word.span, .hint = hint};
}

static void end_line(Reader *reader, uint32_t at) {
  if (reader->words.count && VECTOR_LAST(reader->words).kind != WORD_LINE_END)
    VECTOR_PUSH(reader->words, (Word){.kind = WORD_LINE_END, .text = "", .span = {at, at}});
}

const Word *words_split(Reader *reader) {
  const char *text = reader->source->text;
  uint32_t at = 0, open_brackets = 0;
  Span outermost = {0};
  reader->words.count = 0;
  for (uint32_t previous_end = 0; text[at = skip_blanks(text, at)];) {
    if (text[at] == '\n') {
      if (!open_brackets) end_line(reader, at);
      at++;
      continue;
    }
    Word word = text[at] == '@' ? scan_hint(reader, at) : scan_word(reader, at);
    word.touches_previous = at == previous_end;
    word.in_first_column = !at || text[at - 1] == '\n';
    previous_end = at = word.span.end;
    if (word.kind == WORD_PLAIN && !strcmp(word.text, "\\") &&
        text[skip_blanks(text, at)] == '\n') {
      at = skip_blanks(text, at) + 1;
      continue;
    }
    if (word.kind == WORD_PUNCTUATION && strchr("([{", *word.text) && !open_brackets++)
      outermost = word.span;
    if (word.kind == WORD_PUNCTUATION && strchr(")]}", *word.text) && !open_brackets--)
      reader_fail(reader, word.span, "this bracket closes nothing");
    VECTOR_PUSH(reader->words, word);
  }
  if (open_brackets) reader_fail(reader, outermost, "this bracket is never closed");
  end_line(reader, at);
  VECTOR_PUSH(reader->words, (Word){WORD_END, "", {at, at}, .in_first_column = true});
  return arena_copy(&reader->rules->arena, reader->words.items, reader->words.count * sizeof(Word));
}

const Word *reader_advance(Reader *reader) {
  reader->previous_end = reader->next->span.end;
  return reader->next->kind == WORD_END ? reader->next : reader->next++;
}

bool reader_at(const Reader *reader, const char *text) {
  return reader->next->kind != WORD_STRING && !strcmp(reader->next->text, text);
}

bool reader_accept(Reader *reader, const char *text) {
  if (!reader_at(reader, text)) return false;
  reader_advance(reader);
  return true;
}

static _Noreturn void expected(Reader *reader, const char *quote, const char *what) {
  const Word *found = reader->next;
  if (found->kind == WORD_END || found->kind == WORD_LINE_END)
    reader_fail(reader, found->span, "expected %s%s%s, but the line ends", quote, what, quote);
  reader_fail(reader, found->span, "expected %s%s%s, found '%.*s'", quote, what, quote,
              (int)(found->span.end - found->span.start), reader->source->text + found->span.start);
}

void reader_expect(Reader *reader, const char *text) {
  if (!reader_accept(reader, text)) expected(reader, "'", text);
}

const Word *reader_take(Reader *reader, WordKind kind, const char *what) {
  if (reader->next->kind != kind) expected(reader, "", what);
  return reader_advance(reader);
}

const char *reader_optional_string(Reader *reader) {
  return reader->next->kind == WORD_STRING ? reader_advance(reader)->text : NULL;
}

int64_t reader_integer(Reader *reader, const char *what) {
  const Word *word = reader_take(reader, WORD_INTEGER, what);
  errno = 0;
  int64_t value = strtoll(word->text, NULL, 10);
  if (errno) reader_fail(reader, word->span, "this integer is past the limit of 64 bits");
  return value;
}

void reader_end_line(Reader *reader, Hint **hints) {
  while (hints && *hints) hints = &(*hints)->next;
  for (; hints && reader->next->kind == WORD_HINT; hints = &(*hints)->next)
    *hints = reader_advance(reader)->hint;
  reader_take(reader, WORD_LINE_END, "the end of the line");
}

bool reader_in_block(const Reader *reader) { return !reader->next->in_first_column; }

void reader_misspelt(Reader *reader, Span span, const char *what, const Suggestion *suggestion) {
  text_truncate(&reader->message, 0);
  suggestion_add(&reader->message, suggestion);
  reader_fail(reader, span, "unknown %s '%s'%s", what, suggestion->misspelt,
              text_string(&reader->message));
}

void reader_unknown(Reader *reader, const Word *word, const char *what, Namespace names) {
  const Rules *rules = reader->rules;
  Suggestion suggestion = {.misspelt = word->text};
  for (size_t i = 0; names == NAMES_OF_SORTS && i < rules->sorts.count; i++)
    suggestion_consider(&suggestion, rules->sorts.items[i]->name);
  for (size_t i = 0; names == NAMES_OF_RULES && i < rules->rules.count; i++)
    if (rules->rules.items[i]) suggestion_consider(&suggestion, rules->rules.items[i]->name);
  for (size_t i = 0; names == NAMES_OF_CONSTRUCTORS && i < rules->constructors.count; i++)
    suggestion_consider(&suggestion, rules->constructors.items[i]->name);
  for (size_t i = 0; names == NAMES_OF_CONSTRUCTORS && i < rules->judgments.count; i++)
    suggestion_consider(&suggestion, rules->judgments.items[i]->name);
  reader_misspelt(reader, word->span, what, &suggestion);
}
