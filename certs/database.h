// The inside of a store: its connection, statements and transactions.
//
// Failure is sticky. After the first one every call here does nothing, until database_report().
#ifndef WARRANT_DATABASE_H
#define WARRANT_DATABASE_H

#include "certs/draft.h"
#include "certs/store.h"

enum { STORE_FORMAT = 1 };

struct Store {
  char *name; // As the user wrote it.
  char *path; // Resolved.
  StoreMode mode;
  sqlite3 *connection; // NULL until needed.
  bool exists;         // Otherwise the connection is to the draft, or to an empty stand-in.
  bool logging;        // This connection has turned on the write-ahead log.
  bool has_feed;       // The connection has the virtual table of feed.c.
  Draft draft;
  Text image; // The whole database, if it came from standard input.
  VECTOR(struct Prepared {
    const char *sql;
    sqlite3_stmt *statement;
  })
  prepared;
  Text problem;
};

static inline bool database_ok(const Store *store) { return store->problem.length == 0; }
// These two record a failure, unless there is one already, and return false.
bool database_fail(Store *store, const char *format, ...) PRINTF_LIKE(2, 3);
bool database_fail_with_code(Store *store, int code);
// Moves the failure, if any, to `error`. Returns whether there was none.
bool database_report(Store *store, Text *error);
// Adds "name: problem" to `error`, safe to print, and returns false.
bool database_complain(Text *error, const char *name, const char *problem);

// Returns the statement for a string constant, which the store keeps, ready to step. `types` has a
// letter for each argument: 'i' for an int64_t, 't' for a string or NULL, which is not copied.
sqlite3_stmt *database_query(Store *store, const char *sql, const char *types, ...);
// Returns whether there is a row. The statement may be NULL.
bool database_step(Store *store, sqlite3_stmt *statement);
// Runs the statement and returns its first cell, or 0 if it has no row.
int64_t database_run(Store *store, sqlite3_stmt *statement);

// Waits for other writers.
bool database_begin(Store *store);
// Commits, or rolls back if anything failed. Returns whether it committed.
bool database_end(Store *store);
// Rolls back, even if nothing failed.
void database_abandon(Store *store);

#endif
