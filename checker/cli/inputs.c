// Picks the rules and the front end for a file, and reads it.
#include "checker/cli/cli.h"

#include <string.h>

static void report_unknown_extension(const char *path, Text *error) {
  text_add_visible(error, path && strcmp(path, "-") != 0 ? path : "warrant");
  text_add(error,
           ": error: name a calculus with --calculus or --rules, or use one of the extensions");
  for (const Frontend *const *frontend = frontends; *frontend; frontend++)
    if (!(*frontend)->rule_words) text_format(error, " %s", (*frontend)->extension);
  text_add(error, "\n");
}

const Rules *cli_rules(RulesChoice *choice, const char *path, Text *error) {
  if (choice->calculus && choice->rules_path) {
    text_add(error, "warrant: give either --calculus or --rules, not both\n");
    return NULL;
  }
  const Frontend *frontend = path ? frontend_for_path(path) : NULL;
  const char *name = choice->calculus                    ? choice->calculus
                     : frontend && !frontend->rule_words ? frontend->calculus
                                                         : NULL;
  if (!name && !choice->rules_path) {
    report_unknown_extension(path, error);
    return NULL;
  }
  for (size_t i = 0; i < choice->loaded.count; i++)
    if (choice->rules_path || !strcmp(choice->loaded.items[i]->name, name))
      return choice->loaded.items[i];
  Rules *rules = choice->rules_path ? rules_load_file(choice->rules_path, error)
                                    : rules_load_shipped(name, 0, error);
  if (rules) VECTOR_PUSH(choice->loaded, rules);
  return rules;
}

void cli_free_rules(RulesChoice *choice) {
  for (size_t i = 0; i < choice->loaded.count; i++) rules_free(choice->loaded.items[i]);
  free(choice->loaded.items);
  *choice = (RulesChoice){.calculus = choice->calculus, .rules_path = choice->rules_path};
}

Program *cli_read_program(RulesChoice *choice, const char *path, Text *error) {
  Source *source = source_read(path, error);
  const Rules *rules = source ? cli_rules(choice, path, error) : NULL;
  const Frontend *frontend = frontend_for_path(path);
  Program *program =
      rules ? frontend_parse(frontend ? frontend : frontend_for_rules(rules), rules, source, error)
            : NULL;
  if (!program) source_free(source);
  return program;
}

void cli_free_program(Program *program) {
  if (!program) return;
  source_free((Source *)program->source);
  program_free(program);
}
