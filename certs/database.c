// Opens, creates and closes a database, so that no crash can lose or damage what it holds.
//
// A new database is written as a draft and renamed at its first commit. An existing one is written
// through a write-ahead log, because a rollback journal left by a crash would stop every read-only
// reader. The last writer folds the log in and turns it off, so a database at rest is one file
// that can be read on any medium. Turning the log on or off rewrites only the header, in one write.
#include "certs/database.h"

#include "checker/base/bundle.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { WAIT_MILLISECONDS = 10 * 60 * 1000, PAUSE_MILLISECONDS = 2, CLOSING_PAUSES = 2500 };
enum { HEADER_BYTES = 100, APPLICATION_ID_OFFSET = 68, JOURNAL_OFFSET = 18, LOGGING = 2 };

static bool execute(Store *store, const char *sql) {
  if (!database_ok(store)) return false;
  int code = sqlite3_exec(store->connection, sql, NULL, NULL, NULL);
  return code == SQLITE_OK || database_fail_with_code(store, code);
}

static bool fail_with_errno(Store *store, const char *action) {
  return database_fail(store, "cannot %s: %s", action, strerror(errno));
}

static bool connect_to(Store *store, const char *path, int flags, const char *file_system) {
  int code = sqlite3_open_v2(path, &store->connection, flags | SQLITE_OPEN_NOMUTEX, file_system);
  if (code != SQLITE_OK) return database_fail_with_code(store, code);
  sqlite3_busy_timeout(store->connection, WAIT_MILLISECONDS);
  sqlite3_db_config(store->connection, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
  sqlite3_db_config(store->connection, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
  return true;
}

static void finalize_statements(Store *store) {
  while (store->prepared.count) sqlite3_finalize(VECTOR_POP(store->prepared).statement);
}

static void disconnect(Store *store) {
  finalize_statements(store);
  sqlite3_close_v2(store->connection);
  store->connection = NULL;
  store->logging = store->has_feed = false;
}

// Reads the bytes itself, since a query could make SQLite recover a journal of someone else's file.
static bool check_header(Store *store) {
  sqlite3_file *file = NULL;
  char header[HEADER_BYTES] = {0};
  sqlite3_file_control(store->connection, "main", SQLITE_FCNTL_FILE_POINTER, &file);
  if (file && file->pMethods) file->pMethods->xRead(file, header, sizeof header, 0);
  if (memcmp(header, "<?xml", 5) == 0 || memcmp(header, "<certificate", 12) == 0)
    return database_fail(store, "not a Warrant database but XML, which `warrant import` reads");
  if (memcmp(header, "SQLite format 3", 16) != 0)
    return database_fail(store, "not a Warrant database, nor any SQLite file");
  if (memcmp(header + APPLICATION_ID_OFFSET, "WRNT", 4) != 0)
    return database_fail(store, "not a Warrant database, but another program's SQLite file");
  return true;
}

static bool check_schema(Store *store) {
  int64_t format = database_run(store, database_query(store, "PRAGMA user_version", ""));
  if (format != STORE_FORMAT)
    return database_fail(store, "format version %" PRId64 " is %s; this warrant reads version %d",
                         format, format > STORE_FORMAT ? "newer" : "unknown", STORE_FORMAT);
  const char *sql = "SELECT count(*) = 7 FROM sqlite_master WHERE type = 'table' AND rootpage > 0 "
                    "AND name IN ('calculus', 'rule', 'program', 'term', 'step', 'claim', "
                    "'audit_batch')";
  return database_run(store, database_query(store, sql, "")) ||
         database_fail(store, "the database is damaged: a table is missing");
}

// An empty file, as mktemp makes, counts as missing for a writer.
static bool is_missing(const Store *store) {
  struct stat status;
  if (stat(store->path, &status) != 0) return errno == ENOENT;
  return S_ISREG(status.st_mode) && status.st_size == 0;
}

static bool connect_existing(Store *store) {
  struct stat status;
  if (stat(store->path, &status) != 0) return fail_with_errno(store, "open the database");
  if (!S_ISREG(status.st_mode))
    return database_fail(store, "not a Warrant database, but a %s",
                         S_ISDIR(status.st_mode) ? "folder" : "pipe or a device");
  bool writes = store->mode == STORE_WRITE;
  store->exists = true;
  if (!connect_to(store, store->path, writes ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY, NULL))
    return false;
  return check_header(store) && (writes || execute(store, "BEGIN")) && check_schema(store);
}

static bool connect_standard_input(Store *store) {
  char buffer[BUFSIZ];
  for (size_t length; (length = fread(buffer, 1, sizeof buffer, stdin));)
    text_add_bytes(&store->image, buffer, length);
  if (ferror(stdin)) return fail_with_errno(store, "read the database");
  store->exists = true;
  if (!connect_to(store, ":memory:", SQLITE_OPEN_READWRITE, NULL)) return false;
  sqlite3_int64 size = (sqlite3_int64)store->image.length;
  int code = sqlite3_deserialize(store->connection, "main", (unsigned char *)store->image.bytes,
                                 size, size, SQLITE_DESERIALIZE_READONLY);
  if (code != SQLITE_OK) return database_fail_with_code(store, code);
  if (!check_header(store)) return false;
  if (store->image.bytes[JOURNAL_OFFSET] == LOGGING)
    return database_fail(store, "part of this database may be in its -wal file, so give its name");
  return execute(store, "BEGIN") && check_schema(store);
}

static bool create_schema(Store *store) {
  return execute(store, bundle_find("schema/tables.sql")) &&
         execute(store, bundle_find("schema/views.sql"));
}

static void check_writable(Store *store) {
  char *folder = draft_folder(store->path);
  if (access(folder, W_OK) != 0) fail_with_errno(store, "write in the database's folder");
  if (access(store->path, W_OK) != 0 && errno != ENOENT) fail_with_errno(store, "write");
  free(folder);
}

Store *store_open(const char *path, StoreMode mode, Text *error) {
  // Counting memory takes a lock at each allocation. This is refused, harmlessly, after first use.
  sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
  Store *store = memory_zeroed(1, sizeof *store);
  bool is_stream = strcmp(path, "-") == 0;
  store->name = memory_copy_string(is_stream && mode == STORE_READ ? "<stdin>" : path);
  store->mode = mode;
  store->path = is_stream ? memory_copy_string(path) : draft_resolve(path);
  if (is_stream && mode == STORE_READ) {
    connect_standard_input(store);
  } else if (is_stream) {
    database_fail(store, "a database cannot be written to standard output; name a file");
  } else if (!store->path) {
    fail_with_errno(store, "open the database");
  } else {
    if (mode == STORE_READ || !is_missing(store)) connect_existing(store);
    if (mode == STORE_WRITE) check_writable(store);
  }
  if (database_report(store, error)) return store;
  store_close(store);
  return NULL;
}

sqlite3 *store_connection(Store *store) {
  if (store->connection) return store->connection;
  if (!is_missing(store))
    connect_existing(store);
  else if (connect_to(store, ":memory:", SQLITE_OPEN_READWRITE, NULL))
    create_schema(store);
  return store->connection;
}

// Sets *is_log to whether a `PRAGMA journal_mode` answered "wal".
static int note_journal(void *is_log, int count, char **values, char **names) {
  (void)count, (void)names;
  *(bool *)is_log = values[0] && strcmp(values[0], "wal") == 0;
  return 0;
}

static bool start_logging(Store *store) {
  sqlite3 *connection = store->connection;
  bool is_log = false;
  int code = SQLITE_BUSY;
  // SQLite does not itself wait when two processes turn the log on at once.
  for (int waited = 0; code == SQLITE_BUSY && waited < WAIT_MILLISECONDS;
       waited += sqlite3_sleep(PAUSE_MILLISECONDS)) {
    sqlite3_busy_timeout(connection, 0);
    code = sqlite3_exec(connection,
                        "PRAGMA synchronous = NORMAL; PRAGMA schema_version; "
                        "PRAGMA journal_mode",
                        note_journal, &is_log, NULL);
    if (code == SQLITE_OK && !is_log)
      code = sqlite3_exec(connection, "PRAGMA journal_mode = MEMORY; PRAGMA journal_mode = WAL",
                          note_journal, &is_log, NULL);
    sqlite3_busy_timeout(connection, WAIT_MILLISECONDS);
    if (code != SQLITE_BUSY) break;
  }
  if (code != SQLITE_OK) return database_fail_with_code(store, code);
  store->logging = is_log;
  return (is_log || execute(store, "PRAGMA journal_mode = DELETE")) &&
         execute(store, "PRAGMA secure_delete = OFF");
}

// Writers close one at a time, or each of two could leave the log to the other.
static int wait_for_turn_to_close(const Store *store) {
  char *path = draft_folder(store->path);
  int folder = open(path, O_RDONLY | O_CLOEXEC);
  free(path);
  for (int i = 0; folder >= 0 && i < CLOSING_PAUSES; i++) {
    if (flock(folder, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) break;
    sqlite3_sleep(PAUSE_MILLISECONDS);
  }
  return folder;
}

static void stop_logging_and_disconnect(Store *store) {
  int turn = wait_for_turn_to_close(store);
  finalize_statements(store);
  sqlite3_busy_timeout(store->connection, 0);
  int code = sqlite3_wal_checkpoint(store->connection, "main");
  if (code == SQLITE_OK) {
    sqlite3_exec(store->connection, "PRAGMA journal_mode = MEMORY", NULL, NULL, NULL);
  } else if (code != SQLITE_BUSY) {
    Text warning = {0};
    database_fail_with_code(store, code);
    database_report(store, &warning);
    fprintf(stderr, "warrant: %s; keep its -wal file, which holds the newest programs\n",
            text_string(&warning));
    text_free(&warning);
  }
  disconnect(store);
  if (turn >= 0) close(turn);
}

void store_close(Store *store) {
  if (!store) return;
  if (store->logging)
    stop_logging_and_disconnect(store);
  else
    disconnect(store);
  free(store->prepared.items);
  text_free(&store->problem);
  text_free(&store->image);
  free(store->name);
  free(store->path);
  free(store);
}

bool database_begin(Store *store) {
  if (!store->exists) {
    disconnect(store);
    if (!draft_open(&store->draft, store->path))
      return fail_with_errno(store, "create the database");
    if (is_missing(store))
      return connect_to(store, store->draft.path, SQLITE_OPEN_READWRITE, "unix-none") &&
             execute(store, "PRAGMA page_size = 8192; PRAGMA journal_mode = MEMORY; "
                            "PRAGMA synchronous = OFF; PRAGMA secure_delete = OFF; BEGIN") &&
             create_schema(store);
    draft_discard(&store->draft); // Another writer was first.
  }
  if (!store->connection && !connect_existing(store)) {
    disconnect(store);
    return false;
  }
  return (store->logging || start_logging(store)) && execute(store, "BEGIN IMMEDIATE");
}

// SQLite would apply the log of a deleted database to the new one.
static void remove_stale_logs(const Store *store) {
  static const char *const suffixes[] = {"-wal", "-shm", "-journal"};
  for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
    Text path = {0};
    text_format(&path, "%s%s", store->path, suffixes[i]);
    unlink(text_string(&path));
    text_free(&path);
  }
}

static void reset_statements(Store *store) {
  for (size_t i = 0; i < store->prepared.count; i++)
    sqlite3_reset(store->prepared.items[i].statement);
}

// Disconnecting rolls back even when there is no memory left for a ROLLBACK.
void database_abandon(Store *store) {
  reset_statements(store);
  if (store->draft.path || !store->connection ||
      (!sqlite3_get_autocommit(store->connection) &&
       sqlite3_exec(store->connection, "ROLLBACK", NULL, NULL, NULL) != SQLITE_OK))
    disconnect(store);
  draft_discard(&store->draft);
}

bool database_end(Store *store) {
  reset_statements(store);
  if (!execute(store, "COMMIT")) {
    database_abandon(store);
    return false;
  }
  if (!store->draft.path) return true;
  disconnect(store);
  remove_stale_logs(store);
  store->exists = draft_publish(&store->draft);
  return store->exists || fail_with_errno(store, "create the database");
}

bool store_create(Store *store, Text *error) {
  if (store->exists) return true;
  database_begin(store);
  database_end(store);
  return database_report(store, error);
}
