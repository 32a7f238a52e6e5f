// The columns of terms, steps and claims, and the checks that every row from outside must pass.
#include "certs/row.h"

#include "checker/terms/term.h"

#include <inttypes.h>
#include <string.h>

#define MAX_ID (INT64_C(1) << 62)
enum { MAX_DIGITS = 20 };

const RowFormat row_formats[ROW_KIND_COUNT] = {
    {"term",
     5,
     {{.name = "id", .type = COLUMN_ID, .refers_to = ROW_TERM},
      {.name = "kind", .type = COLUMN_TEXT},
      {.name = "number", .type = COLUMN_NUMBER, .optional = true},
      {.name = "text", .type = COLUMN_TEXT, .optional = true},
      {.name = "children", .type = COLUMN_IDS, .refers_to = ROW_TERM}}},
    {"step",
     8,
     {{.name = "id", .type = COLUMN_ID, .refers_to = ROW_STEP},
      {.name = "status", .type = COLUMN_NUMBER},
      {.name = "rule", .type = COLUMN_TEXT, .optional = true},
      {.name = "judgment", .type = COLUMN_TEXT},
      {.name = "terms", .type = COLUMN_IDS, .refers_to = ROW_TERM},
      {.name = "premises", .type = COLUMN_IDS, .refers_to = ROW_STEP},
      {.name = "conclusion", .type = COLUMN_TEXT},
      {.name = "note", .type = COLUMN_TEXT, .optional = true}}},
    {"claim",
     9,
     {{.name = "line", .type = COLUMN_NUMBER},
      {.name = "kind", .type = COLUMN_TEXT},
      {.name = "statement", .type = COLUMN_TEXT},
      {.name = "judgment", .type = COLUMN_TEXT},
      {.name = "terms", .type = COLUMN_IDS, .refers_to = ROW_TERM},
      {.name = "verdict", .type = COLUMN_TEXT},
      {.name = "root", .type = COLUMN_ID, .optional = true, .refers_to = ROW_STEP},
      {.name = "value", .type = COLUMN_TEXT, .optional = true},
      {.name = "message", .type = COLUMN_TEXT, .optional = true}}}};

const char *const row_statuses[] = {"proved", "failed", "undecided", NULL};
const char *const row_verdicts[] = {"accepted", "rejected", "undecided", NULL};
const char *const row_term_kinds[] = {[HEAD_NONE] = "#",           [HEAD_INT] = "#int",
                                      [HEAD_STRING] = "#string",   [HEAD_VARIABLE] = "#variable",
                                      [HEAD_BOUND] = "#bound",     [HEAD_BIND] = "#bind",
                                      [HEAD_NIL] = "#nil",         [HEAD_CONS] = "#cons",
                                      [HEAD_EMPTY] = "#empty",     [HEAD_ENTRY] = "#entry",
                                      [HEAD_FIRST_DECLARED] = NULL};

Cell cell_text(const char *text) {
  return text ? (Cell){.present = true, .text = text, .length = strlen(text)} : (Cell){0};
}

int row_word_index(const char *const *words, const char *word) {
  for (int i = 0; words[i]; i++)
    if (strcmp(words[i], word) == 0) return i;
  return -1;
}

// Returns where the number ends, or NULL if there is none or it does not fit.
static const char *read_number(const char *text, int64_t *number) {
  int sign = *text == '-' ? -1 : 1;
  const char *start = text + (sign < 0), *at = start;
  for (*number = 0; *at >= '0' && *at <= '9'; at++)
    if (__builtin_mul_overflow(*number, 10, number) ||
        __builtin_add_overflow(*number, sign * (*at - '0'), number))
      return NULL;
  return at == start ? NULL : at;
}

static const char *skip_spaces(const char *text) {
  while (*text == ' ') text++;
  return text;
}

bool row_parse_number(const char *text, int64_t *number) {
  const char *end = read_number(text, number);
  return end && !*end;
}

