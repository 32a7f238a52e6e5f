// Files that appear whole or not at all: written under a hidden name, then renamed.
#ifndef WARRANT_DRAFT_H
#define WARRANT_DRAFT_H

#include <stdbool.h>

// A process has at most one open draft, which is removed if it exits or is interrupted.
typedef struct {
  char *path; // NULL while the draft is not open.
  char *target;
  int descriptor;
} Draft;

// The absolute path with every symbolic link followed. The file need not exist, but its folder
// must. Returns NULL and sets errno on failure; the caller frees the result.
char *draft_resolve(const char *path);
// The folder of a resolved path. The caller frees it.
char *draft_folder(const char *resolved);

// Whether the regular file is a SQLite database, which no other output may replace.
bool draft_target_is_database(const char *path);

// Starts an empty draft of a resolved path, after waiting for any other process's draft of it.
// These two return false and set errno on failure.
bool draft_open(Draft *draft, const char *target);
// Puts the draft on the disk and in the target's place. Either way, the draft is closed.
bool draft_publish(Draft *draft);
// Does nothing if the draft is not open.
void draft_discard(Draft *draft);

#endif
