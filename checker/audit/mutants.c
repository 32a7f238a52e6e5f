// Drops each premise of each static rule in turn, and hunts for a program that the loss breaks.
#include "checker/audit/findings.h"
#include "checker/audit/weaken.h"
#include "checker/audit/workers.h"
#include "checker/frontends/frontend.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef enum { FATE_CAUGHT, FATE_SURVIVED, FATE_NEEDED, FATE_COUNT } Fate;

static const char *const fate_names[FATE_COUNT] = {"caught", "survived", "needed"};

// What a job sends back, before the packed batch that ended its hunt.
typedef struct {
  Fate fate;
  Tally tally;
  double seconds;
  char obstacle[200]; // Why the premise is needed.
} Trialled;

typedef struct {
  const Property *property;
  const AuditOptions *options;
  VECTOR(Loss) losses;
  uint64_t fates[FATE_COUNT];
  Text *error;
  bool failed;
} Mutating;

// A mutant with its property.
typedef struct {
  Text text;
  Rules *rules;
  Property property;
} Mutant;

// Returns false if the rule cannot do without the premise, since that gives a metavariable its
// value.
static bool load_mutant(Mutant *mutant, const Rules *rules, Loss loss, Trialled *trialled) {
  Text error = {0};
  *mutant = (Mutant){0};
  weaken_rules(&mutant->text, rules, loss);
  mutant->rules = rules_load_text("mutant.rules", mutant->text.bytes, mutant->text.length, &error);
  bool loaded = mutant->rules && property_read(&mutant->property, mutant->rules, &error);
  const char *label = "error: ", *reason = strstr(text_string(&error), label);
  if (reason) {
    reason += strlen(label);
    snprintf(trialled->obstacle, sizeof trialled->obstacle, "%.*s", (int)strcspn(reason, ":\n"),
             reason);
  }
  text_free(&error);
  return loaded;
}

static void free_mutant(Mutant *mutant) {
  property_free(&mutant->property);
  if (mutant->rules) rules_free(mutant->rules);
  text_free(&mutant->text);
}

static TrialSetting setting_for(const Property *property, const AuditOptions *options) {
  return (TrialSetting){property, options->budget,
                        options->steps ? options->steps : AUDIT_RANDOM_STEPS, NULL};
}

static const Kept *counterexample_in(const Batch *batch) {
  for (size_t i = 0; i < batch->kept.count; i++)
    if (batch->kept.items[i].reason >= KEPT_COUNTEREXAMPLE) return &batch->kept.items[i];
  return NULL;
}

static void hunt_mutant(const Mutating *mutating, const Mutant *mutant, Trialled *trialled,
                        Batch *batch) {
  const AuditOptions *options = mutating->options;
  Seeds seeds;
  Hunt hunt = {.setting = setting_for(&mutant->property, options),
               .seeds = &seeds,
               .programs = options->programs ? options->programs : UINT64_MAX,
               .seed = options->seed,
               .is_one_batch = true,

               .deadline = (double)options->seconds};
  hunt.setting.baseline = mutating->property;
  Text ignored = {0};
  seeds_gather(&seeds, &hunt.setting, &options->seeds, &ignored);
  batch_run(batch, &hunt, 0);
  trialled->fate = counterexample_in(batch) ? FATE_CAUGHT : FATE_SURVIVED;
  trialled->tally = batch->tally;
  seeds_free(&seeds);
  text_free(&ignored);
}

// A new process starts its clock at 0.
static void run_job(void *context, uint64_t job, Text *result) {
  const Mutating *mutating = context;
  Loss loss = mutating->losses.items[job];
  Mutant mutant;
  Trialled trialled = {.fate = FATE_NEEDED};
  Batch batch = {0};
  if (load_mutant(&mutant, mutating->property->rules, loss, &trialled))
    hunt_mutant(mutating, &mutant, &trialled, &batch);
  trialled.seconds = batch_cpu_seconds();
  text_add_bytes(result, (const char *)&trialled, sizeof trialled);
  batch_pack(result, &batch);
  batch_free(&batch);
  free_mutant(&mutant);
}

static void add_json(Text *out, Loss loss, const Trialled *trialled, const Kept *kept) {
  text_add(out, "{\"rule\":");
  text_add_json(out, loss.rule->name);
  text_format(out, ",\"position\":%" PRIu32 ",\"premise\":", loss.premise + 1);
  text_add_json(out, loss.rule->premises[loss.premise].text);
  text_format(out,
              ",\"verdict\":\"%s\",\"seconds\":%.2f,\"programs\":%" PRIu64
              ",\"newly_accepted\":%" PRIu64,
              fate_names[trialled->fate], trialled->seconds, trialled->tally.programs,
              trialled->tally.only_here);
  if (trialled->fate == FATE_NEEDED) {
    text_add(out, ",\"reason\":");
    text_add_json(out, trialled->obstacle);
  }
  if (kept) {
    text_add(out, ",\"counterexample\":");
    text_add_json(out, kept->text);
  }
  text_add(out, "}\n");
}

