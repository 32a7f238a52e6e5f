// Reads a certificate from a SQLite database, without running anything that the file defines.
#include "verifier.h"

#include <sqlite3.h>

enum { APPLICATION_ID = 0x57524e54, WAIT_MS = 60000 };

static sqlite3 *database;
static Row row;

static void check(int code) {
  if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) return;
  spend(0);
  EXPECT(code != SQLITE_NOTADB, "not a certificate: it is neither SQLite nor XML");
  EXPECT(sqlite3_extended_errcode(database) != SQLITE_READONLY_ROLLBACK,
         "another program left a write unfinished: open the file with sqlite3 to roll it back");
  bool malformed = code == SQLITE_ERROR || code == SQLITE_CORRUPT;
  fail(malformed ? INVALID : TROUBLE, "%s", sqlite3_errmsg(database));
}

static sqlite3_stmt *prepare(const char *sql) {
  sqlite3_stmt *query;
  check(sqlite3_prepare_v2(database, sql, -1, &query, NULL));
  return query;
}

static bool next(sqlite3_stmt *query) {
  int code = sqlite3_step(query);
  check(code);
  return code == SQLITE_ROW;
}

// The column's value, or NULL if it is NULL and may be.
static sqlite3_value *column(sqlite3_stmt *query, int i, int type, bool optional) {
  sqlite3_value *value = sqlite3_column_value(query, i);
  int has = sqlite3_value_type(value);
  REQUIRE(has == type || (optional && has == SQLITE_NULL), "the column `%s` must hold %s",
          sqlite3_column_name(query, i), type == SQLITE_TEXT ? "text" : "an integer");
  return has == type ? value : NULL;
}

static int64_t integer(sqlite3_stmt *query, int i) {
  return sqlite3_value_int64(column(query, i, SQLITE_INTEGER, false));
}

static Text text(sqlite3_stmt *query, int i, bool optional) {
  sqlite3_value *value = column(query, i, SQLITE_TEXT, optional);
  const char *bytes = value ? (const char *)sqlite3_value_text(value) : NULL;
  EXPECT(bytes || !value, "out of memory");
  return (Text){bytes, value ? (size_t)sqlite3_value_bytes(value) : 0};
}

static void ids(sqlite3_stmt *query, int i, Numbers *into) {
  Text list = text(query, i, false);
  REQUIRE(list.size >= 2 && list.at[0] == '[' && list.at[list.size - 1] == ']',
          "the column `%s` must hold a JSON array", sqlite3_column_name(query, i));
  program_parse_ids(into, (Text){list.at + 1, list.size - 2}, ',');
}

static int64_t single_integer(const char *sql) {
  sqlite3_stmt *query = prepare(sql);
  return next(query) ? sqlite3_column_int64(query, 0) : 0;
}

// Delivers a program's rows. Every query has the same columns, in the order of Row.
static int64_t read_rows(sqlite3_stmt *query, const char *noun, void deliver(const Row *),
                         int64_t program, int64_t first, int64_t count) {
  int64_t read = 0, end = 0;
  REQUIRE(count >= 0 && !__builtin_add_overflow(first, count - 1, &end), "a range of ids is wrong");
  sqlite3_reset(query);
  sqlite3_bind_int64(query, 1, first);
  sqlite3_bind_int64(query, 2, end);
  for (; next(query); read++) {
    place.row = place.rule = NULL;
    place.id = row.id = integer(query, 0), place.row = noun;
    REQUIRE(integer(query, 1) == program, "it belongs to another program");
    sqlite3_value *number = column(query, 2, SQLITE_INTEGER, deliver != program_step);
    row.has_number = number, row.number = number ? sqlite3_value_int64(number) : 0;
    row.name = text(query, 3, false);
    row.text = text(query, 4, true);
    ids(query, 5, &row.terms);
    if (deliver == program_step) ids(query, 6, &row.premises);
    deliver(&row);
  }
  place.row = place.rule = NULL;
  REQUIRE(deliver == program_claim || read == count, "a %s is missing", noun);
  return read;
}

