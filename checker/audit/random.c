// A random audit: runs its batches on all cores, and reports and stores what they find in order.
#include "certs/store.h"
#include "checker/audit/findings.h"
#include "checker/audit/workers.h"
#include "checker/frontends/frontend.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

// Past this many, programs are no longer told apart, to bound the memory of a long run.
enum { MAX_FINGERPRINTS = 1 << 24, MAX_REPORTS = 10, LINE_WIDTH = 100 };

typedef struct {
  Hunt hunt;
  const AuditOptions *options;
  const Rules *rules;
  Tally *tally;
  bool *reached;
  Table fingerprints, reported;
  VECTOR(Kept) held;
  uint64_t planned; // The programs of this shard.
  Text files, *error;
  bool failed, ran_dry, showed_undecided, shows_progress;
} Campaign;

static uint64_t batch_of_job(const AuditOptions *options, uint64_t job) {
  return job * options->shards + options->shard - 1;
}

static void run_job(void *context, uint64_t job, Text *result) {
  const Campaign *campaign = context;
  Batch batch;
  batch_run(&batch, &campaign->hunt, batch_of_job(campaign->options, job));
  batch_pack(result, &batch);
  batch_free(&batch);
}

static void show_progress(const Campaign *campaign, bool is_over) {
  if (!campaign->shows_progress) return;
  const Tally *tally = campaign->tally;
  fputs("\r\033[K", stderr);
  if (!is_over)
    fprintf(stderr, "%" PRIu64 " of %" PRIu64 " programs, %" PRIu64 " steps, %" PRIu64 " found",
            tally->programs, campaign->planned, tally->steps, tally->stuck + tally->unpreserved);
}

// Whether to print a program that was kept. Many counterexamples shrink to the same one.
static bool is_news(Campaign *campaign, const Kept *kept) {
  if (campaign->options->json) return false;

  uint64_t text = symbol_from(kept->text);
  if (table_get(&campaign->reported, text) || campaign->reported.count == MAX_REPORTS) return false;
  table_put(&campaign->reported, text, 1);
  return true;
}

static void print_kept(const Campaign *campaign, const Kept *kept, const char *path,
                       const Text *report) {
  Text out = {0};
  text_format(&out, "%sprogram %" PRIu64 "%s was shrunk from %zu nodes to %zu, and written to ",
              text_string(report), kept->number,
              kept->reason == KEPT_SEED ? ", one of the seeds," : "", kept->nodes_at_first,
              kept->nodes);
  text_add_visible(&out, path);
  text_format(&out, "\nto audit it again: warrant audit %s ", campaign->options->rules_option);
  text_add_visible(&out, path);
  printf("%s\n\n", text_string(&out));
  text_free(&out);
}

// The names sort in the order of the run, which is the order in which shards are merged.
static bool record_kept(Campaign *campaign, const Kept *kept) {
  const AuditOptions *options = campaign->options;
  bool is_counterexample = kept->reason >= KEPT_COUNTEREXAMPLE;
  if (kept->reason == KEPT_UNDECIDED) {
    if (!campaign->showed_undecided && !options->json)
      printf("program %" PRIu64 " is the first with an undecided step:\n%s\n", kept->number,
             kept->text);
    campaign->showed_undecided = true;
    return true;
  }
  Text name = {0}, text = {0}, path = {0}, report = {0};
  text_format(&name, "%s-seed%" PRIu64 "-%010" PRIu64 "%s", campaign->rules->name, options->seed,
              kept->number, frontend_named(kept->syntax)->extension);
  text_format(&text, "// %s the rules %s, version %" PRId64 ".\n%s",
              is_counterexample ? "A counterexample to the soundness of" : "A random program for",
              campaign->rules->name, campaign->rules->version, kept->text);
  AuditOptions again = *options;
  again.json = false;
  if (!again.steps) again.steps = AUDIT_RANDOM_STEPS;
  bool gets_file = is_counterexample || (options->folder && options->keep_every);
  bool written = !gets_file || findings_write(options->folder, text_string(&name),
                                              text_string(&text), &path, campaign->error);
  // It may have taken hours to find.
  if (!written && is_counterexample) fprintf(stderr, "%s\n", text_string(&text));
  bool recorded = written && findings_audit_kept(kept, text_string(&name), text_string(&text),
                                                 campaign->hunt.setting.property, &again,
                                                 &(Tally){0}, &report, campaign->error);
  if (recorded && is_counterexample) {
    if (campaign->files.length > 0) text_add(&campaign->files, ",");
    text_add_json(&campaign->files, text_string(&path));
    if (is_news(campaign, kept)) print_kept(campaign, kept, text_string(&path), &report);
  }
  text_free(&name);
  text_free(&text);
  text_free(&path);
  text_free(&report);
  return recorded;
}

