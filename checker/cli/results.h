// Prints the rows of a SQL query as a table, CSV or JSON.
#ifndef WARRANT_RESULTS_H
#define WARRANT_RESULTS_H

#include <sqlite3.h>
#include <stdio.h>

typedef enum { RESULTS_TABLE, RESULTS_CSV, RESULTS_JSON } ResultsFormat;

// Runs the statement to its end and returns SQLite's last code, SQLITE_DONE if all went well.
// Line ends are the only control characters that it prints.
int results_print(FILE *out, sqlite3_stmt *statement, ResultsFormat format);

#endif
