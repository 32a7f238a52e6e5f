// One batch of a random audit: it evolves programs from the seeds, and audits each.
//
// A candidate is a variation of a parent. If it is well-formed it is audited, and may become a
// parent itself: for a while in any case, and for good if its derivation had something new.
#include "checker/audit/batch.h"

#include "checker/audit/baseline.h"
#include "checker/audit/pool.h"
#include "checker/audit/shrink.h"
#include "checker/audit/spell.h"
#include "checker/audit/vary.h"

#include <string.h>
#include <time.h>

// Early batches are short, to share a small run between cores. Later ones have time to evolve.
enum { FIRST_SIZE = 250, BATCHES_OF_EACH_SIZE = 4, DOUBLINGS = 5 };
enum { MAX_DRY_CANDIDATES = 100000, MAX_SHRUNK = 2 };

typedef struct {
  Batch *batch;
  const Hunt *hunt;
  uint64_t start;
  Trial trial;
  Varier varier;
  Tree tree;
  Pool pool;
  Trees waiting;              // To be compared with the baseline.
  VECTOR(Pedigree) pedigrees; // Of those.
  Table fingerprints;

  uint32_t shrunk;
  bool is_over, kept_undecided;
} Evolution;

uint64_t batch_start(uint64_t number) {
  uint64_t start = 0, size = FIRST_SIZE;
  for (int i = 0; i < DOUBLINGS && number >= BATCHES_OF_EACH_SIZE; i++, size *= 2) {
    start += size * BATCHES_OF_EACH_SIZE;
    number -= BATCHES_OF_EACH_SIZE;
  }
  return start + size * number;
}

uint64_t batch_count(uint64_t programs) {
  uint64_t count = programs / (FIRST_SIZE << DOUBLINGS);
  while (batch_start(count) < programs) count++;
  return count;
}

double batch_cpu_seconds(void) { return (double)clock() / CLOCKS_PER_SEC; }

static void keep(Evolution *evolution, KeptReason reason, size_t nodes_at_first) {
  Text text = {0};
  const Frontend *frontend =
      spell_program(&text, &evolution->tree, &evolution->hunt->seeds->grammar);
  VECTOR_PUSH(
      evolution->batch->kept,
      ((Kept){reason, evolution->start + evolution->batch->tally.programs, evolution->tree.count,
              nodes_at_first, memory_copy_string(frontend->calculus), text_take(&text)}));
}

// The flaw of the program in `tree`, with nothing tabled from other programs.
static Flaw flaw_afresh(Evolution *evolution) {
  Trial trial;
  trial_open(&trial, &evolution->hunt->setting);
  Term program =
      tree_to_term(evolution->tree.items, &evolution->hunt->seeds->grammar, TREE_NO_REPAIR);
  Flaw flaw = trial_run(&trial, program, TREE_MAX_NODES) ? trial.run.flaw : FLAW_NONE;
  trial_close(&trial);
  return flaw;
}

static void handle_flaw(Evolution *evolution, KeptReason reason) {
  const Hunt *hunt = evolution->hunt;
  Tally *tally = &evolution->batch->tally;
  trial_pause(&evolution->trial);
  Flaw flaw = flaw_afresh(evolution);
  if (flaw == FLAW_NONE) {
    tally->undecided++;
  } else if (baseline_shares_flaw(&hunt->setting, &hunt->seeds->grammar, &evolution->tree)) {
    tally->inherited++;
  } else {
    size_t nodes = evolution->tree.count;
    if (evolution->shrunk++ < MAX_SHRUNK) {
      flaw = shrink_program(&evolution->tree, flaw, &hunt->seeds->grammar, &hunt->setting);
      keep(evolution, reason, nodes);
    }
    tally->stuck += flaw == FLAW_STUCK;
    tally->unpreserved += flaw == FLAW_UNPRESERVED;
    evolution->is_over = !hunt->keep_going;
  }
  trial_resume(&evolution->trial);
}

