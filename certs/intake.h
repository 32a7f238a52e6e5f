// Adds programs that come from XML or from other databases, moving their ids where it must.
#ifndef WARRANT_INTAKE_H
#define WARRANT_INTAKE_H

#include "certs/feed.h"

typedef struct {
  Store *store;
  int64_t first_new;      // The id of the first program added.
  VECTOR(size_t) origins; // For each program added, the input that it came from.
  // The program that is being added.
  ProgramRow program;
  char *inherited_path;
  int64_t calculus;
  RowRanges ranges;
  int64_t shifts[ROW_KIND_COUNT];
  Ids lists[ROW_MAX_CELLS];
  Feed *feed;
} Intake;

// All programs go in one transaction. Failures are left in the store. Always call intake_end().
bool intake_begin(Intake *intake, Store *store);
// Commits if `complete` and nothing failed. Returns whether it did.
bool intake_end(Intake *intake, bool complete);

// Replaces the same program, unless that came from the same input. `origin` numbers the inputs.
// The strings must last until intake_end_program().
void intake_begin_program(Intake *intake, const ProgramRow *program, size_t origin);
// The row must have passed row_check(). Returns false once the store has failed.
bool intake_row(Intake *intake, const Row *row);
bool intake_end_program(Intake *intake);

#endif
