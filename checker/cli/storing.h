// What the subcommands that work on a whole database share.
#ifndef WARRANT_STORING_H
#define WARRANT_STORING_H

#include "certs/store.h"

// Closes the store, which may be NULL, and prints and frees `error`. Returns the exit status.
int storing_finish(Store *store, bool succeeded, Text *error);

#endif
