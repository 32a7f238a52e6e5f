// warrant check: proves the statements of programs, and stores their derivations.
//
// Files are dealt out to one worker a core. The workers first parse them all, so that a bad file
// changes nothing. They take turns to print and to store, so the result is the same on any machine.
#include "certs/store.h"
#include "checker/base/turns.h"
#include "checker/cli/cli.h"
#include "checker/search/checking.h"

#include <stdio.h>
#include <string.h>

extern const Command command_check;

// The token is the exit status so far, with this bit once nothing more may be stored.
enum { ABANDONED = 4 };

typedef struct {
  const char *database;
  bool no_database, json, quiet;
  uint64_t budget;
  RulesChoice rules;
  Turns turns;
  Store *store;
  bool has_more_files; // For this worker, after the one at hand.
} Check;

static void worsen(Check *check, int status) {
  int abandoned = check->turns.token & ABANDONED;
  check->turns.token =
      (unsigned char)(abandoned | cli_worse_status(check->turns.token & ~ABANDONED, status));
}

static void abandon(Check *check, const char *lead, Text *error) {
  fflush(stdout);
  fprintf(stderr, "%s%s%s", lead, text_string(error), *lead ? "\n" : "");
  text_truncate(error, 0);
  check->turns.token = ABANDONED | EXIT_TROUBLE;
}

static void add_json_member(Text *line, const char *key, const char *value) {
  if (!value) return;
  text_format(line, ", \"%s\": ", key);
  text_add_json(line, value);
}

typedef struct {
  Span blamed;
  const Rule *rule;
} Blame;

static void print_json(const Source *source, const Claim *claim, Blame blame) {
  Text line = {0};
  text_add(&line, "{\"file\": ");
  text_add_json(&line, source->name);
  text_format(&line, ", \"line\": %u", claim->line);
  add_json_member(&line, "verdict", verdict_name(claim->verdict));
  add_json_member(&line, "value", claim->value);
  add_json_member(&line, "message", claim->message);
  add_json_member(&line, "rule", blame.rule ? blame.rule->name : NULL);
  if (claim->message)
    text_format(&line, ", \"error_line\": %u, \"error_column\": %u",
                source_line(source, blame.blamed.start), source_column(source, blame.blamed.start));
  printf("%s}\n", line.bytes);
  text_free(&line);
}

static void print_claim(const Check *check, const Source *source, const Claim *claim, Blame blame) {
  if (check->json) {
    if (!check->quiet || claim->message) print_json(source, claim, blame);
    return;
  }
  if (!check->quiet)
    printf("%s:%u: %s%s%s\n", source->name, claim->line, verdict_name(claim->verdict),
           claim->value ? ": " : "", claim->value ? claim->value : "");
  if (!claim->message) return;
  fflush(stdout);
  fputs(claim->message, stderr);
}

static void finish_file(Check *check, const Checking *checking, const char *path) {
  size_t counts[3] = {0};
  for (size_t i = 0; i < checking->verdicts.count; i++) counts[checking->verdicts.items[i]]++;
  if (!check->json && !check->quiet)
    printf("%s: %zu accepted, %zu rejected, %zu undecided\n", checking->program->source->name,
           counts[VERDICT_ACCEPTED], counts[VERDICT_REJECTED], counts[VERDICT_UNDECIDED]);
  worsen(check, checking->reached_limit     ? EXIT_TROUBLE
                : counts[VERDICT_REJECTED]  ? EXIT_REJECTED
                : counts[VERDICT_UNDECIDED] ? EXIT_UNDECIDED
                                            : EXIT_WELL);
  Text error = {0};
  if (check->store && !store_write(check->store, &checking->certificate,
                                   strcmp(path, "-") != 0 ? path : NULL, &error))
    abandon(check, "warrant: ", &error);
  text_free(&error);
}

static bool may_go_on(Check *check) {
  Text error = {0};
  if (!(check->turns.token & ABANDONED) && !check->no_database && !check->store) {
    check->store = store_open(check->database, STORE_WRITE, &error);
    if (!check->store) abandon(check, "warrant: ", &error);
  }
  text_free(&error);
  return !(check->turns.token & ABANDONED);
}

