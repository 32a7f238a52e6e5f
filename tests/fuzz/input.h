// What the fuzz targets share.
#ifndef WARRANT_FUZZ_INPUT_H
#define WARRANT_FUZZ_INPUT_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline const char *input_target(void) {
  const char *target = getenv("WARRANT_FUZZ");
  if (!target) abort();
  return target;
}

// Writes the input to a file in the working folder, and returns its name.
static inline const char *input_file(const char *name, const uint8_t *data, size_t size) {
  FILE *file = fopen(name, "wb");
  if (!file || fwrite(data, 1, size, file) != size || fclose(file)) abort();
  return name;
}

#endif
