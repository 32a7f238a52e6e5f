// Finds a file among those built into the program.
#include "checker/base/bundle.h"

#include <string.h>

const char *bundle_find(const char *path) {
  for (size_t i = 0; bundled_files[i][0]; i++)
    if (!strcmp(bundled_files[i][0], path)) return bundled_files[i][1];
  return NULL;
}
