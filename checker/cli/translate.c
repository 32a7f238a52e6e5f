// warrant translate: turns a program of F<: into one of νObj.
#include "checker/cli/output.h"
#include "checker/cli/storing.h"
#include "checker/render/translation.h"
#include "checker/search/checking.h"

#include <stdio.h>
#include <string.h>

static int run_translate(int count, char **words);

const Command command_translate = {
    .name = "translate",
    .summary = "turn a program of F<: into νObj",
    .help = "usage: warrant translate [OPTION...] FILE\n"
            "\n"
            "Prints the νObj encoding of an F<: program (section 5 of the νObj paper), with each\n"
            "statement on the line where it stood. A term that has a type in F<: is given the\n"
            "translation of that type. FILE may be - for standard input.\n"
            "\n"
            "options:\n"
            "  -o, --output FILE  where to write; the default, -, is standard output\n"
            "  --budget N         the units of work for finding each term's type\n"
            "\n"
            "examples:\n"
            "  warrant translate corpus/fsub/encodings.f -o encodings.nuobj\n"
            "  warrant translate corpus/fsub/ghelli.f | warrant check --calculus nuobj --no-db -\n",
    .run = run_translate,
};

// Returns the output of the claim's proof, or 0 if the search finds none.
static Term prove(Checking *checking, const Judgment *judgment, const Term *terms) {
  Term goal = checking_goal(judgment, checking->environment, terms);
  Budget budget = checking_budget(checking, terms, claim_term_count(judgment));
  Outcome outcome = search_prove(checking->search, goal, budget);
  if (outcome.verdict != VERDICT_ACCEPTED) return 0;
  return proof_output(&checking->certificate.proof, outcome.step, 0);
}

// Returns the template of the statement's translation, and fills in its terms.
static const char *choose_template(Checking *checking, const Statement *statement, Term terms[2]) {
  const Judgment *judgment = statement->judgment;
  terms[0] = statement->terms[0]->term;
  if (claim_term_count(judgment) == 1) {
    terms[1] = prove(checking, rules_judgment(checking->program->rules, "type"), terms);
    if (!terms[1]) return "check $1; /* F<: finds no type for this. */";
    // In νObj, a term that uses an assumption cannot run.
    bool runs = strcmp(judgment->name, "eval") == 0 && term_top_variable(terms[0]) == 0;
    return runs ? "eval ($1 : $2);" : "check $1 : $2;";
  }
  terms[1] = statement->terms[1]->term;
  if (!judgment->gives_environment)
    return strcmp(judgment->name, "checkSubtype") == 0 ? "check $1 <= $2;" : "check $1 : $2;";
  Term environment = prove(checking, judgment, terms);
  if (environment) checking->environment = environment;
  return strcmp(judgment->name, "declareType") == 0 ? "assume !1: {Arg <: $2};"
                                                    : "assume !1: {arg: $2};";
}

// Reports each statement that has no meaning, such as one with an unknown name.
static bool report_faults(const Program *program) {
  Text report = {0};
  for (size_t i = 0; i < program->statements.count; i++) {
    const Statement *statement = &program->statements.items[i];
    if (statement->fault)
      source_report(&report, program->source, statement->fault_span, "error", statement->fault);
  }
  bool found = report.length > 0;
  fputs(text_string(&report), stderr);
  text_free(&report);
  return found;
}

static int translate_program(Program *program, uint64_t budget, const char *input,
                             const char *path) {
  if (report_faults(program)) return EXIT_REJECTED;
  Checking checking;
  checking_start(&checking, program, budget);
  Translation translation = {.rules = program->rules};
  uint32_t line = 1;
  for (size_t i = 0; i < program->statements.count; i++) {
    const Statement *statement = &program->statements.items[i];
    uint32_t wanted = source_line(program->source, statement->span.start);
    if (i > 0 && line == wanted) text_add(&translation.text, " ");
    for (; line < wanted; line++) text_add(&translation.text, "\n");
    Term terms[2];
    const char *template = choose_template(&checking, statement, terms);
    translation_add(&translation, template, terms);
  }
  Text error = {0};
  Output output;
  bool opened = output_open(&output, path, input, &error);
  if (opened) fprintf(output.file, "%s\n", text_string(&translation.text));
  translation_free(&translation);
  checking_free(&checking);
  return storing_finish(NULL, opened && output_close(&output, true, &error), &error);
}

static int run_translate(int count, char **words) {
  uint64_t budget = 0;
  const char *path = "-";
  const Option options[] = {
      {"--budget", .number = &budget}, {"-o", .text = &path}, {"--output", .text = &path}, {0}};
  if (cli_options(&command_translate, options, count, words) != 1)
    cli_usage_error(&command_translate, "name one F<: file");
  const Frontend *frontend = frontend_for_path(words[0]);
  if (frontend && frontend != frontend_named("fsub"))
    cli_usage_error(&command_translate, "only F<: can be translated, and this is a %s file",
                    frontend->calculus);
  RulesChoice choice = {.calculus = "fsub"};
  Text error = {0};
  Program *program = cli_read_program(&choice, words[0], &error);
  int status = EXIT_TROUBLE;
  if (program) {
    status = translate_program(program, budget, words[0], path);
    cli_free_program(program);
  } else {
    fputs(text_string(&error), stderr);
  }
  text_free(&error);
  cli_free_rules(&choice);
  return status;
}
