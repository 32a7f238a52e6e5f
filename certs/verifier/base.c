// The one failure path, safe output, memory and interned words.
#include "verifier.h"

#include <stdarg.h>

Place place;
jmp_buf on_failure;
int failure;
int64_t work_left;

static ARRAY(void *) blocks;
static ARRAY(Word *) words;
static Ids buckets; // Open addressing: a word's index, or 0.

void *grow(void *items, size_t *room, size_t count, size_t size) {
  size_t more = count + count / 2 + 16;
  void *moved = more < SIZE_MAX / size ? realloc(items, more * size) : NULL;
  EXPECT(moved, "out of memory");
  *room = more;
  return moved;
}

void append(Buffer *buffer, const char *bytes, size_t size) {
  RESERVE(*buffer, buffer->count + size + 1);
  memcpy(buffer->at + buffer->count, bytes, size);
  buffer->at[buffer->count += size] = 0;
}

void *allocate(size_t size) {
  RESERVE(blocks, blocks.count + 1);
  void *block = calloc(1, size);
  EXPECT(block, "out of memory");
  return blocks.at[blocks.count++] = block;
}

int32_t next_character(const char **text) {
  static const int32_t least[] = {0, 0x80, 0x800, 0x10000};
  const unsigned char *bytes = (const unsigned char *)(*text)++;
  if (bytes[0] < 0x80) return bytes[0];
  int more = bytes[0] >= 0xf0 ? 3 : bytes[0] >= 0xe0 ? 2 : 1, i = 1;
  int32_t code = bytes[0] & (0x7f >> more);
  for (; i <= more && (bytes[i] & 0xc0) == 0x80; i++) code = code << 6 | (bytes[i] & 0x3f);
  if (bytes[0] < 0xc0 || i <= more || code < least[more] || code > 0x10ffff) return -bytes[0];
  *text += more;
  return code;
}

// Controls, and the invisible characters that hide or reorder text.
static bool is_hidden(int32_t c) {
  return c < 0x20 || (c >= 0x7f && c < 0xa0) || c == 0xad || c == 0x61c || c == 0xfeff ||
         (c >= 0x200b && c <= 0x200f) || (c >= 0x2028 && c <= 0x202e) ||
         (c >= 0x2060 && c <= 0x206f) || (c >= 0xd800 && c <= 0xdfff) || c >= 0xe0000;
}

static void write_escaped(FILE *out, const char *text) {
  for (const char *start = text; *text; start = text) {
    int32_t c = next_character(&text);
    if (is_hidden(c)) fprintf(out, c < 0 ? "\\x%02x" : "\\u{%x}", (unsigned)abs(c));
    while (!is_hidden(c) && start < text) putc(*start++, out);
  }
}

__attribute__((format(printf, 1, 0))) static Text formatted(const char *format, va_list arguments) {
  static Buffer buffer;
  va_list copy;
  va_copy(copy, arguments);
  int size = vsnprintf(NULL, 0, format, copy);
  va_end(copy);
  EXPECT(size >= 0, "a text is too long to print");
  RESERVE(buffer, (size_t)size + 1);
  vsnprintf(buffer.at, (size_t)size + 1, format, arguments);
  return (Text){buffer.at, (size_t)size};
}

void say(FILE *out, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  write_escaped(out, formatted(format, arguments).at);
  va_end(arguments);
}

void fail(int status, const char *format, ...) {
  char message[8192]; // Not allocated, since the failure may be a lack of memory.
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  fflush(stdout);
  write_escaped(stderr, place.file ? place.file : "warrant-verify");
  if (place.line) fprintf(stderr, ":%d:%d", place.line, place.column);
  fputs(status == INVALID ? ": invalid: " : ": error: ", stderr);
  if (place.program) fputs("program ", stderr), write_escaped(stderr, place.program);
  if (place.row) fprintf(stderr, ", %s %" PRId64, place.row, place.id);
  if (place.rule) fputs(", rule ", stderr), write_escaped(stderr, place.rule);
  if (place.premise) fputs(", at `", stderr), write_escaped(stderr, place.premise);
  fputs(place.premise ? "`: " : place.program ? ": " : "", stderr);
  write_escaped(stderr, message);
  fputc('\n', stderr);
  longjmp(on_failure, failure = status);
}

static Id *find_bucket(uint64_t hash, Text text) {
  for (size_t i = hash ^ hash >> 32;; i++, spend(1)) {
    Id *bucket = &buckets.at[i & (buckets.count - 1)];
    const Word *word = words.at[*bucket];
    if (!word) return bucket;
    if (word->hash == hash && word->size == text.size && !memcmp(word->text, text.at, text.size))
      return bucket;
  }
}

static void resize_buckets(size_t count) {
  RESERVE(buckets, count);
  memset(buckets.at, 0, (buckets.count = count) * sizeof(Id));
  for (Id i = 1; i < words.count; i++)
    *find_bucket(words.at[i]->hash, (Text){words.at[i]->text, words.at[i]->size}) = i;
}

Word *word_of(Text text) {
  uint64_t hash = 0xcbf29ce484222325;
  for (size_t i = 0; i < text.size; i++) hash = (hash ^ (unsigned char)text.at[i]) * 0x100000001b3;
  if (2 * words.count > buckets.count) resize_buckets(2 * buckets.count);
  Id *bucket = find_bucket(hash, text);
  if (*bucket) return words.at[*bucket];
  EXPECT(text.size < INT32_MAX && words.count < INT32_MAX, "text is past the limit of 2 GiB");
  spend((int64_t)text.size / 16);
  Word *word = allocate(sizeof *word + text.size + 1);
  *word = (Word){.hash = hash, .size = (uint32_t)text.size, .index = (uint32_t)words.count};
  memcpy(word->text, text.at, text.size);
  PUSH(words, word);
  *bucket = word->index;
  return word;
}

Word *word_format(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  Text text = formatted(format, arguments);
  va_end(arguments);
  return word_of(text);
}

Word *word_at(int64_t index) { return words.at[index]; }

void words_reset(void) {
  while (blocks.count) free(blocks.at[--blocks.count]);
  words.count = 0;
  PUSH(words, NULL);
  resize_buckets(4096);
}

bool parse_integer(Text text, int64_t *value) {
  bool negative = text.size && text.at[0] == '-';
  *value = 0;
  for (size_t i = negative; i < text.size; i++) {
    int digit = text.at[i] - '0';
    if (digit < 0 || digit > 9 || __builtin_mul_overflow(*value, 10, value)) return false;
    if (__builtin_add_overflow(*value, negative ? -digit : digit, value)) return false;
  }
  return text.size > negative;
}
