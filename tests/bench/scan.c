// The baseline for verifying a database: fetches every cell of the columns that the verifier reads.
#include <sqlite3.h>
#include <stdio.h>

int main(int count, char **words) {
  static const char *const queries[] = {
      "SELECT id, program, kind, number, text, children FROM term",
      "SELECT id, program, status, rule, judgment, terms, premises FROM step"};
  sqlite3 *database = NULL;
  if (count != 2 ||
      sqlite3_open_v2(words[1], &database, SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, NULL))
    return 2;
  sqlite3_int64 total = 0;
  for (size_t i = 0; i < sizeof queries / sizeof *queries; i++) {
    sqlite3_stmt *rows = NULL;
    if (sqlite3_prepare_v2(database, queries[i], -1, &rows, NULL)) return 2;
    while (sqlite3_step(rows) == SQLITE_ROW)
      for (int column = 0; column < sqlite3_column_count(rows); column++)
        total += sqlite3_column_type(rows, column) == SQLITE_TEXT
                     ? *sqlite3_column_text(rows, column)
                     : sqlite3_column_int64(rows, column) & 1;
    sqlite3_finalize(rows);
  }
  printf("%lld\n", total);
  return sqlite3_close(database);
}
