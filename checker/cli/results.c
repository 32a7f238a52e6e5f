// Prints the rows of a SQL query as a table, CSV or JSON, without holding them all.
#include "checker/cli/results.h"

#include "checker/base/text.h"

#include <math.h>
#include <string.h>

// A table's columns fit its first rows. A longer cell pushes its neighbours aside, and is not cut.
enum { MEASURED_ROWS = 1000, MAX_COLUMN_WIDTH = 100 };

typedef struct {
  Text text;
  int type; // SQLITE_INTEGER and so on. A blob is spelled in hexadecimal.
} Field;

typedef struct {
  FILE *out;
  size_t column_count, *widths;
  VECTOR(Field) fields; // The names, then the rows not yet printed.
  Text line, piece;
} Results;

static bool is_number(const Field *field) {
  return field->type == SQLITE_INTEGER || field->type == SQLITE_FLOAT;
}

static Field read_field(sqlite3_stmt *statement, int column) {
  Field field = {.type = sqlite3_column_type(statement, column)};
  if (field.type == SQLITE_NULL) return field;
  if (field.type == SQLITE_FLOAT && !isfinite(sqlite3_column_double(statement, column)))
    field.type = SQLITE_TEXT;
  const unsigned char *bytes = field.type == SQLITE_BLOB ? sqlite3_column_blob(statement, column)
                                                         : sqlite3_column_text(statement, column);
  size_t length = (size_t)sqlite3_column_bytes(statement, column);
  if (!bytes && field.type != SQLITE_BLOB) fatal("out of memory");
  for (size_t i = 0, run; bytes && i < length; i += run ? run : 1) {
    run = field.type == SQLITE_BLOB ? 0 : strnlen((const char *)bytes + i, length - i);
    if (run)
      text_add_bytes(&field.text, (const char *)bytes + i, run);
    else
      text_format(&field.text, field.type == SQLITE_BLOB ? "%02x" : "\\x%02x", bytes[i]);
  }
  return field;
}

// Spells out every control character but the line ends. Tabs stay, or else become spaces.
static void make_visible(Field *field, Text *piece, bool keeps_tabs) {
  Text visible = {0};
  for (const char *at = text_string(&field->text); *at;) {
    size_t length = strcspn(at, "\n\t");
    text_truncate(piece, 0);
    text_add_bytes(piece, at, length);
    text_add_visible(&visible, text_string(piece));
    at += length;
    if (!*at) break;
    text_add_bytes(&visible, *at == '\t' && !keeps_tabs ? " " : at, 1);
    at++;
  }
  text_free(&field->text);
  field->text = visible;
}

static void print_line(Results *results) {
  fwrite(text_string(&results->line), 1, results->line.length, results->out);
  text_truncate(&results->line, 0);
}

static void drop_fields(Results *results, size_t kept) {
  while (results->fields.count > kept) text_free(&VECTOR_POP(results->fields).text);
}

