// warrant audit: asks whether rules deserve to be followed, and whether a database is what it
// seems.
#include "checker/audit/baseline.h"
#include "checker/audit/findings.h"
#include "checker/cli/cli.h"

#include <stdio.h>
#include <string.h>

extern const Command command_audit;

enum { DEFAULT_SECONDS = 10 };
static const uint64_t unset = UINT64_MAX;
static const uint64_t most_programs = 9999999999; // Their numbers must fit the names of files.

typedef struct {
  AuditOptions options;
  RulesChoice choice;
  const char *shard;
  bool no_database, mutate, no_baseline;
} Arguments;

// A message that has a place of its own is printed as it is.
static int print_error(Text *error) {
  const char *message = text_string(error);
  bool is_whole = error->length > 0 && message[error->length - 1] == '\n';
  fflush(stdout);
  fprintf(stderr, is_whole ? "%s" : "warrant: %s\n", message);
  text_free(error);
  return EXIT_TROUBLE;
}

static int status_of(const Tally *tally) {
  if (tally->stuck + tally->unpreserved + tally->inherited > 0) return EXIT_REJECTED;
  return tally->undecided > 0 ? EXIT_UNDECIDED : EXIT_WELL;
}

static void print_file_tally(const Tally *tally) {
  Text out = {0};
  text_add(&out, "audited ");
  findings_add_count(&out, tally->programs, "program");
  if (tally->candidates > tally->programs) {
    text_add(&out, ", and passed over ");
    findings_add_count(&out, tally->candidates - tally->programs, "statement");
    text_add(&out, " that the rules did not accept");
  }
  if (tally->candidates == 0)
    text_add(&out, ": no statement has a form that the rules mark @audit");
  text_add(&out, "\n");
  findings_add_tally(&out, tally);
  fputs(text_string(&out), stdout);
  text_free(&out);
}

// Returns NULL, with a message in `error`, if the program or its rules' property cannot be read.
static Program *read_program(Arguments *arguments, const char *path, Text *error) {
  Program *program = cli_read_program(&arguments->choice, path, error);
  Property property = {0};
  if (program && !property_read(&property, program->rules, error)) {
    cli_free_program(program);
    program = NULL;
  }
  property_free(&property);
  return program;
}

static int audit_file(const Arguments *arguments, Program *program, const char *path,
                      Tally *tally) {
  Text error = {0}, report = {0};
  Property property;
  Term mark = term_mark();
  bool done = property_read(&property, program->rules, &error) &&
              audit_program(program, &property, &arguments->options,
                            strcmp(path, "-") == 0 ? NULL : path, tally, &report, &error);
  fputs(text_string(&report), stdout);
  text_free(&report);
  property_free(&property);
  term_release(mark);
  return done ? EXIT_WELL : print_error(&error);
}

// Every program is read first, so that a bad one changes nothing.
static int audit_paths(Arguments *arguments, size_t count, char **paths) {
  static const int statuses[] = {EXIT_WELL, EXIT_REJECTED, EXIT_TROUBLE};
  Program **programs = memory_zeroed(count, sizeof *programs);
  int status = EXIT_WELL;
  bool has_programs = false;
  for (size_t i = 0; i < count && status == EXIT_WELL; i++) {
    if (cli_is_database(paths[i])) continue;
    Text error = {0};
    programs[i] = read_program(arguments, paths[i], &error);
    if (!programs[i]) status = print_error(&error);
    has_programs = true;
  }
  Tally tally = {0};
  const RulesChoice *choice = &arguments->choice;
  for (size_t i = 0; i < count && status != EXIT_TROUBLE; i++)
    status = cli_worse_status(
        status, programs[i]
                    ? audit_file(arguments, programs[i], paths[i], &tally)
                    : statuses[audit_database(paths[i], choice->calculus, choice->rules_path)]);
  if (has_programs && status != EXIT_TROUBLE && !arguments->options.json) print_file_tally(&tally);
  for (size_t i = 0; i < count; i++) cli_free_program(programs[i]);
  free(programs);
  // The user asked about this very program, and the rest of its run was not seen.
  if (tally.cut_off > 0) status = cli_worse_status(status, EXIT_UNDECIDED);
  return cli_worse_status(status, status_of(&tally));
}

