// Joins databases.
//
// Each input is read in its own order, and the waiting program with the smallest name goes next.
// The shards of a run whose names sort in the order of writing thus get the ids of the whole run.
#include "certs/catalog.h"
#include "certs/intake.h"
#include "certs/scan.h"

#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>

typedef struct {
  Store *store;
  Ids programs;
  size_t next;
  Scan scan; // Of the next program, while `is_waiting`.
  bool is_waiting;
} Input;

static void advance(Input *input) {
  if (input->is_waiting) scan_finish(&input->scan);
  input->is_waiting = input->next < input->programs.count;
  if (input->is_waiting)
    scan_start(&input->scan, input->store, input->programs.items[input->next++]);
}

// With no intake, only checks the rows.
static void copy_rows(Input *input, Intake *intake) {
  RowRanges ranges = {0};
  while (scan_next_checked(&input->scan, &ranges))
    if (intake && !intake_row(intake, &input->scan.row)) break;
}

// The same file's path, seen from the other database; NULL if it has none.
static char *moved_path(const Store *from, const Store *to, const char *path) {
  if (!path) return NULL;
  char *folder = draft_folder(from->path);
  Text file = {0};
  text_format(&file, "%s%s", folder, path);
  char *moved = catalog_path(to, text_string(&file));
  text_free(&file);
  free(folder);
  return moved;
}

static bool copy_program(Input *input, size_t origin, Intake *intake) {
  ProgramRow program = input->scan.program;
  char *path = moved_path(input->store, intake->store, program.path);
  program.path = path;
  intake_begin_program(intake, &program, origin);
  copy_rows(input, intake);
  bool added = intake_end_program(intake);
  free(path);
  advance(input);
  return added && database_ok(input->store);
}

static bool copy_audit_batches(Store *from, Store *to) {
  static const char select[] = "SELECT calculus, version, seed, first_program, programs, steps, "
                               "undecided, counterexamples, rules_reached FROM audit_batch";
  sqlite3_stmt *rows = database_query(from, select, "");
  while (database_step(from, rows)) {
    AuditBatch batch = {.calculus = (const char *)sqlite3_column_text(rows, 0),
                        .version = sqlite3_column_int64(rows, 1),
                        .seed = sqlite3_column_int64(rows, 2),
                        .first_program = sqlite3_column_int64(rows, 3),
                        .programs = sqlite3_column_int64(rows, 4),
                        .steps = sqlite3_column_int64(rows, 5),
                        .undecided = sqlite3_column_int64(rows, 6),
                        .counterexamples = sqlite3_column_int64(rows, 7),
                        .rules_reached = (const char *)sqlite3_column_text(rows, 8)};
    catalog_add_audit_batch(to, &batch);
  }
  return database_ok(from);
}

static bool copy_all(Input *inputs, size_t count, Intake *intake) {
  for (size_t i = 0; i < count; i++) {
    inputs[i].next = 0;
    advance(&inputs[i]);
    if (!copy_audit_batches(inputs[i].store, intake->store)) return false;
  }
  for (;;) {
    Input *first = NULL;
    for (Input *input = inputs; input < inputs + count; input++)
      if (input->is_waiting &&
          (!first || strcmp(input->scan.program.name, first->scan.program.name) < 0))
        first = input;
    if (!first) return true;
    if (!copy_program(first, (size_t)(first - inputs), intake)) return false;
  }
}

static bool is_same_file(const char *left, const char *right) {
  struct stat one, other;
  return stat(left, &one) == 0 && stat(right, &other) == 0 && one.st_dev == other.st_dev &&
         one.st_ino == other.st_ino;
}

// Reads the input through if the target exists, so that a bad one leaves it untouched to the byte.
static bool open_input(Input *input, const char *path, const Store *target, Text *error) {
  input->store = store_open(path, STORE_READ, error);
  if (!input->store) return false;
  scan_programs(input->store, &input->programs);
  if (target->exists)
    for (advance(input); input->is_waiting && database_ok(input->store); advance(input))
      copy_rows(input, NULL);
  return database_ok(input->store);
}

// Every input stays open, and an array of jobs may have made thousands.
static void allow_many_files(void) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

bool store_merge(Store *store, const char *const *paths, size_t count, Text *error) {
  allow_many_files();
  Input *inputs = memory_zeroed(count + 1, sizeof *inputs);
  size_t opened = 0;
  bool ok = true;
  // The target has its own programs already, as after `merge --db all.db *.db` a second time.
  for (size_t i = 0; ok && i < count; i++)
    if (!is_same_file(paths[i], store->path))
      ok = open_input(&inputs[opened++], paths[i], store, error);
  if (ok) {
    Intake intake;
    ok = intake_begin(&intake, store) && copy_all(inputs, opened, &intake);
    ok = intake_end(&intake, ok);
  }
  bool explained = !database_report(store, error);
  for (Input *input = inputs; input < inputs + opened; input++) {
    if (input->is_waiting) scan_finish(&input->scan);
    if (input->store && !explained) explained = !database_report(input->store, error);
    store_close(input->store);
    free(input->programs.items);
  }
  free(inputs);
  return ok;
}