// A run that stops at a counterexample stores only that, so samples that nobody asked for wait.
static bool record_or_hold(Campaign *campaign, Kept kept) {
  if (kept.reason != KEPT_SAMPLE || !campaign->hunt.keeps_first || campaign->hunt.keep_going)
    return record_kept(campaign, &kept);
  kept.syntax = memory_copy_string(kept.syntax);
  kept.text = memory_copy_string(kept.text);
  VECTOR_PUSH(campaign->held, kept);
  return true;
}

static void release_held(Campaign *campaign) {
  bool found = campaign->tally->stuck + campaign->tally->unpreserved > 0;
  for (size_t i = 0; i < campaign->held.count; i++) {
    Kept *kept = &campaign->held.items[i];
    if (!found && !campaign->failed) campaign->failed = !record_kept(campaign, kept);
    free(kept->syntax);
    free(kept->text);
  }
  free(campaign->held.items);
}

static void add_rules_json(Text *out, const Rules *rules, const bool *chosen) {
  size_t start = out->length;
  text_add(out, "[");
  for (size_t i = 0; i < rules->rules.count; i++) {
    if (!chosen[i]) continue;
    if (out->length > start + 1) text_add(out, ",");
    text_add_json(out, rules->rules.items[i]->name);
  }
  text_add(out, "]");
}

// With no batch, it only makes sure that there is a database.
static bool store_batch(const Campaign *campaign, const Batch *batch, uint64_t number) {
  if (!campaign->options->database) return true;
  Store *store = store_open(campaign->options->database, STORE_WRITE, campaign->error);
  bool stored = store && store_create(store, campaign->error);
  if (stored && batch) {
    const Tally *tally = &batch->tally;
    Text reached = {0};
    add_rules_json(&reached, campaign->rules, batch->reached.items);
    AuditBatch row = {.calculus = campaign->rules->name,
                      .version = campaign->rules->version,
                      .seed = (int64_t)campaign->options->seed,
                      .first_program = (int64_t)batch_start(number) + 1,
                      .programs = (int64_t)tally->programs,
                      .steps = (int64_t)tally->steps,
                      .undecided = (int64_t)tally->undecided,
                      .counterexamples = (int64_t)(tally->stuck + tally->unpreserved),
                      .rules_reached = text_string(&reached)};
    stored = store_write_audit_batch(store, &row, campaign->error);
    text_free(&reached);
  }
  store_close(store);
  return stored;
}

static bool collect_job(void *context, uint64_t job, const Text *result) {
  Campaign *campaign = context;
  Batch batch;
  batch_unpack(&batch, result->bytes);
  batch_add_tally(campaign->tally, &batch.tally);
  for (size_t i = 0; i < batch.reached.count; i++) campaign->reached[i] |= batch.reached.items[i];
  for (size_t i = 0; i < batch.fingerprints.count; i++)
    if (campaign->fingerprints.count < MAX_FINGERPRINTS)
      table_put(&campaign->fingerprints, batch.fingerprints.items[i], 1);
  show_progress(campaign, true);
  for (size_t i = 0; i < batch.kept.count && !campaign->failed; i++)
    campaign->failed = !record_or_hold(campaign, batch.kept.items[i]);
  campaign->failed =
      campaign->failed || !store_batch(campaign, &batch, batch_of_job(campaign->options, job));
  campaign->ran_dry = batch.ran_dry;
  batch_free(&batch);
  fflush(stdout);
  show_progress(campaign, false);
  bool found = campaign->tally->stuck + campaign->tally->unpreserved > 0;
  return !campaign->failed && !campaign->ran_dry && (campaign->hunt.keep_going || !found);
}

static void add_missed_rules(Text *out, const Rules *rules, const bool *missed, size_t possible) {
  size_t count = 0, line_start = out->length;
  for (size_t i = 0; i < rules->rules.count; i++) count += missed[i];
  text_format(out, "reached %zu of the %zu rules that the property can use", possible - count,
              possible);
  if (count > 0) text_add(out, "; never reached:");
  for (size_t i = 0; i < rules->rules.count; i++) {
    if (!missed[i]) continue;
    if (out->length - line_start > LINE_WIDTH - 20) {
      line_start = out->length;
      text_add(out, "\n ");
    }
    text_add(out, " ");
    text_add_visible(out, rules->rules.items[i]->name);
  }
  text_add(out, "\n");
}