// Charges SQLite's own work, which a table without its key could make quadratic.
static int out_of_work(void *unused) {
  (void)unused;
  return (work_left -= 1000) < 0;
}

static void open_safely(const char *path) {
  static Buffer name; // A name that starts with "file:" would be read as a URI.
  name.count = 0;
  append(&name, "./", *path == '/' ? 0 : 2);
  append(&name, path, strlen(path));
  check(sqlite3_open_v2(name.at, &database, SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, NULL));
  check(sqlite3_db_config(database, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL));
  check(sqlite3_db_config(database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL));
  check(sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL));
  check(sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL));
  check(sqlite3_db_config(database, SQLITE_DBCONFIG_DQS_DML, 0, NULL));
  check(sqlite3_drop_modules(database, NULL));
  check(sqlite3_busy_timeout(database, WAIT_MS));
  sqlite3_progress_handler(database, 10000, out_of_work, NULL);
  check(sqlite3_exec(database, "PRAGMA cell_size_check = ON; BEGIN", NULL, NULL, NULL));
  EXPECT(single_integer("PRAGMA application_id") == APPLICATION_ID, "not a Warrant database");
  program_format(single_integer("PRAGMA user_version"));
}

static void check_table(const char *table) {
  char sql[64];
  REQUIRE(
      !sqlite3_table_column_metadata(database, "main", table, NULL, NULL, NULL, NULL, NULL, NULL),
      "`%s` is missing, or is not a table", table);
  snprintf(sql, sizeof sql, "PRAGMA table_xinfo(%s)", table);
  for (sqlite3_stmt *columns = prepare(sql); next(columns);)
    REQUIRE(!sqlite3_column_int(columns, 6), "the table `%s` has a computed column", table);
}

void sqlite_read(const char *path) {

  open_safely(path);
  single_integer("SELECT count(*) FROM sqlite_master"); // Reports a damaged file as that.
  check_table("calculus"), check_table("program"), check_table("term"), check_table("step"),
      check_table("claim");
  sqlite3_stmt *programs = prepare(
      "SELECT p.id, p.name, c.name AS calculus, c.version, first_term, term_count, first_step, "
      "step_count FROM program p LEFT JOIN calculus c ON c.id = p.calculus ORDER BY p.id");
  sqlite3_stmt *terms = prepare("SELECT id, program, number, kind, text, children FROM term "
                                "WHERE id BETWEEN ?1 AND ?2 ORDER BY id");
  sqlite3_stmt *steps = prepare("SELECT id, program, status, judgment, rule, terms, premises "
                                "FROM step WHERE id BETWEEN ?1 AND ?2 ORDER BY id");
  sqlite3_stmt *claims =
      prepare("SELECT line, program, root_step, judgment, verdict, terms FROM "
              "claim WHERE program BETWEEN ?1 AND ?2 ORDER BY program, position");
  int64_t rows = 0;
  for (; next(programs); place.program = NULL) {
    int64_t id = integer(programs, 0);
    Text calculus_name = text(programs, 2, false);
    program_begin(text(programs, 1, false), calculus_name, integer(programs, 3));
    rows += read_rows(terms, "term", program_term, id, integer(programs, 4), integer(programs, 5));
    rows += read_rows(steps, "step", program_step, id, integer(programs, 6), integer(programs, 7));
    rows += read_rows(claims, "claim at line", program_claim, id, id, 1);
  }
  REQUIRE(rows == single_integer("SELECT (SELECT count(*) FROM term) + (SELECT count(*) FROM step)"
                                 " + (SELECT count(*) FROM claim)"),
          "a term, a step or a claim belongs to no program");
}

void sqlite_close(void) {
  while (database && sqlite3_next_stmt(database, NULL))
    sqlite3_finalize(sqlite3_next_stmt(database, NULL));
  sqlite3_close(database);
  database = NULL;
}
