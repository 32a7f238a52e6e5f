// The end of a subcommand that works on a whole database.
#include "checker/cli/storing.h"

#include "checker/cli/cli.h"

#include <stdio.h>

int storing_finish(Store *store, bool succeeded, Text *error) {
  if (error->length && error->bytes[error->length - 1] == '\n')
    text_truncate(error, error->length - 1);
  if (!succeeded) fprintf(stderr, "warrant: %s\n", text_string(error));
  text_free(error);
  store_close(store);
  return succeeded ? EXIT_WELL : EXIT_TROUBLE;
}