// A lone worker prints each verdict as it comes; the others keep theirs for their turn.
static void check_file(Check *check, Program *program, const char *path) {
  bool alone = check->turns.count == 1;
  if (!program || (alone ? !may_go_on(check) : (check->turns.token & ABANDONED))) {
    turns_wait(&check->turns);
    return;
  }
  Term mark = term_mark();
  Checking checking;
  checking_start(&checking, program, check->budget);
  VECTOR(Blame) blames = {0};
  for (const Claim *claim; (claim = checking_next(&checking));) {
    VECTOR_PUSH(blames, (Blame){checking.blamed, checking.blamed_rule});
    if (alone) print_claim(check, program->source, claim, VECTOR_LAST(blames));
  }
  search_free(checking.search);
  checking.search = NULL;
  turns_wait(&check->turns);
  if (may_go_on(check)) {
    for (size_t i = 0; !alone && i < blames.count; i++)
      print_claim(check, program->source, &checking.certificate.claims.items[i], blames.items[i]);
    finish_file(check, &checking, path);
  }
  free(blames.items);
  checking_free(&checking);
  if (check->has_more_files) term_release(mark);
}

static void check_files(Check *check, char **paths, size_t count) {
  Turns *turns = &check->turns;
  size_t rounds = (count + turns->count - 1) / turns->count;
  Program **programs = memory_zeroed(rounds, sizeof *programs);
  Text error = {0};
  for (size_t round = 0, file = turns->index; round < rounds; round++, file += turns->count) {
    if (file < count) programs[round] = cli_read_program(&check->rules, paths[file], &error);
    turns_wait(turns);
    if (error.length) abandon(check, "", &error);
    turns_pass(turns);
  }
  for (size_t round = 0, file = turns->index; round < rounds; round++, file += turns->count) {
    check->has_more_files = file + turns->count < count;
    check_file(check, programs[round], file < count ? paths[file] : "");
    if (!check->has_more_files && check->store) {
      store_close(check->store);
      check->store = NULL;
    }
    turns_pass(turns);
    cli_free_program(programs[round]);
  }
  free(programs);
  text_free(&error);
}

static int run(int count, char **words) {
  Check check = {.budget = UINT64_MAX};
  const Option options[] = {{"--db", .text = &check.database},
                            {"--no-db", .flag = &check.no_database},
                            {"--json", .flag = &check.json},
                            {"--quiet", .flag = &check.quiet},
                            {"--calculus", .text = &check.rules.calculus},
                            {"--rules", .text = &check.rules.rules_path},
                            {"--budget", .number = &check.budget},
                            {0}};
  size_t files = (size_t)cli_options(&command_check, options, count, words);
  if (!files) cli_usage_error(&command_check, "name a file to check, or - for standard input");
  if (check.database && check.no_database)
    cli_usage_error(&command_check, "give either --db or --no-db, not both");
  if (!check.budget) cli_usage_error(&command_check, "--budget must be at least 1");
  if (check.budget == UINT64_MAX) check.budget = 0;
  if (!check.database) check.database = "warrant.db";
  Text error = {0};
  if ((check.rules.calculus || check.rules.rules_path) && !cli_rules(&check.rules, NULL, &error)) {
    abandon(&check, "", &error);
  } else {
    check.turns = turns_start(files < turns_cores() ? files : turns_cores());
    check_files(&check, words, files);
    if (!turns_finish(&check.turns)) check.turns.token = EXIT_WELL;
  }
  text_free(&error);
  cli_free_rules(&check.rules);
  return check.turns.token & ~ABANDONED;
}

const Command command_check = {
    "check", "prove a program's statements and store the derivations",
    "usage: warrant check [OPTION...] FILE...\n\n"
    "Gives each statement a verdict: accepted, rejected or undecided. The extension picks the\n"
    "calculus, and - is standard input. Checking a file again replaces its earlier result.\n\n"
    "options:\n"
    "  --db FILE        store the derivations here (default: warrant.db)\n"
    "  --no-db          store nothing\n"
    "  --json           print one JSON object for each statement\n"
    "  --quiet          print only the statements that are not accepted\n"
    "  --calculus NAME  use these shipped rules\n"
    "  --rules FILE     use your own rules file\n"
    "  --budget N       allow N units of work for each statement\n\n"
    "examples:\n"
    "  warrant check --db shapes.db shapes.deep\n"
    "  echo 'eval 1 + 2;' | warrant check --no-db --calculus deep -\n"
    "  warrant check --rules mine.rules --json examples.terms\n",
    run};