// Only one trial can be open, so the programs wait until this one has to pause anyway.
static void compare_with_baseline(Evolution *evolution) {
  Trees *waiting = &evolution->waiting;
  if (waiting->count == 0) return;
  bool *rejected = memory_zeroed(waiting->count, sizeof *rejected);
  baseline_rejects(&evolution->hunt->setting, &evolution->hunt->seeds->grammar, waiting->items,
                   waiting->count, rejected);
  for (size_t i = 0; i < waiting->count; i++) {
    evolution->batch->tally.only_here += rejected[i];
    if (rejected[i])
      pool_offer_suspect(&evolution->pool, &waiting->items[i], &evolution->pedigrees.items[i]);
    free(waiting->items[i].items);
  }
  waiting->count = evolution->pedigrees.count = 0;
  free(rejected);
}

static void tidy(Evolution *evolution) {
  trial_pause(&evolution->trial);
  compare_with_baseline(evolution);
  trial_resume(&evolution->trial);
}

static void offer(Evolution *evolution, size_t parent_size) {
  const Run *run = &evolution->trial.run;
  if (run->undecided > 0 || run->cut_off) return;
  pool_offer(&evolution->pool, &evolution->tree, &evolution->trial, parent_size);
  if (!evolution->hunt->setting.baseline) return;
  VECTOR_PUSH(evolution->waiting, tree_copy(&evolution->tree));
  VECTOR_PUSH(evolution->pedigrees,
              ((Pedigree){evolution->trial.rules, evolution->pool.picked_suspect}));
}

static void count_program(Evolution *evolution, uint64_t fingerprint) {
  const Run *run = &evolution->trial.run;
  Batch *batch = evolution->batch;
  VECTOR_PUSH(batch->fingerprints, fingerprint);
  batch_count_run(&batch->tally, run);
  uint64_t every = evolution->hunt->keep_every;
  if (run->flaw != FLAW_NONE) return;
  bool sampled = every && (evolution->start + batch->tally.programs) % every == 0;
  if (!sampled && run->undecided > 0 && !evolution->kept_undecided) {
    keep(evolution, KEPT_UNDECIDED, evolution->tree.count);
    evolution->kept_undecided = true;
  } else if (sampled || (evolution->hunt->keeps_first && batch->tally.programs == 1)) {
    keep(evolution, KEPT_SAMPLE, evolution->tree.count);
  }
}

// Returns whether the candidate counts as a program of the run.
static bool consider(Evolution *evolution, Term candidate, size_t size, KeptReason if_flawed) {
  Trial *trial = &evolution->trial;
  if (!candidate || trial_has_tried(trial, candidate)) return false;
  evolution->batch->tally.candidates++;
  if (!trial_run(trial, candidate, size) ||
      !tree_from_program(&evolution->tree, &evolution->hunt->seeds->grammar, candidate))
    return false;
  uint64_t fingerprint = tree_fingerprint(&evolution->tree);
  if (table_get(&evolution->fingerprints, fingerprint)) return false;
  table_put(&evolution->fingerprints, fingerprint, 1);
  trial_cover(trial);

  // A program that is a result from the start tests little, so few of them count.
  bool counts = trial->run.taken > 0 || trial->run.flaw || trial->run.undecided || trial->is_novel;
  if (counts) count_program(evolution, fingerprint);
  if (trial->run.flaw != FLAW_NONE)
    handle_flaw(evolution, if_flawed);
  else
    offer(evolution, size);
  return counts;
}

static void evolve(Evolution *evolution, uint64_t size) {
  const Hunt *hunt = evolution->hunt;
  Tally *tally = &evolution->batch->tally;
  size_t next_seed = evolution->start == 0 ? 0 : hunt->seeds->flawed.count;
  for (uint64_t dry = 0, round = 0; tally->programs < size && !evolution->is_over; round++) {
    if (hunt->deadline > 0 && round % 256 == 0 && batch_cpu_seconds() > hunt->deadline) return;
    if (trial_is_full(&evolution->trial)) tidy(evolution);
    if (next_seed < hunt->seeds->flawed.count) {
      const Tree *seed = &hunt->seeds->flawed.items[next_seed++];
      consider(evolution, tree_to_term(seed->items, &hunt->seeds->grammar, TREE_NO_REPAIR),
               seed->count, KEPT_SEED);
      continue;
    }
    const Tree *donor = pool_pick(&evolution->pool), *parent = pool_pick(&evolution->pool);
    Term candidate = parent ? vary_program(&evolution->varier, parent, donor ? donor : parent)
                            : vary_invent(&evolution->varier);
    size_t nodes = parent ? parent->count : 0;
    dry = consider(evolution, statement_prune(candidate), nodes, KEPT_COUNTEREXAMPLE) ? 0 : dry + 1;
    evolution->is_over |= evolution->batch->ran_dry = dry == MAX_DRY_CANDIDATES;
  }
}