static void add_lines(Text *out, Loss loss, const Trialled *trialled, const Kept *kept) {
  text_format(out, "%-9s", fate_names[trialled->fate]);
  text_add_visible(out, loss.rule->name);
  text_format(out, ", premise %" PRIu32 ": ", loss.premise + 1);
  text_add_visible(out, loss.rule->premises[loss.premise].text);
  text_add(out, "\n");
  if (trialled->fate == FATE_NEEDED) {
    text_format(out, "%9swithout it, later in the rule: ", "");
    text_add_visible(out, trialled->obstacle);
    text_add(out, "\n");
    return;
  }
  text_format(out, "%9s%.1f s, ", "", trialled->seconds);
  findings_add_count(out, trialled->tally.programs, "program");
  if (!kept) {
    text_add(out, "; ");
    findings_add_count(out, trialled->tally.only_here, "program");
    text_add(out, " that only the mutant accepts\n");
    return;
  }
  text_format(out, "; %s%s:\n", kept->reason == KEPT_SEED ? "from a seed; " : "",
              trialled->tally.stuck ? "stuck" : "preservation unproved");
  for (const char *line = kept->text; *line; line += strcspn(line, "\n") + 1)
    text_format(out, "%11s%.*s\n", "", (int)strcspn(line, "\n"), line);
}

// Writes the mutant and its counterexample side by side.
static bool write_files(const Mutating *mutating, uint64_t job, const Kept *kept) {
  Loss loss = mutating->losses.items[job];
  Text name = {0}, text = {0}, path = {0};
  for (const char *at = loss.rule->name; *at; at++) text_add_bytes(&name, *at == '/' ? "-" : at, 1);
  text_format(&name, "-%" PRIu32, loss.premise + 1);
  size_t stem = name.length;
  text_add(&name, ".rules");
  weaken_rules(&text, mutating->property->rules, loss);
  const char *folder = mutating->options->folder;
  bool written =
      findings_write(folder, text_string(&name), text_string(&text), &path, mutating->error);
  if (written && kept) {
    text_truncate(&name, stem);
    text_add(&name, frontend_named(kept->syntax)->extension);
    written = findings_write(folder, text_string(&name), kept->text, &path, mutating->error);
  }
  text_free(&name);
  text_free(&text);
  text_free(&path);
  return written;
}

static bool collect_job(void *context, uint64_t job, const Text *result) {
  Mutating *mutating = context;
  Trialled trialled;
  Batch batch;
  memcpy(&trialled, result->bytes, sizeof trialled);
  batch_unpack(&batch, result->bytes + sizeof trialled);
  const Kept *kept = trialled.fate == FATE_CAUGHT ? counterexample_in(&batch) : NULL;
  mutating->fates[trialled.fate]++;
  Text out = {0};
  (mutating->options->json ? add_json : add_lines)(&out, mutating->losses.items[job], &trialled,
                                                   kept);
  fputs(text_string(&out), stdout);
  fflush(stdout);
  if (mutating->options->folder && trialled.fate != FATE_NEEDED)
    mutating->failed = !write_files(mutating, job, kept);
  text_free(&out);
  batch_free(&batch);
  return !mutating->failed;
}

// "T-App" also stands for "T-App/case".
static bool is_chosen(const Rule *rule, const char *only_rule) {
  size_t length = only_rule ? strlen(only_rule) : 0;
  return !only_rule || (strncmp(rule->name, only_rule, length) == 0 &&
                        (rule->name[length] == '\0' || rule->name[length] == '/'));
}

static bool list_losses(Mutating *mutating) {
  const Rules *rules = mutating->property->rules;
  const AuditOptions *options = mutating->options;
  bool *is_static = property_static_rules(mutating->property);
  Suggestion suggestion = {.misspelt = options->only_rule};
  uint64_t count = 0;
  for (size_t i = 0; i < rules->rules.count; i++) {
    const Rule *rule = rules->rules.items[i];
    if (!is_static[i]) continue;
    bool chosen = is_chosen(rule, options->only_rule);
    if (!chosen) suggestion_consider(&suggestion, rule->name);
    for (uint32_t premise = 0; chosen && premise < rule->premise_count; premise++)
      if (weaken_is_condition(&rule->premises[premise]) &&
          count++ % options->shards == options->shard - 1)
        VECTOR_PUSH(mutating->losses, ((Loss){rule, premise}));
  }
  free(is_static);
  if (count > 0 || !options->only_rule) return true;
  text_add(mutating->error, "no static rule with a premise to drop is called '");
  text_add_visible(mutating->error, options->only_rule);
  text_add(mutating->error, "'");
  suggestion_add(mutating->error, &suggestion);
  return false;
}

// Reads the user's seeds once here, so that a fault in them is reported and not met by every job.
static bool can_read_seeds(const Mutating *mutating) {
  Seeds seeds;
  SeedSources sources = mutating->options->seeds;
  sources.without_corpus = true;
  TrialSetting setting = setting_for(mutating->property, mutating->options);
  bool read = seeds_gather(&seeds, &setting, &sources, mutating->error);
  seeds_free(&seeds);
  return read;
}

bool audit_mutants(const Property *property, const AuditOptions *options, Text *error) {
  Mutating mutating = {.property = property, .options = options, .error = error};
  mutating.failed = !list_losses(&mutating) || !can_read_seeds(&mutating);
  if (!mutating.failed)
    workers_run(&(Workers){mutating.losses.count, options->jobs, &mutating, run_job, collect_job});
  if (!mutating.failed && !options->json)
    printf("\n%zu premises: %" PRIu64 " caught, %" PRIu64 " survived, %" PRIu64
           " needed to give a metavariable its value\n",
           mutating.losses.count, mutating.fates[FATE_CAUGHT], mutating.fates[FATE_SURVIVED],
           mutating.fates[FATE_NEEDED]);
  free(mutating.losses.items);
  return !mutating.failed;
}
