// The rows of a program, in the one form in which they pass between memory, SQLite and XML.
#ifndef WARRANT_ROW_H
#define WARRANT_ROW_H

#include "checker/base/text.h"

// In the order in which a program has them.
typedef enum { ROW_TERM, ROW_STEP, ROW_CLAIM, ROW_KIND_COUNT } RowKind;

// The cells of each kind. A claim's position is not among them: it follows from the order.
enum { CELL_ID };
enum { TERM_KIND = 1, TERM_NUMBER, TERM_TEXT, TERM_CHILDREN };
enum { STEP_STATUS = 1, STEP_RULE, STEP_JUDGMENT, STEP_TERMS, STEP_PREMISES, STEP_TEXT, STEP_NOTE };
enum { CLAIM_LINE, CLAIM_KIND, CLAIM_STATEMENT, CLAIM_JUDGMENT, CLAIM_TERMS, CLAIM_VERDICT };
enum { CLAIM_ROOT = CLAIM_VERDICT + 1, CLAIM_VALUE, CLAIM_MESSAGE, ROW_MAX_CELLS };

typedef enum { COLUMN_NUMBER, COLUMN_TEXT, COLUMN_ID, COLUMN_IDS } ColumnType;

typedef struct {
  const char *name; // Of the XML attribute.
  ColumnType type;
  bool optional;
  RowKind refers_to; // For COLUMN_ID and COLUMN_IDS.
} Column;

typedef struct {
  const char *name;
  size_t column_count;
  Column columns[ROW_MAX_CELLS];
} RowFormat;

extern const RowFormat row_formats[ROW_KIND_COUNT];
// By StepStatus, and by Verdict; each ends with NULL.
extern const char *const row_statuses[], *const row_verdicts[];
// The kinds of term that are not constructors, by head.
extern const char *const row_term_kinds[];

// Zero is NULL, or an empty list. A cell owns nothing.
typedef struct {
  bool present;
  int64_t number;
  const char *text; // Ends with a zero byte, and has no other.
  const int64_t *ids;
  size_t length; // Of the text or the list.
} Cell;

typedef struct {
  RowKind kind;
  Cell cells[ROW_MAX_CELLS];
} Row;

typedef struct {
  const char *name, *calculus, *syntax, *source;
  int64_t version;
  const char *rules; // A user's own, or NULL.
  const char *path;  // Relative to the database, or NULL.
} ProgramRow;

typedef VECTOR(int64_t) Ids;

static inline Cell cell_number(int64_t number) { return (Cell){.present = true, .number = number}; }
static inline Cell cell_ids(const int64_t *ids, size_t count) {
  return (Cell){.present = true, .ids = ids, .length = count};
}
// The text may be NULL.
Cell cell_text(const char *text);

// Returns the word's index in a list that ends with NULL, or -1.
int row_word_index(const char *const *words, const char *word);
// Reads a whole string as a decimal 64-bit integer.
bool row_parse_number(const char *text, int64_t *number);
// Replaces `ids` with a list written as in SQLite, "[4,7]", or else as in XML, "4 7".
bool row_parse_ids(const char *text, bool bracketed, Ids *ids);
// Adds the ids with the separator between them.
void row_add_ids(Text *out, const int64_t *ids, size_t count, char separator);

// What a program's rows have been so far. Zero is its start.
typedef struct {
  int64_t first[ROW_KIND_COUNT], count[ROW_KIND_COUNT];
} RowRanges;

// Checks that the row is complete, comes in its turn and refers only to earlier rows of its
// program, and counts it. Otherwise says why in `problem`.
bool row_check(RowRanges *ranges, const Row *row, Text *problem);

#endif
