// Reads a stored program's rows, trusting nothing about the file.
#include "certs/scan.h"

#include "checker/search/proof.h"

#include <inttypes.h>
#include <string.h>

void scan_programs(Store *store, Ids *programs) {
  sqlite3_stmt *rows = database_query(store, "SELECT id FROM program ORDER BY id", "");
  while (database_step(store, rows)) VECTOR_PUSH(*programs, sqlite3_column_int64(rows, 0));
}

// Returns false if the value is not of the column's type.
static bool read_cell(sqlite3_stmt *rows, int index, const Column *column, Ids *list, Cell *cell) {
  int type = sqlite3_column_type(rows, index);
  *cell = (Cell){0};
  if (type == SQLITE_NULL) return column->optional;
  if (column->type == COLUMN_NUMBER || column->type == COLUMN_ID) {
    *cell = cell_number(sqlite3_column_int64(rows, index));
    return type == SQLITE_INTEGER;
  }
  if (type != SQLITE_TEXT) return false;
  const char *text = (const char *)sqlite3_column_text(rows, index);
  if (!text) fatal("out of memory");
  *cell = cell_text(text);
  if (cell->length != (size_t)sqlite3_column_bytes(rows, index)) return false;
  if (column->type == COLUMN_TEXT) return true;
  bool parsed = row_parse_ids(text, true, list);
  *cell = cell_ids(list->items, list->count);
  return parsed;
}

static void start_kind(Scan *scan, RowKind kind) {
  // The last column says whether the row belongs here.
  static const char *const selections[ROW_KIND_COUNT] = {
      ("SELECT id, kind, number, text, children, program = ?1 FROM term "
       "WHERE id >= ?2 AND id < ?2 + ?3 ORDER BY id"),
      ("SELECT id, status, rule, judgment, terms, premises, conclusion, note, program = ?1 "
       "FROM step WHERE id >= ?2 AND id < ?2 + ?3 ORDER BY id"),
      ("SELECT line, kind, statement, judgment, terms, verdict, root_step, value, message, 1 "
       "FROM claim WHERE program = ?1 ORDER BY position")};
  scan->row.kind = kind;
  scan->rows_read = 0;
  scan->rows = database_query(scan->store, selections[kind], kind == ROW_CLAIM ? "i" : "iii",
                              scan->id, scan->declared.first[kind], scan->declared.count[kind]);
}

bool scan_start(Scan *scan, Store *store, int64_t program) {
  static const char select[] =
      "SELECT program.name, calculus.name, syntax, source, version, text, path, first_term, "
      "term_count, first_step, step_count "
      "FROM program LEFT JOIN calculus ON calculus.id = program.calculus WHERE program.id = ?";
  static const Column columns[] = {{.name = "name", .type = COLUMN_TEXT},
                                   {.name = "calculus", .type = COLUMN_TEXT},
                                   {.name = "syntax", .type = COLUMN_TEXT},
                                   {.name = "source", .type = COLUMN_TEXT},
                                   {.name = "version"},
                                   {.name = "rules", .type = COLUMN_TEXT, .optional = true},
                                   {.name = "path", .type = COLUMN_TEXT, .optional = true},
                                   {.name = "first_term"},
                                   {.name = "term_count"},
                                   {.name = "first_step"},
                                   {.name = "step_count"}};
  *scan = (Scan){.store = store, .id = program};
  store_connection(store);
  sqlite3_stmt *header = database_query(store, select, "i", program);
  if (!database_step(store, header))
    return database_fail(store, "there is no program %" PRId64, program);
  Cell cells[COUNT_OF(columns)];
  for (int i = 0; i < (int)COUNT_OF(columns); i++)
    if (!read_cell(header, i, &columns[i], &scan->lists[0], &cells[i]))
      return database_fail(store, "program %" PRId64 " has a malformed %s", program,
                           columns[i].name);
  scan->program = (ProgramRow){cells[0].text,   cells[1].text, cells[2].text, cells[3].text,
                               cells[4].number, cells[5].text, cells[6].text};
  scan->declared = (RowRanges){.first = {cells[7].number, cells[9].number},
                               .count = {cells[8].number, cells[10].number}};
  start_kind(scan, ROW_TERM);
  return database_ok(store);
}

static bool fail_at_row(Scan *scan, const char *problem, const char *column) {
  RowKind kind = scan->row.kind;
  int64_t number = kind == ROW_CLAIM ? scan->rows_read : sqlite3_column_int64(scan->rows, CELL_ID);
  return database_fail(scan->store, "%s: %s %" PRId64 " has %s %s", scan->program.name,
                       row_formats[kind].name, number, problem, column);
}

bool scan_next(Scan *scan) {
  Row *row = &scan->row;
  while (!database_step(scan->store, scan->rows)) {
    if (!database_ok(scan->store) || row->kind == ROW_CLAIM) return false;
    if (scan->rows_read != scan->declared.count[row->kind])
      return database_fail(scan->store, "%s: some of its %ss are missing", scan->program.name,
                           row_formats[row->kind].name);
    start_kind(scan, row->kind + 1);
  }
  scan->rows_read++;
  const RowFormat *format = &row_formats[row->kind];
  for (int i = 0; i < (int)format->column_count; i++)
    if (!read_cell(scan->rows, i, &format->columns[i], &scan->lists[i], &row->cells[i]))
      return fail_at_row(scan, "a malformed", format->columns[i].name);
  if (!sqlite3_column_int(scan->rows, (int)format->column_count))
    return fail_at_row(scan, "the wrong", "program");
  if (row->kind == ROW_STEP && (uint64_t)row->cells[STEP_STATUS].number > STEP_UNDECIDED)
    return fail_at_row(scan, "an unknown", "status");
  return true;
}

bool scan_next_checked(Scan *scan, RowRanges *ranges) {
  if (!scan_next(scan)) return false;
  Text problem = {0};
  if (row_check(ranges, &scan->row, &problem)) return true;
  database_fail(scan->store, "%s: %s", scan->program.name, text_string(&problem));
  text_free(&problem);
  return false;
}

void scan_finish(Scan *scan) {
  sqlite3_reset(scan->rows);
  for (size_t i = 0; i < ROW_MAX_CELLS; i++) free(scan->lists[i].items);
}