static void add_generated(Text *out, const Campaign *campaign) {
  const Seeds *seeds = campaign->hunt.seeds;
  text_format(out, "%s, seed %" PRIu64 ": ", campaign->rules->name, campaign->options->seed);
  findings_add_count(out, campaign->tally->programs, "well-formed program");
  text_add(out, campaign->fingerprints.count == MAX_FINGERPRINTS ? " (at least " : " (");
  findings_add_count(out, campaign->fingerprints.count, "distinct one");
  text_add(out, ") among ");
  findings_add_count(out, campaign->tally->candidates, "candidate");
  text_add(out, ", from ");
  findings_add_count(out, seeds->accepted.count + seeds->rejected.count, "seed program");
  text_add(out, "\n");
  if (!campaign->options->baseline || campaign->tally->programs < campaign->planned) return;
  text_format(out, "its baseline %s rejects ", campaign->options->baseline->rules->name);
  findings_add_count(out, campaign->tally->only_here, "program");
  text_add(out, " that it accepts\n");
}

static void print_summary(const Campaign *campaign) {
  const Rules *rules = campaign->rules;
  bool *missed = property_reachable_rules(campaign->hunt.setting.property);
  size_t possible = 0;
  for (size_t i = 0; i < rules->rules.count; i++) {
    possible += missed[i];
    missed[i] &= !campaign->reached[i];
  }
  Text out = {0};
  if (campaign->options->json) {
    text_format(&out, "{\"calculus\":\"%s\",\"seed\":%" PRIu64 ",", rules->name,
                campaign->options->seed);
    findings_add_json_tally(&out, campaign->tally);
    text_format(
        &out,
        ",\"inherited\":%" PRIu64 ",\"distinct\":%zu,\"counterexamples\":[%s],\"never_reached\":",
        campaign->tally->inherited, campaign->fingerprints.count, text_string(&campaign->files));
    add_rules_json(&out, rules, missed);
    text_add(&out, "}\n");
  } else {
    add_generated(&out, campaign);
    // After an early stop, the rules that were missed say little.
    if (campaign->planned == 0)
      text_add(&out, "this shard is empty: the run has fewer batches than shards\n");
    else if (campaign->tally->programs == campaign->planned || campaign->ran_dry)
      add_missed_rules(&out, rules, missed, possible);
    findings_add_tally(&out, campaign->tally);
  }
  fputs(text_string(&out), stdout);
  text_free(&out);
  free(missed);
}

static void run_campaign(Campaign *campaign) {
  const AuditOptions *options = campaign->options;
  Workers workers = {0, options->jobs, campaign, run_job, collect_job};
  uint64_t batches = batch_count(options->programs);
  for (; batch_of_job(options, workers.count) < batches; workers.count++) {
    uint64_t number = batch_of_job(options, workers.count);
    uint64_t end = number + 1 < batches ? batch_start(number + 1) : options->programs;
    campaign->planned += end - batch_start(number);
  }
  show_progress(campaign, false);
  workers_run(&workers);
  release_held(campaign);
  show_progress(campaign, true);
  if (campaign->failed) return;
  print_summary(campaign);
  campaign->failed = campaign->ran_dry;
  if (campaign->ran_dry)
    text_add(campaign->error, "gave up early: no new well-formed programs that take a step could "
                              "be generated; name some files of examples to start from");
}

bool audit_random(const Property *property, const AuditOptions *options, Tally *tally,
                  Text *error) {
  Seeds seeds;
  Campaign campaign = {
      .hunt = {.setting = {property, options->budget,
                           options->steps ? options->steps : AUDIT_RANDOM_STEPS, options->baseline},
               .seeds = &seeds,
               .programs = options->programs,
               .seed = options->seed,
               .keep_going = options->keep_going,
               .keeps_first = options->keeps_firsts,
               .keep_every = options->keep_every},
      .options = options,
      .rules = property->rules,
      .tally = tally,
      .reached = memory_zeroed(property->rules->rules.count + 1, sizeof(bool)),
      .error = error,
      .shows_progress = isatty(STDERR_FILENO)};
  campaign.failed = !seeds_gather(&seeds, &campaign.hunt.setting, &options->seeds, error) ||
                    !store_batch(&campaign, NULL, 0);
  if (!campaign.failed) run_campaign(&campaign);
  seeds_free(&seeds);
  free(campaign.reached);
  table_free(&campaign.fingerprints);
  table_free(&campaign.reported);
  text_free(&campaign.files);
  return !campaign.failed;
}
