// Picks the rules and the front end for a file, and reads it.
#include "checker/base/bundle.h"
#include "checker/cli/cli.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool refuse(const char *path, const char *reason, Text *error) {
  text_add_visible(error, path);
  text_format(error, ": error: %s\n", reason);
  return true;
}

// Only a regular file is looked into, since reading a pipe would use it up.
static bool starts_with(const char *path, const char *magic) {
  struct stat status;
  char start[16] = {0};
  bool is_regular = strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
  FILE *file = is_regular ? fopen(path, "rb") : NULL;
  bool matches = file && fread(start, 1, strlen(magic), file) > 0 && strcmp(start, magic) == 0;
  if (file) fclose(file);
  return matches;
}

bool cli_is_database(const char *path) { return starts_with(path, "SQLite format 3"); }

static bool is_no_program(const char *path, Text *error) {
  const char *extension = strrchr(path, '.');
  if (cli_is_database(path))
    return refuse(path, "this is a database, not a program; warrant-verify checks it", error);
  if (starts_with(path, "<?xml") || starts_with(path, "<certificate"))
    return refuse(path,
                  "this is XML, not a program; warrant-verify checks it, and warrant import "
                  "turns it into a database",
                  error);
  return extension && !strcmp(extension, ".rules") &&
         refuse(path, "these are rules, not a program; put --rules before their name", error);
}

static bool has_wrong_option(const RulesChoice *choice, Text *error) {
  if (choice->calculus && strpbrk(choice->calculus, "./"))
    return refuse(choice->calculus, "--calculus takes a name; for a file, use --rules", error);
  if (!choice->rules_path || access(choice->rules_path, F_OK) == 0) return false;
  Text shipped = {0};
  text_format(&shipped, "schema/rules/%s.rules", choice->rules_path);
  bool is_shipped = bundle_find(text_string(&shipped)) != NULL;
  text_free(&shipped);
  return is_shipped && refuse(choice->rules_path,
                              "--rules takes a file; for shipped rules, use --calculus", error);
}

// The extension picks the syntax, unless it is that of another calculus than the one named.
static const Frontend *frontend_for(const RulesChoice *choice, const Rules *rules,
                                    const char *path) {
  const Frontend *by_path = frontend_for_path(path);
  bool stands = by_path && (by_path->rule_words || !choice->calculus);
  return stands ? by_path : frontend_for_rules(rules);
}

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
  if (has_wrong_option(choice, error)) return NULL;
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
  Source *source = is_no_program(path, error) ? NULL : source_read(path, error);
  const Rules *rules = source ? cli_rules(choice, path, error) : NULL;
  Program *program =
      rules ? frontend_parse(frontend_for(choice, rules, path), rules, source, error) : NULL;
  if (!program) source_free(source);
  return program;
}

void cli_free_program(Program *program) {
  if (!program) return;
  source_free((Source *)program->source);
  program_free(program);
}
