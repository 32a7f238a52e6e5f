// Runs SQL on a store's connection, and puts its failures into words.
#include "certs/database.h"

#include <string.h>

bool database_fail(Store *store, const char *format, ...) {
  if (!database_ok(store)) return false;
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&store->problem, format, arguments);
  va_end(arguments);
  return false;
}

bool database_fail_with_code(Store *store, int code) {
  sqlite3 *connection = store->connection;
  const char *message = connection ? sqlite3_errmsg(connection) : sqlite3_errstr(code);
  int cause = connection ? sqlite3_system_errno(connection) : 0;
  switch (code & 0xff) {
  case SQLITE_NOMEM: return database_fail(store, "out of memory");
  case SQLITE_FULL: return database_fail(store, "cannot write: the disk is full");
  case SQLITE_BUSY: return database_fail(store, "another process keeps the database locked");
  case SQLITE_ERROR:
  case SQLITE_NOTADB:
  case SQLITE_CORRUPT: return database_fail(store, "the database is damaged: %s", message);
  case SQLITE_IOERR:
  case SQLITE_CANTOPEN:
    if (cause) return database_fail(store, "%s: %s", message, strerror(cause));
    break;
  default: break;
  }
  return database_fail(store, "%s", message);
}

bool database_complain(Text *error, const char *name, const char *problem) {
  text_add_visible(error, name);
  text_add(error, ": ");
  text_add_visible(error, problem);
  return false;
}

bool database_report(Store *store, Text *error) {
  if (database_ok(store)) return true;
  database_complain(error, store->name, text_string(&store->problem));
  text_free(&store->problem);
  return false;
}

static sqlite3_stmt *prepare(Store *store, const char *sql) {
  for (size_t i = 0; i < store->prepared.count; i++)
    if (store->prepared.items[i].sql == sql) return store->prepared.items[i].statement;
  sqlite3_stmt *statement = NULL;
  int code = sqlite3_prepare_v2(store->connection, sql, -1, &statement, NULL);
  if (code == SQLITE_OK)
    VECTOR_PUSH(store->prepared, (struct Prepared){sql, statement});
  else
    database_fail_with_code(store, code);
  return statement;
}

sqlite3_stmt *database_query(Store *store, const char *sql, const char *types, ...) {
  sqlite3_stmt *statement = database_ok(store) ? prepare(store, sql) : NULL;
  if (!statement) return NULL;
  sqlite3_reset(statement);
  va_list arguments;
  va_start(arguments, types);
  for (int i = 0; types[i]; i++) {
    int code = types[i] == 'i'
                   ? sqlite3_bind_int64(statement, i + 1, va_arg(arguments, int64_t))
                   : sqlite3_bind_text(statement, i + 1, va_arg(arguments, const char *), -1,
                                       SQLITE_STATIC);
    if (code != SQLITE_OK) database_fail_with_code(store, code);
  }
  va_end(arguments);
  return statement;
}

bool database_step(Store *store, sqlite3_stmt *statement) {
  if (!database_ok(store)) return false;
  int code = sqlite3_step(statement);
  if (code != SQLITE_ROW && code != SQLITE_DONE) database_fail_with_code(store, code);
  return code == SQLITE_ROW;
}

int64_t database_run(Store *store, sqlite3_stmt *statement) {
  int64_t first = database_step(store, statement) ? sqlite3_column_int64(statement, 0) : 0;
  sqlite3_reset(statement);
  return first;
}
