// The four kinds of audit (docs/audit.md). Each prints its findings on standard output.
#ifndef WARRANT_AUDIT_H
#define WARRANT_AUDIT_H

#include "checker/audit/batch.h"
#include "checker/frontends/syntax.h"

enum { AUDIT_FILE_STEPS = 10000, AUDIT_RANDOM_STEPS = 60 };

typedef struct {
  const char *database; // NULL to store nothing.
  const char *folder;   // For the files that are written; NULL for the default.
  bool json;
  uint64_t budget, steps; // 0 for the defaults.
  // For random programs.
  SeedSources seeds;
  uint64_t programs, seed, jobs, keep_every;
  uint64_t shard, shards; // From 1; both 1 for a whole run.
  bool keep_going;
  bool keeps_firsts; // Store the first program of each batch, so that there is one to verify.
  const Property *baseline; // NULL unless the rules are a variant.
  const char *rules_option; // How to name these rules on a command line.
  // For mutants.
  const char *only_rule;
  uint64_t seconds;
} AuditOptions;

// Checks the program, audits its statements, and stores both as store_write() does for `path`.
// Adds to the tally, whose candidates are the statements of an audited form, and to `report`.
// Returns false, with a message in `error`, if the program could not be stored.
bool audit_program(Program *program, const Property *property, const AuditOptions *options,
                   const char *path, Tally *tally, Text *report, Text *error);
// The text of a claim that the audit made.
void audit_claim_text(Text *out, const Proof *proof, StepId root);

// These two return false, with a message in `error`, if a file could not be read or written.
bool audit_random(const Property *property, const AuditOptions *options, Tally *tally, Text *error);
bool audit_mutants(const Property *property, const AuditOptions *options, Text *error);

typedef enum { AUDIT_CONFIRMED, AUDIT_REFUTED, AUDIT_TROUBLE } DatabaseAudit;

// Runs the verifier, with at most one of the two names for rules, and then compares the stored
// source and readable text with the certified terms.
DatabaseAudit audit_database(const char *path, const char *calculus, const char *rules_path);

#endif
