// Source text: reading it, and pointing into it.
#include "checker/source/source.h"

#include "checker/source/decode.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

// A long line is shown from a little before the caret.
enum { CONTEXT_BYTES = 60, EXCERPT_BYTES = 160, READ_BYTES = 64 << 10 };

static void index_lines(Source *source) {
  VECTOR_PUSH(source->line_starts, 0);
  for (const char *at = source->text; (at = strchr(at, '\n')); at++)
    VECTOR_PUSH(source->line_starts, (uint32_t)(at + 1 - source->text));
}

Source *source_decode(const char *name, const char *bytes, size_t length, Text *error) {
  Source *source = memory_zeroed(1, sizeof *source);
  Text visible = {0}, decoded = {0}, problem = {0};
  text_add_visible(&visible, name);
  source->name = text_take(&visible);
  if (length > SOURCE_MAX_BYTES)
    text_format(&problem, "the file is past the limit of %d MiB", SOURCE_MAX_BYTES >> 20);
  else
    decode_bytes(bytes, length, &decoded, &problem);
  source->length = (uint32_t)decoded.length;
  source->text = text_take(&decoded);
  index_lines(source);
  if (!problem.length) return source;
  source_report(error, source, (Span){source->length, source->length}, "error", problem.bytes);
  text_free(&problem);
  source_free(source);
  return NULL;
}

Source *source_read(const char *path, Text *error) {
  bool piped = !strcmp(path, "-");
  FILE *file = piped ? stdin : fopen(path, "rb");
  VECTOR(char) bytes = {0};
  while (file && !feof(file) && !ferror(file) && bytes.count <= SOURCE_MAX_BYTES) {
    VECTOR_RESERVE(bytes, READ_BYTES);
    bytes.count += fread(bytes.items + bytes.count, 1, READ_BYTES, file);
  }
  Source *source = NULL;
  if (file && !ferror(file)) {
    source = source_decode(piped ? "<stdin>" : path, bytes.items, bytes.count, error);
  } else {
    const char *cause = strerror(errno);
    text_add_visible(error, path);
    text_format(error, ": error: cannot read the file: %s\n", cause);
  }
  if (file && !piped) fclose(file);
  free(bytes.items);
  return source;
}

void source_free(Source *source) {
  if (!source) return;
  free(source->name);
  free(source->text);
  free(source->line_starts.items);
  free(source);
}

uint32_t source_line(const Source *source, uint32_t offset) {
  size_t low = 0, high = source->line_starts.count;
  while (high - low > 1) {
    size_t middle = (low + high) / 2;
    if (source->line_starts.items[middle] <= offset)
      low = middle;
    else
      high = middle;
  }
  return (uint32_t)low + 1;
}

uint32_t source_column(const Source *source, uint32_t offset) {
  uint32_t start = source->line_starts.items[source_line(source, offset) - 1];
  return (uint32_t)text_width(source->text + start, offset - start) + 1;
}

static uint32_t character_start(const Source *source, uint32_t offset) {
  while (offset && (source->text[offset] & 0xc0) == 0x80) offset--;
  return offset;
}

// Returns the width of what it adds. A tab shows as one space, so that the caret lines up.
static size_t add_excerpt(Text *out, const Source *source, uint32_t start, uint32_t end) {
  Text plain = {0};
  text_add_bytes(&plain, source->text + start, end - start);
  for (char *tab = plain.bytes; (tab = strchr(tab, '\t'));) *tab = ' ';
  size_t before = out->length;
  text_add_visible(out, plain.bytes);
  text_free(&plain);
  return text_width(text_string(out) + before, out->length - before);
}

void source_report(Text *out, const Source *source, Span span, const char *label,
                   const char *message) {
  uint32_t line = source_line(source, span.start);
  text_format(out, "%s:%u:%u: %s: %s\n", source->name, line, source_column(source, span.start),
              label, message);
  uint32_t line_start = source->line_starts.items[line - 1], start = line_start;
  uint32_t line_end =
      line < source->line_starts.count ? source->line_starts.items[line] - 1 : source->length;
  uint32_t end = line_end;
  if (end - start > EXCERPT_BYTES && span.start - start > CONTEXT_BYTES)
    start = character_start(source, span.start - CONTEXT_BYTES);
  if (end - start > EXCERPT_BYTES) end = character_start(source, start + EXCERPT_BYTES);
  uint32_t marked_end = span.end < span.start ? span.start : span.end < end ? span.end : end;

  text_format(out, "%5u | %s", line, start > line_start ? "…" : "");
  size_t indent = add_excerpt(out, source, start, span.start) + (start > line_start);
  size_t marked = add_excerpt(out, source, span.start, marked_end);
  add_excerpt(out, source, marked_end, end);
  text_format(out, "%s\n%*s | %*s^", end < line_end ? "…" : "", snprintf(NULL, 0, "%5u", line), "",
              (int)indent, "");
  for (size_t i = 1; i < marked; i++) text_add(out, "~");
  text_add(out, "\n");
}
