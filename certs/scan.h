// Reads a stored program's rows in order, checking the type of every cell.
#ifndef WARRANT_SCAN_H
#define WARRANT_SCAN_H

#include "certs/database.h"
#include "certs/row.h"

typedef struct {
  Store *store;
  int64_t id;
  ProgramRow program;
  RowRanges declared; // By the table `program`.
  Row row;
  sqlite3_stmt *rows;
  int64_t rows_read; // Of the current kind.
  Ids lists[ROW_MAX_CELLS];
} Scan;

// Appends the ids of all programs, in order. The caller frees the items.
void scan_programs(Store *store, Ids *programs);

// A store has one scan at a time. A failure is left in the store. Always call scan_finish().
bool scan_start(Scan *scan, Store *store, int64_t program);
// Puts the next row in scan->row. Returns false at the end and on failure.
bool scan_next(Scan *scan);
// The same, for a row that also passes row_check().
bool scan_next_checked(Scan *scan, RowRanges *ranges);
void scan_finish(Scan *scan);

#endif