static void read_shard(Arguments *arguments) {
  AuditOptions *options = &arguments->options;
  options->shard = options->shards = 1;
  if (!arguments->shard) return;
  char *end;
  options->shard = strtoull(arguments->shard, &end, 10);
  options->shards = *end == '/' ? strtoull(end + 1, &end, 10) : 0;
  if (*end || options->shard < 1 || options->shard > options->shards ||
      options->shards > UINT32_MAX)
    cli_usage_error(&command_audit, "--shard takes I/N, with I from 1 to N, such as 2/8");
  // A shard cannot know whether another has found an earlier counterexample.
  options->keep_going = true;
}

static int audit_generated(Arguments *arguments, int count, char **paths) {
  AuditOptions *options = &arguments->options;
  RulesChoice *choice = &arguments->choice;
  read_shard(arguments);
  if (options->seconds == unset)
    options->seconds = options->programs == unset ? DEFAULT_SECONDS : 0;
  if (options->seed == unset) options->seed = 1;
  if (options->programs == unset) options->programs = 0;
  options->seeds.paths = paths;
  options->seeds.path_count = (size_t)count;
  if (!choice->calculus && !choice->rules_path && count == 0) choice->calculus = "deep";
  Text error = {0}, rules_option = {0};
  Property property = {0}, baseline = {0};
  Tally tally = {0};
  const Rules *rules = cli_rules(choice, count > 0 ? paths[0] : NULL, &error);
  bool done = rules && property_read(&property, rules, &error);
  Rules *extended = done && !arguments->no_baseline ? baseline_load(&property, &baseline) : NULL;
  if (extended) {
    VECTOR_PUSH(choice->loaded, extended);
    options->baseline = &baseline;
  }
  if (done) {
    text_add(&rules_option, choice->rules_path ? "--rules " : "--calculus ");
    text_add_visible(&rules_option, choice->rules_path ? choice->rules_path : rules->name);
    options->rules_option = text_string(&rules_option);
    done = arguments->mutate ? audit_mutants(&property, options, &error)
                             : audit_random(&property, options, &tally, &error);
  }
  property_free(&property);
  options->baseline = NULL;
  property_free(&baseline);
  text_free(&rules_option);
  return done ? status_of(&tally) : print_error(&error);
}

static void refuse_if(bool condition, const char *message) {
  if (condition) cli_usage_error(&command_audit, "%s", message);
}

static void check_arguments(const Arguments *arguments, int count) {
  const AuditOptions *options = &arguments->options;
  bool is_random = options->programs != unset, generates = is_random || arguments->mutate;
  refuse_if(arguments->choice.calculus && arguments->choice.rules_path,
            "give --calculus or --rules, not both");
  refuse_if(options->database && arguments->no_database, "give --db or --no-db, not both");
  refuse_if(!generates && count == 0, "name some programs or a database, or give --random N");
  refuse_if(is_random && (options->programs == 0 || options->programs > most_programs),
            "--random takes a number of programs from 1 to 9999999999");
  refuse_if(options->seed != unset && options->seed > INT64_MAX, "--seed must be below 2^63");
  refuse_if(options->seconds == 0, "--seconds must be at least 1");
  refuse_if(options->folder && !*options->folder, "--out needs the name of a folder");
  refuse_if(!generates && (options->seed != unset || arguments->shard || options->folder ||
                           options->jobs || options->seeds.without_corpus),
            "--seed, --shard, --out, --jobs and --no-corpus need --random N or --mutate");
  refuse_if(!arguments->mutate && (options->only_rule || options->seconds != unset),
            "--rule and --seconds need --mutate");
  refuse_if(arguments->mutate && (options->database || options->keep_going || options->keep_every),
            "--mutate stores nothing, so it takes no --db, --keep-going or --sample");
  refuse_if(!generates && (options->keep_every || arguments->no_baseline),
            "--sample and --no-baseline need --random N");
}

