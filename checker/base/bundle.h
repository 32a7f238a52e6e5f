// The rules, SQL, corpus and proof browser that the build puts inside the program.
#ifndef WARRANT_BUNDLE_H
#define WARRANT_BUNDLE_H

// Pairs of a path, such as "schema/rules/deep.rules", and its text, sorted; then a pair of NULLs.
extern const char *const bundled_files[][2];

// Returns NULL if there is no such file.
const char *bundle_find(const char *path);

#endif