static void add_csv_field(Text *line, const Field *field) {
  const char *text = text_string(&field->text);
  // A spreadsheet would run such a cell as a formula. The apostrophe marks it as text.
  const char *first = text + strspn(text, " \n");
  bool is_formula = !is_number(field) && *first && strchr("=+-@\t", *first);
  bool quoted = strpbrk(text, ",;\"\n\t") || (field->type == SQLITE_TEXT && !*text);
  if (quoted) text_add(line, "\"");
  if (is_formula) text_add(line, "'");
  for (; *text; text++) text_add_bytes(line, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
  if (quoted) text_add(line, "\"");
}

static void print_csv_row(Results *results) {
  for (size_t i = 0; i < results->column_count; i++) {
    if (i) text_add(&results->line, ",");
    make_visible(&results->fields.items[i], &results->piece, true);
    add_csv_field(&results->line, &results->fields.items[i]);
  }
  text_add(&results->line, "\n");
  print_line(results);
  drop_fields(results, 0);
}

static void print_json_row(Results *results, bool is_first) {
  Text *line = &results->line;
  text_add(line, is_first ? "[{" : ",\n {");
  for (size_t i = 0; i < results->column_count; i++) {
    const Field *field = &results->fields.items[results->column_count + i];
    if (i) text_add(line, ", ");
    text_add_json(line, text_string(&results->fields.items[i].text));
    text_add(line, ": ");
    if (field->type == SQLITE_NULL)
      text_add(line, "null");
    else if (is_number(field))
      text_add(line, text_string(&field->text));
    else
      text_add_json(line, text_string(&field->text));
  }
  text_add(line, "}");
  print_line(results);
  drop_fields(results, results->column_count);
}

static void add_repeated(Text *line, const char *string, size_t count) {
  while (count--) text_add(line, string);
}

static void end_table_line(Results *results) {
  Text *line = &results->line;
  while (line->length && line->bytes[line->length - 1] == ' ')
    text_truncate(line, line->length - 1);
  text_add(line, "\n");
  print_line(results);
}

// A row takes as many lines as its tallest cell.
static void print_table_row(Results *results, const Field *fields) {
  size_t *printed = memory_zeroed(results->column_count, sizeof *printed);
  for (bool more = true; more;) {
    more = false;
    for (size_t i = 0; i < results->column_count; i++) {
      const char *rest = text_string(&fields[i].text) + printed[i];
      size_t length = strcspn(rest, "\n"), width = text_width(rest, length);
      size_t padding = width < results->widths[i] ? results->widths[i] - width : 0;
      add_repeated(&results->line, " ", is_number(&fields[i]) ? padding : 0);
      text_add_bytes(&results->line, rest, length);
      add_repeated(&results->line, " ", is_number(&fields[i]) ? 2 : padding + 2);
      printed[i] += length + (rest[length] == '\n');
      more |= printed[i] < fields[i].text.length;
    }
    end_table_line(results);
  }
  free(printed);
}

static void measure(Results *results) {
  results->widths = memory_zeroed(results->column_count, sizeof *results->widths);
  for (size_t i = 0; i < results->fields.count; i++) {
    size_t *widest = &results->widths[i % results->column_count];
    for (const char *at = text_string(&results->fields.items[i].text); *at; at += *at == '\n') {
      size_t length = strcspn(at, "\n"), width = text_width(at, length);
      if (width > *widest) *widest = width < MAX_COLUMN_WIDTH ? width : MAX_COLUMN_WIDTH;
      at += length;
    }
  }
}

static void print_table_rows(Results *results) {
  for (size_t i = 0; i < results->fields.count; i++)
    make_visible(&results->fields.items[i], &results->piece, false);
  bool has_names = !results->widths;
  if (has_names) measure(results);
  for (size_t first = 0; first < results->fields.count; first += results->column_count) {
    print_table_row(results, results->fields.items + first);
    if (first || !has_names) continue;
    for (size_t i = 0; i < results->column_count; i++) {
      add_repeated(&results->line, "-", results->widths[i]);
      text_add(&results->line, "  ");
    }
    end_table_line(results);
  }
  drop_fields(results, 0);
}

int results_print(FILE *out, sqlite3_stmt *statement, ResultsFormat format) {
  int code = sqlite3_step(statement), count = sqlite3_column_count(statement);
  if (!count || (code != SQLITE_ROW && code != SQLITE_DONE)) return code;
  Results results = {.out = out, .column_count = (size_t)count};
  for (int i = 0; i < count; i++) {
    const char *name = sqlite3_column_name(statement, i);
    if (!name) fatal("out of memory");
    VECTOR_PUSH(results.fields, (Field){.type = SQLITE_TEXT});
    text_add(&VECTOR_LAST(results.fields).text, name);
  }
  if (format == RESULTS_CSV) print_csv_row(&results);
  size_t rows = 0;
  for (; code == SQLITE_ROW && !ferror(out); code = sqlite3_step(statement)) {
    for (int i = 0; i < count; i++) VECTOR_PUSH(results.fields, read_field(statement, i));
    rows++;
    if (format == RESULTS_CSV) print_csv_row(&results);
    if (format == RESULTS_JSON) print_json_row(&results, rows == 1);
    if (format == RESULTS_TABLE && rows % MEASURED_ROWS == 0) print_table_rows(&results);
  }
  if (format == RESULTS_TABLE) print_table_rows(&results);
  if (format == RESULTS_JSON && code == SQLITE_DONE) fputs(rows ? "]\n" : "[]\n", out);
  drop_fields(&results, 0);
  free(results.fields.items);
  free(results.widths);
  text_free(&results.line);
  text_free(&results.piece);
  return code;
}
