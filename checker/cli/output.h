// Where `show` and `rules` write, and in which format.
#ifndef WARRANT_OUTPUT_H
#define WARRANT_OUTPUT_H

#include "certs/draft.h"
#include "checker/cli/cli.h"
#include "checker/show/formats.h"

typedef struct {
  const char *path;
  Draft draft;
  FILE *file;
} Output;

// The format with that name or, if it is NULL, the one that the path's extension suggests.
const Format *output_format(const Command *command, const char *name, const char *path);
// "-" is standard output. It is an error to write over `input`, which may be NULL.
bool output_open(Output *output, const char *path, const char *input, Text *error);
// The file appears whole if `keep` is true, and else not at all. Returns whether it was kept.
bool output_close(Output *output, bool keep, Text *error);

#endif
