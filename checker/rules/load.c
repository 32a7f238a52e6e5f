// Finds rules files, follows `extends`, and reads their declarations in turn.
#include "checker/base/bundle.h"
#include "checker/rules/reader.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_FILES = 64, MOST_DECLARATIONS = 60000 };

static const char shipped_folder[] = "schema/rules/";

typedef struct {
  const char *path; // NULL unless the files that it extends may lie beside it.
  bool shipped;
  const char *name; // What its header must say; NULL for anything,
  int64_t version;  // and 0 for any version.
} Origin;

static void read_file(Reader *reader, Source *source, Origin origin);

static Source *shipped_source(const char *name, int64_t version, Text *error) {
  Text path = {0};
  text_format(&path, "%s%s.v%" PRId64 ".rules", shipped_folder, name, version);
  if (!bundle_find(path.bytes)) {
    text_truncate(&path, 0);
    text_format(&path, "%s%s.rules", shipped_folder, name);
  }
  const char *text = bundle_find(path.bytes);
  Source *source = text ? source_decode(path.bytes, text, strlen(text), error) : NULL;
  text_free(&path);
  return source;
}

// NAME "version" N
static const Word *name_and_version(Reader *reader, int64_t *version) {
  const Word *name = reader_take(reader, WORD_PLAIN, "the name of a calculus");
  const char *allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
  if (name->text[strspn(name->text, allowed)])
    reader_fail(reader, name->span, "the name of a calculus has only letters, digits, - and _");
  reader_expect(reader, "version");
  Span span = reader->next->span;
  *version = reader_integer(reader, "a version number");
  if (*version < 1 || *version > INT32_MAX) reader_fail(reader, span, "a version counts from 1");
  reader_end_line(reader, NULL);
  return name;
}

static void copy_own_text(Reader *reader, uint32_t start, uint32_t end) {
  text_add_bytes(&reader->own_text, reader->source->text + start, end - start);
  if (end > start && reader->source->text[end - 1] != '\n') text_add(&reader->own_text, "\n");
}

// Returns whether the file is a shipped one, which the user's own text still has to name.
static bool read_extends(Reader *reader, Origin parent) {
  Origin origin = {0};
  const Word *name = name_and_version(reader, &origin.version);
  origin.name = name->text;
  Source *source = shipped_source(origin.name, origin.version, reader->error);
  origin.shipped = source != NULL;
  text_truncate(&reader->scratch, 0);
  text_format(&reader->scratch, "%s %" PRId64, origin.name, origin.version);
  if (rules_find(reader->rules, NAMES_OF_FILES, reader->scratch.bytes)) {
    source_free(source);
    return origin.shipped;
  }
  rules_enter(reader->rules, NAMES_OF_FILES, reader->scratch.bytes, 0);
  if (!source && parent.path) {
    const char *slash = strrchr(parent.path, '/');
    text_truncate(&reader->scratch, 0);
    text_format(&reader->scratch, "%.*s%s.rules", slash ? (int)(slash + 1 - parent.path) : 0,
                parent.path, origin.name);
    origin.path = arena_copy(&reader->rules->arena, reader->scratch.bytes, reader->scratch.length);
    source = source_read(origin.path, reader->error);
  }
  if (!source)
    reader_fail(reader, name->span, "no rules called '%s' are shipped or lie beside this file",
                origin.name);
  if (reader->rules->sources.count == MOST_FILES) {
    source_free(source);
    reader_fail(reader, name->span, "past the limit of %d rules files", MOST_FILES);
  }
  const Source *outer = reader->source;
  const Word *next = reader->next;
  read_file(reader, source, origin);
  reader->source = outer;
  reader->next = next;
  return origin.shipped;
}

static void read_declaration(Reader *reader) {
  const Word *first = reader->next;
  if (!first->in_first_column)
    reader_fail(reader, first->span, "a declaration starts in the first column");
  if (reader->head_count + reader->rules->rules.count > MOST_DECLARATIONS)
    reader_fail(reader, first->span, "past the limit of %d declarations", MOST_DECLARATIONS);
  if (first->kind == WORD_HINT) {
    reader_end_line(reader, &reader->rules->hints);
  } else if (reader_accept(reader, "unsound")) {
    reader->rules->unsound = reader_take(reader, WORD_STRING, "the reason, in quotes")->text;
    reader_end_line(reader, NULL);
  } else if (reader_accept(reader, "sort")) {
    signature_sort(reader);
  } else if (reader_accept(reader, "syntax")) {
    signature_syntax(reader);
  } else if (reader_accept(reader, "environment")) {
    signature_environment(reader);
  } else if (reader_accept(reader, "judgment")) {
    signature_judgment(reader);
  } else if (reader_accept(reader, "drop")) {
    inference_drop(reader);
  } else if (reader_at(reader, "rule") || reader_at(reader, "replace")) {
    inference_rule(reader, reader_accept(reader, "replace"));
  } else {
    reader_fail(reader, first->span,
                "expected a declaration: sort, syntax, environment, judgment, rule, replace rule, "
                "drop rule, extends or unsound (the lines inside one are indented)");
  }
}

