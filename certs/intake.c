// Adds programs that come from elsewhere.
//
// A program keeps its ids if they are above all that are in use, and otherwise moves to just above
// them. So programs in the order of their ids always have ascending terms and steps.
#include "certs/intake.h"

#include "certs/catalog.h"

// Ids that start higher are moved too, so that there is always room above them.
#define MAX_KEPT_ID (INT64_C(1) << 52)

bool intake_begin(Intake *intake, Store *store) {
  *intake = (Intake){.store = store};
  if (database_begin(store)) intake->first_new = catalog_next_program(store);
  return database_ok(store);
}

bool intake_end(Intake *intake, bool complete) {
  if (intake->feed) intake_end_program(intake);
  free(intake->origins.items);
  for (size_t i = 0; i < ROW_MAX_CELLS; i++) free(intake->lists[i].items);
  if (complete) return database_end(intake->store);
  database_abandon(intake->store);
  return false;
}

// Paths from other machines may agree by chance, so only the same source makes the same program.
static void remove_same_program(Intake *intake, size_t origin) {
  static const char find[] = "SELECT id, path FROM program WHERE (name = ? OR path = ?) "
                             "AND source = ? AND calculus = ? ORDER BY id";
  const ProgramRow *program = &intake->program;
  sqlite3_stmt *rows = database_query(intake->store, find, "ttti", program->name, program->path,
                                      program->source, intake->calculus);
  while (database_step(intake->store, rows)) {
    int64_t id = sqlite3_column_int64(rows, 0);
    if (id >= intake->first_new && intake->origins.items[id - intake->first_new] == origin)
      continue;
    const char *path = (const char *)sqlite3_column_text(rows, 1);
    if (path) intake->inherited_path = memory_copy_string(path);
    sqlite3_reset(rows);
    catalog_remove(intake->store, id, intake->calculus);
    break;
  }
}

static int64_t newest_program(const Intake *intake) {
  return intake->first_new + (int64_t)intake->origins.count - 1;
}

void intake_begin_program(Intake *intake, const ProgramRow *program, size_t origin) {
  static const char free_path[] = "UPDATE program SET path = NULL WHERE path = ?";
  Store *store = intake->store;
  intake->program = *program;
  intake->calculus = catalog_calculus(store, program, NULL);
  remove_same_program(intake, origin);
  if (program->path)
    database_run(store, database_query(store, free_path, "t", program->path));
  else
    intake->program.path = intake->inherited_path;
  VECTOR_PUSH(intake->origins, origin);
  intake->ranges = catalog_next_ranges(store);
  intake->feed = feed_start(store, newest_program(intake));
}

bool intake_row(Intake *intake, const Row *row) {
  RowKind kind = row->kind;
  if (kind != ROW_CLAIM && intake->ranges.count[kind]++ == 0) {
    int64_t id = row->cells[CELL_ID].number, *first = &intake->ranges.first[kind];
    if (id > *first && id <= MAX_KEPT_ID) *first = id;
    intake->shifts[kind] = *first - id;
  }
  Row moved = *row;
  for (size_t i = 0; i < row_formats[kind].column_count; i++) {
    const Column *column = &row_formats[kind].columns[i];
    int64_t shift = intake->shifts[column->refers_to];
    Cell *cell = &moved.cells[i];
    if (column->type == COLUMN_ID) cell->number += shift;
    if (column->type != COLUMN_IDS || !shift) continue;
    Ids *list = &intake->lists[i];
    list->count = 0;
    for (size_t j = 0; j < cell->length; j++) VECTOR_PUSH(*list, cell->ids[j] + shift);
    cell->ids = list->items;
  }
  return feed_add(intake->feed, &moved);
}

bool intake_end_program(Intake *intake) {
  feed_finish(intake->feed);
  intake->feed = NULL;
  catalog_add(intake->store, newest_program(intake), &intake->program, intake->calculus,
              &intake->ranges);
  free(intake->inherited_path);
  intake->inherited_path = NULL;
  return database_ok(intake->store);
}
