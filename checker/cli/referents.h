// Finds the programs, steps and calculi that a command line names in a database.
#ifndef WARRANT_REFERENTS_H
#define WARRANT_REFERENTS_H

#include "checker/base/text.h"

#include <sqlite3.h>

// A program answers to its whole name, or to the end of it after a slash. "./" is ignored.
bool referents_answers_to(const char *name, const char *wanted);

// The value to bind to a parameter of a named query: a program's whole name, or else `value`.
// Returns NULL, with a message in `error`, if it should name one thing that is stored and does not.
const char *referents_resolve(sqlite3 *connection, const char *parameter, const char *value,
                              Text *error);

#endif