static void read_file(Reader *reader, Source *source, Origin origin) {
  Rules *rules = reader->rules;
  VECTOR_PUSH(rules->sources, source);
  reader->source = source;
  reader->next = words_split(reader);
  if (!reader_accept(reader, "calculus"))
    reader_fail(reader, reader->next->span, "a rules file starts with 'calculus NAME version N'");
  int64_t version = 0;
  const Word *name = name_and_version(reader, &version);
  if ((origin.name && strcmp(origin.name, name->text) != 0) ||
      (origin.version && origin.version != version))
    reader_fail(reader, name->span, "wanted %s version %" PRId64 ", which this is not", origin.name,
                origin.version);
  VECTOR_PUSH(rules->lineage, name->text);
  uint32_t copied = rules->name ? reader->previous_end : 0;
  if (!rules->name) rules->name = name->text, rules->version = version;

  while (reader->next->kind != WORD_END) {
    uint32_t start = reader->next->span.start, end = 0;
    if (!reader->next->in_first_column || !reader_accept(reader, "extends")) {
      read_declaration(reader);
      continue;
    }
    if (!origin.shipped) copy_own_text(reader, copied, start);
    for (const Word *word = reader->next; !end; word++)
      if (word->kind == WORD_LINE_END) end = word->span.end;
    copied = read_extends(reader, origin) ? start : end;
  }
  if (!origin.shipped) copy_own_text(reader, copied, source->length);
}

static void order_rule(Reader *reader, Rule *rule) {
  Rules *rules = reader->rules;
  uint32_t found = rules_find(rules, NAMES_OF_JUDGMENTS, rule->conclusion.judgment->name);
  Judgment *judgment = rules->judgments.items[found - 1];
  VECTOR_PUSH(judgment->rules, rule);
  const Hint *before = rules_hint(rule->hints, "before");
  if (!before) return;
  size_t at = 0, last = judgment->rules.count - 1;
  Rule **order = judgment->rules.items;
  while (at < last && strcmp(order[at]->name, before->arguments[0]) != 0) at++;
  reader->source = rule->source;
  bool dropped = rules_find(rules, NAMES_OF_RULES, before->arguments[0]) &&
                 !rules_rule(rules, before->arguments[0]);
  if (at == last && !dropped)
    reader_fail(reader, before->span, "no earlier rule of this judgment is called '%s'",
                before->arguments[0]);
  memmove(order + at + 1, order + at, (last - at) * sizeof *order);
  order[at] = rule;
}

static void finish(Reader *reader) {
  Rules *rules = reader->rules;
  size_t kept = 0;
  for (size_t i = 0; i < rules->rules.count; i++) {
    Rule *rule = rules->rules.items[i];
    if (!rule) continue;
    rule->index = (uint32_t)kept;
    rules_enter(rules, NAMES_OF_RULES, rule->name, kept);
    rules->rules.items[kept++] = rule;
  }
  rules->rules.count = kept;
  for (size_t i = 0; i < kept; i++) order_rule(reader, rules->rules.items[i]);

  rules->declared = arena_allocate(&rules->arena, reader->head_count * sizeof *rules->declared);
  for (size_t i = 0; i < rules->constructors.count; i++) {
    const Constructor *constructor = rules->constructors.items[i];
    rules->declared[constructor->head - HEAD_FIRST_DECLARED].constructor = constructor;
  }
  for (size_t i = 0; i < rules->judgments.count; i++) {
    const Judgment *judgment = rules->judgments.items[i];
    rules->declared[judgment->head - HEAD_FIRST_DECLARED].judgment = judgment;
  }
  if (reader->own_text.length)
    rules->own_text = arena_copy(&rules->arena, reader->own_text.bytes, reader->own_text.length);
}

static bool read_all(Reader *reader, Source *source, const Origin *origin) {
  if (setjmp(reader->escape)) return false;
  signature_start(reader);
  read_file(reader, source, *origin);
  finish(reader);
  return true;
}

// Takes the source, which may be NULL.
static Rules *load(Source *source, Origin origin, Text *error) {
  if (!source) return NULL;
  Reader reader = {.rules = memory_zeroed(1, sizeof(Rules)), .error = error};
  bool read = read_all(&reader, source, &origin);
  free(reader.premises.items);
  free(reader.metavariables.items);
  free(reader.words.items);
  text_free(&reader.scratch);
  text_free(&reader.message);
  text_free(&reader.own_text);
  if (!read) rules_free(reader.rules);
  return read ? reader.rules : NULL;
}

static void report_not_shipped(const char *name, Text *error) {
  Suggestion suggestion = {.misspelt = name};
  for (size_t i = 0; bundled_files[i][0]; i++) {
    if (strncmp(bundled_files[i][0], shipped_folder, strlen(shipped_folder)) != 0) continue;
    const char *file = bundled_files[i][0] + strlen(shipped_folder);
    suggestion_consider(&suggestion, symbol_text(symbol_from_bytes(file, strcspn(file, "."))));
  }
  text_add(error, "warrant: no calculus called '");
  text_add_visible(error, name);
  text_add(error, "' is shipped");
  suggestion_add(error, &suggestion);
  text_add(error, "\n");
}

Rules *rules_load_shipped(const char *name, int64_t version, Text *error) {
  Source *source = shipped_source(name, version, error);
  if (!source) report_not_shipped(name, error);
  return load(source, (Origin){.shipped = true, .name = name, .version = version}, error);
}

Rules *rules_load_file(const char *path, Text *error) {
  return load(source_read(path, error), (Origin){.path = path}, error);
}

Rules *rules_load_text(const char *name, const char *text, size_t length, Text *error) {
  return load(source_decode(name, text, length, error), (Origin){0}, error);
}