bool row_parse_ids(const char *text, bool bracketed, Ids *ids) {
  ids->count = 0;
  if (bracketed && *text++ != '[') return false;
  for (text = skip_spaces(text); *text != (bracketed ? ']' : '\0'); text = skip_spaces(text)) {
    if (bracketed && ids->count && *text++ != ',') return false;
    int64_t id;
    text = skip_spaces(text);
    if (*text == '-' || !(text = read_number(text, &id))) return false;
    VECTOR_PUSH(*ids, id);
  }
  return !bracketed || !text[1];
}

void row_add_ids(Text *out, const int64_t *ids, size_t count, char separator) {
  for (size_t i = 0; i < count; i++) {
    char digits[MAX_DIGITS + 1], *end = digits + sizeof digits, *start = end;
    uint64_t rest = (uint64_t)ids[i];
    do *--start = (char)('0' + rest % 10);
    while (rest /= 10);
    if (i) *--start = separator;
    text_add_bytes(out, start, (size_t)(end - start));
  }
}

static bool refuse(const RowRanges *ranges, const Row *row, Text *problem, const char *format, ...)
    PRINTF_LIKE(4, 5);

static bool refuse(const RowRanges *ranges, const Row *row, Text *problem, const char *format,
                   ...) {
  int64_t number =
      row->kind == ROW_CLAIM ? ranges->count[ROW_CLAIM] + 1 : row->cells[CELL_ID].number;
  text_format(problem, "%s %" PRId64 " ", row_formats[row->kind].name, number);
  va_list arguments;
  va_start(arguments, format);
  text_vformat(problem, format, arguments);
  va_end(arguments);
  return false;
}

static bool check_cell(const RowRanges *ranges, const Row *row, size_t index, Text *problem) {
  const Column *column = &row_formats[row->kind].columns[index];
  const Cell *cell = &row->cells[index];
  if (!cell->present)
    return column->optional || column->type == COLUMN_IDS ||
           refuse(ranges, row, problem, "has no %s", column->name);
  if (index == CELL_ID || (column->type != COLUMN_ID && column->type != COLUMN_IDS)) return true;
  int64_t first = ranges->first[column->refers_to], count = ranges->count[column->refers_to];
  const char *other = row_formats[column->refers_to].name;
  for (size_t i = 0; i < (column->type == COLUMN_ID ? 1 : cell->length); i++) {
    int64_t id = column->type == COLUMN_ID ? cell->number : cell->ids[i];
    if (id < first || id >= first + count)
      return refuse(ranges, row, problem,
                    "refers to %s %" PRId64 ", which is not an earlier %s of its program", other,
                    id, other);
  }
  return true;
}

bool row_check(RowRanges *ranges, const Row *row, Text *problem) {
  RowKind kind = row->kind;
  for (size_t later = kind + 1; later < ROW_KIND_COUNT; later++)
    if (ranges->count[later])
      return refuse(ranges, row, problem, "comes after a %s", row_formats[later].name);
  for (size_t i = 0; i < row_formats[kind].column_count; i++)
    if (!check_cell(ranges, row, i, problem)) return false;
  if (kind == ROW_CLAIM) {
    int64_t line = row->cells[CLAIM_LINE].number;
    if (line < 0 || line > UINT32_MAX) return refuse(ranges, row, problem, "has no such line");
    if (row_word_index(row_verdicts, row->cells[CLAIM_VERDICT].text) < 0)
      return refuse(ranges, row, problem, "has an unknown verdict");
  } else {
    int64_t id = row->cells[CELL_ID].number;
    if (id < 1 || id > MAX_ID) return refuse(ranges, row, problem, "has an id outside 1 to 2^62");
    if (!ranges->count[kind]) ranges->first[kind] = id;
    int64_t expected = ranges->first[kind] + ranges->count[kind];
    if (id != expected)
      return refuse(ranges, row, problem, "stands where id %" PRId64 " should", expected);
  }
  if (kind == ROW_STEP && !row->cells[STEP_STATUS].number && !row->cells[STEP_RULE].present)
    return refuse(ranges, row, problem, "has no rule");
  ranges->count[kind]++;
  return true;
}
