// One batch of a random audit: it evolves programs from the seeds, and audits each.
//
// A batch depends on nothing but the rules, the seeds, the options and its own number. So a run
// gives the same result on any number of cores or machines.
#ifndef WARRANT_BATCH_H
#define WARRANT_BATCH_H

#include "checker/audit/seeds.h"

typedef struct {
  TrialSetting setting;
  const Seeds *seeds;
  uint64_t programs; // In the whole run.
  uint64_t seed;
  bool keep_going;
  bool keeps_first;    // Each batch keeps its first program.
  bool is_one_batch;   // The first batch has all the programs.
  uint64_t keep_every; // If not 0, each program whose number is a multiple is kept.
  double deadline;     // If not 0: stop at this reading of batch_cpu_seconds().
} Hunt;

typedef struct {
  uint64_t candidates, programs, steps, undecided, cut_off, errors, stuck, unpreserved;
  uint64_t inherited; // Counterexamples that the baseline has too.
  uint64_t only_here; // Well-formed programs that the baseline rejects.
} Tally;

typedef enum { KEPT_SAMPLE, KEPT_UNDECIDED, KEPT_COUNTEREXAMPLE, KEPT_SEED } KeptReason;

// A program to hand back, as source text.
typedef struct {
  KeptReason reason;
  uint64_t number; // From 1, in the whole run.
  size_t nodes, nodes_at_first;
  char *syntax, *text;
} Kept;

typedef struct {
  Tally tally;
  bool ran_dry;         // It gave up looking for well-formed programs.
  VECTOR(bool) reached; // By rule.
  VECTOR(uint64_t) fingerprints;
  VECTOR(Kept) kept;
} Batch;

// How many programs come before this batch, in a run that is long enough.
uint64_t batch_start(uint64_t number);
// How many batches a run of so many programs has.
uint64_t batch_count(uint64_t programs);
// The caller frees the batch.
void batch_run(Batch *batch, const Hunt *hunt, uint64_t number);
void batch_free(Batch *batch);
// Counts the run of a well-formed program, but not its flaw.
void batch_count_run(Tally *tally, const Run *run);
void batch_add_tally(Tally *sum, const Tally *tally);
double batch_cpu_seconds(void);

// A batch as bytes, to pass between processes of this program. The caller frees what is unpacked.
void batch_pack(Text *out, const Batch *batch);
void batch_unpack(Batch *batch, const char *bytes);

#endif
