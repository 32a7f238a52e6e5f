// Finds the programs, steps and calculi that a command line names in a database.
//
// A query about something that is not there has no rows, which would read as an answer.
#include "checker/cli/referents.h"

#include "checker/terms/symbol.h"

#include <string.h>

static const struct {
  const char *parameter, *noun, *candidates;
} kinds[] = {{"program", "program", "SELECT DISTINCT name FROM program"},
             {"first", "program", "SELECT DISTINCT name FROM program"},
             {"second", "program", "SELECT DISTINCT name FROM program"},
             {"calculus", "calculus", "SELECT DISTINCT name FROM calculus"},
             {"step", "step", "SELECT id FROM step WHERE id = ?1"}};

bool referents_answers_to(const char *name, const char *wanted) {
  while (!strncmp(wanted, "./", 2)) wanted += 2;
  size_t length = strlen(name), tail = strlen(wanted);
  return tail <= length && !strcmp(name + length - tail, wanted) &&
         (tail == length || name[length - tail - 1] == '/');
}

static const char *choose(sqlite3_stmt *rows, const char *noun, const char *value, Text *error) {
  Suggestion suggestion = {.misspelt = value};
  const char *found = NULL, *rival = NULL;
  int status;
  while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
    const char *text = (const char *)sqlite3_column_text(rows, 0);
    const char *name = symbol_text(symbol_from(text ? text : ""));
    if (!strcmp(name, value)) return name;
    if (referents_answers_to(name, value)) *(found ? &rival : &found) = name;
    suggestion_consider(&suggestion, strrchr(name, '/') ? strrchr(name, '/') + 1 : name);
  }
  if (status == SQLITE_DONE && found && !rival) return found;
  Text message = {0};
  if (status != SQLITE_DONE) {
    text_format(&message, "cannot read the database: %s", sqlite3_errstr(status));
  } else if (rival) {
    text_format(&message, "'%s' could be '%s' or '%s'", value, found, rival);
  } else {
    text_format(&message, "the database has no %s '%s'", noun, value);
    suggestion_add(&message, &suggestion);
  }
  text_add_visible(error, text_string(&message));
  text_free(&message);
  return NULL;
}

const char *referents_resolve(sqlite3 *connection, const char *parameter, const char *value,
                              Text *error) {
  for (size_t i = 0; i < COUNT_OF(kinds); i++) {
    if (strcmp(kinds[i].parameter, parameter) != 0) continue;
    sqlite3_stmt *rows = NULL;
    sqlite3_prepare_v2(connection, kinds[i].candidates, -1, &rows, NULL);
    if (sqlite3_bind_parameter_count(rows)) sqlite3_bind_text(rows, 1, value, -1, SQLITE_STATIC);
    const char *chosen = choose(rows, kinds[i].noun, value, error);
    sqlite3_finalize(rows);
    return chosen;
  }
  return value;
}