static int run(int count, char **words) {
  Arguments arguments = {.options = {.programs = unset, .seed = unset, .seconds = unset}};
  AuditOptions *chosen = &arguments.options;
  const Option options[] = {{"--calculus", .text = &arguments.choice.calculus},
                            {"--rules", .text = &arguments.choice.rules_path},
                            {"--db", .text = &chosen->database},
                            {"--no-db", .flag = &arguments.no_database},
                            {"--json", .flag = &chosen->json},
                            {"--budget", .number = &chosen->budget},
                            {"--steps", .number = &chosen->steps},
                            {"--random", .number = &chosen->programs},
                            {"--seed", .number = &chosen->seed},
                            {"--keep-going", .flag = &chosen->keep_going},
                            {"--no-corpus", .flag = &chosen->seeds.without_corpus},
                            {"--sample", .number = &chosen->keep_every},
                            {"--out", .text = &chosen->folder},
                            {"--jobs", .number = &chosen->jobs},
                            {"--shard", .text = &arguments.shard},
                            {"--no-baseline", .flag = &arguments.no_baseline},
                            {"--mutate", .flag = &arguments.mutate},
                            {"--rule", .text = &chosen->only_rule},
                            {"--seconds", .number = &chosen->seconds},
                            {0}};
  count = cli_options(&command_audit, options, count, words);
  check_arguments(&arguments, count);
  chosen->keeps_firsts = chosen->database && !chosen->keep_every;
  if (!chosen->database && !arguments.no_database) chosen->database = "warrant.db";
  int status = chosen->programs != unset || arguments.mutate
                   ? audit_generated(&arguments, count, words)
                   : audit_paths(&arguments, (size_t)count, words);
  cli_free_rules(&arguments.choice);
  return status;
}

const Command command_audit = {
    "audit", "look for a program that breaks the rules' soundness",
    "usage: warrant audit [OPTION...] FILE...\n"
    "       warrant audit [OPTION...] --random N [--seed S] [FILE...]\n"
    "       warrant audit [OPTION...] --mutate [FILE...]\n"
    "       warrant audit [--calculus NAME | --rules FILE] DB\n"
    "\n"
    "Runs each well-formed program, and after every step proves the soundness property that the\n"
    "rules declare. --random generates N programs, from the rules, their corpus and each FILE.\n"
    "--mutate drops each premise of each static rule in turn, and hunts for what that breaks.\n"
    "For a DB, runs the verifier and compares the stored source and text with the proofs.\n"
    "\n"
    "options:\n"
    "  --calculus NAME  use these shipped rules (default: by extension, else deep)\n"
    "  --rules FILE     use your own rules\n"
    "  --db FILE        store the proofs there (default warrant.db)\n"
    "  --no-db          store nothing\n"
    "  --json           print one JSON object a line\n"
    "  --budget N       allow N units of work for each goal\n"
    "  --steps N        cut a run off after N steps (default 10000; 60 for random programs)\n"
    "\n"
    "with --random or --mutate:\n"
    "  --seed S         which programs to generate (default 1)\n"
    "  --no-corpus      do not start from the built-in examples\n"
    "  --out FOLDER     write counterexamples, samples and mutants there\n"
    "  --jobs N         use N processes (default: one for each core)\n"
    "  --shard I/N      do only part I of N; implies --keep-going\n"
    "  --keep-going     --random: do not stop at the first counterexample\n"
    "  --sample K       --random: also store every Kth program with its proofs\n"
    "  --no-baseline    --random: do not compare a variant with the calculus that it extends\n"
    "  --rule NAME      --mutate: only the premises of this rule\n"
    "  --seconds N      --mutate: CPU time for each mutant (default 10, or none with --random)\n"
    "\n"
    "examples:\n"
    "  warrant audit corpus/deep/*.deep\n"
    "  warrant audit --calculus deep-printed --random 1000000 --seed 1\n"
    "  warrant audit --rules mine.rules --mutate\n"
    "  warrant audit warrant.db\n"
    "\n"
    "Exit status: 0 nothing found; 1 a counterexample, or an invalid database; 2 usage, I/O or\n"
    "syntax; 3 no counterexample, but some step is undecided.\n",
    run};