void batch_run(Batch *batch, const Hunt *hunt, uint64_t number) {
  *batch = (Batch){0};
  Evolution evolution = {.batch = batch, .hunt = hunt, .start = batch_start(number)};
  evolution.varier.generator.grammar = &hunt->seeds->grammar;
  evolution.varier.generator.dice.state = dice_mix(dice_mix(0, hunt->seed), number);
  trial_open(&evolution.trial, &hunt->setting);
  evolution.trial.old_features = &hunt->seeds->features;
  pool_start(&evolution.pool, hunt->seeds, &evolution.varier.generator.dice);
  uint64_t end = hunt->is_one_batch ? hunt->programs : batch_start(number + 1);
  evolve(&evolution, (end < hunt->programs ? end : hunt->programs) - evolution.start);
  for (size_t i = 0; i < hunt->setting.property->rules->rules.count; i++)
    VECTOR_PUSH(batch->reached, evolution.trial.reached[i]);
  trial_close(&evolution.trial);
  compare_with_baseline(&evolution);
  free(evolution.waiting.items);
  free(evolution.pedigrees.items);
  vary_free(&evolution.varier);
  pool_free(&evolution.pool);
  table_free(&evolution.fingerprints);
  free(evolution.tree.items);
}

void batch_free(Batch *batch) {
  for (size_t i = 0; i < batch->kept.count; i++) {
    free(batch->kept.items[i].syntax);
    free(batch->kept.items[i].text);
  }
  free(batch->kept.items);
  free(batch->reached.items);
  free(batch->fingerprints.items);
}

void batch_count_run(Tally *tally, const Run *run) {
  tally->programs++;
  tally->steps += run->proved;
  tally->undecided += run->undecided;
  tally->cut_off += run->cut_off;
  tally->errors += run->ended_in_error;
}

void batch_add_tally(Tally *sum, const Tally *tally) {
  sum->candidates += tally->candidates;
  sum->programs += tally->programs;
  sum->steps += tally->steps;
  sum->undecided += tally->undecided;
  sum->cut_off += tally->cut_off;
  sum->errors += tally->errors;
  sum->only_here += tally->only_here;
  sum->inherited += tally->inherited;
  sum->stuck += tally->stuck;
  sum->unpreserved += tally->unpreserved;
}

static void pack(Text *out, const void *bytes, size_t size) {
  if (size > 0) text_add_bytes(out, bytes, size);
}

void batch_pack(Text *out, const Batch *batch) {
  pack(out, batch, sizeof *batch);
  pack(out, batch->reached.items, batch->reached.count * sizeof(bool));
  pack(out, batch->fingerprints.items, batch->fingerprints.count * sizeof(uint64_t));
  pack(out, batch->kept.items, batch->kept.count * sizeof(Kept));
  for (size_t i = 0; i < batch->kept.count; i++) {
    pack(out, batch->kept.items[i].syntax, strlen(batch->kept.items[i].syntax) + 1);
    pack(out, batch->kept.items[i].text, strlen(batch->kept.items[i].text) + 1);
  }
}

static void *unpack(const char **bytes, size_t size) {
  void *block = memcpy(memory_resize(NULL, size + 1, 1), *bytes, size);
  *bytes += size;
  return block;
}

void batch_unpack(Batch *batch, const char *bytes) {
  memcpy(batch, bytes, sizeof *batch);
  bytes += sizeof *batch;
  batch->reached.items = unpack(&bytes, batch->reached.count * sizeof(bool));
  batch->fingerprints.items = unpack(&bytes, batch->fingerprints.count * sizeof(uint64_t));
  batch->kept.items = unpack(&bytes, batch->kept.count * sizeof(Kept));
  for (size_t i = 0; i < batch->kept.count; i++) {
    batch->kept.items[i].syntax = unpack(&bytes, strlen(bytes) + 1);
    batch->kept.items[i].text = unpack(&bytes, strlen(bytes) + 1);
  }
}
