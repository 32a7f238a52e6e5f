// The SQLite store of certificates (docs/certificates.md).
//
// A function that fails adds a message to `error` and leaves the database as it was.
#ifndef WARRANT_STORE_H
#define WARRANT_STORE_H

#include "checker/search/certificate.h"

#include <sqlite3.h>

typedef struct Store Store;
typedef enum { STORE_READ, STORE_WRITE } StoreMode;

// Returns NULL for a file that is not ours or is newer. With STORE_WRITE the file may be missing:
// it appears at the first write. With STORE_READ, "-" reads standard input into memory.
// A store must not be carried across fork().
Store *store_open(const char *path, StoreMode mode, Text *error);
void store_close(Store *store);
// The store owns the connection, which is for reading and lasts until the next write.
// A STORE_READ store sees the database as it was when opened.
sqlite3 *store_connection(Store *store);
// Makes the database exist, even if nothing is ever written to it.
bool store_create(Store *store, Text *error);

// Writes the claims and all that they reach in one transaction. It replaces the program stored
// from the same file or, if `path` is NULL, the one with the same name.
bool store_write(Store *store, const Certificate *certificate, const char *path, Text *error);

// A row of the table `audit_batch`.
typedef struct {
  const char *calculus;
  int64_t version, seed, first_program, programs, steps, undecided, counterexamples;
  const char *rules_reached; // A JSON array of names.
} AuditBatch;

// Replaces the batch with the same calculus, version, seed and first program.
bool store_write_audit_batch(Store *store, const AuditBatch *batch, Text *error);

// Writes every program as XML. The file appears whole or not at all; "-" is standard output.
bool store_export(Store *store, const char *path, Text *error);
// Adds the programs of an XML file, or of standard input for "-", in one transaction.
bool store_import(Store *store, const char *path, Text *error);
// Adds the programs of other databases in one transaction. Each input keeps its order; between
// inputs, the program with the smaller name goes first.
bool store_merge(Store *store, const char *const *paths, size_t count, Text *error);

// A program read back. Its step N in memory has the id first_step + N - 1 in the database.
typedef struct {
  Rules *rules;
  Source *source;
  Certificate certificate;
  int64_t first_step;
} StoredProgram;

// `program` is an id in the table `program`. Terms are checked to be well-sorted, and steps to cite
// earlier steps, but nothing is verified. The caller frees the result with stored_program_free().
StoredProgram *store_read(Store *store, int64_t program, Text *error);
void stored_program_free(StoredProgram *stored);

// The readable text that store_write() stores for a step; `names` come from names_add_all().
struct Names;
void store_step_text(Text *out, const Proof *proof, const struct Names *names, StepId step);

#endif
