// The list of a database's programs and calculi. All but the paths need an open transaction.
#ifndef WARRANT_CATALOG_H
#define WARRANT_CATALOG_H

#include "certs/database.h"
#include "certs/row.h"

// The way from the database's folder to a file, as `program.path` has it. Returns NULL if the
// file's folder is missing. The caller frees the result.
char *catalog_path(const Store *store, const char *file);

// Finds or adds the program's calculus. If `rules` is NULL they are loaded as needed.
int64_t catalog_calculus(Store *store, const ProgramRow *program, const Rules *rules);
// The lowest id above every program's.
int64_t catalog_next_program(Store *store);
// For terms and steps, the lowest ids above all that are in use; and counts of 0.
RowRanges catalog_next_ranges(Store *store);
// Removes a program, and its calculus if that is not `kept` and nothing else uses it.
void catalog_remove(Store *store, int64_t program, int64_t kept);
void catalog_add(Store *store, int64_t id, const ProgramRow *program, int64_t calculus,
                 const RowRanges *ranges);
void catalog_add_audit_batch(Store *store, const AuditBatch *batch);

// The rules that a stored program names. Returns NULL with a message in `error`.
Rules *catalog_load_rules(const ProgramRow *program, Text *error);

#endif
