// warrant rules: prints a calculus as inference rules.
#include "checker/base/bundle.h"
#include "checker/cli/output.h"
#include "checker/cli/storing.h"

#include <string.h>

extern const Command command_rules;

// The other rules files are parts of these.
static void list_calculi(void) {
  const char *previous = "";
  for (size_t i = 0; bundled_files[i][0]; i++) {
    if (strncmp(bundled_files[i][0], "corpus/", strlen("corpus/")) != 0) continue;
    const char *folder = bundled_files[i][0] + strlen("corpus/");
    const char *name = symbol_text(symbol_from_bytes(folder, strcspn(folder, "/")));
    if (name == previous) continue;
    previous = name;
    Text error = {0};
    Rules *rules = rules_load_shipped(name, 0, &error);
    if (!rules) fatal("%s", text_string(&error));
    printf("%-22s %-8s %3zu rules%s\n", name, frontend_for_rules(rules)->extension,
           rules->rules.count, rules->unsound ? ", known to be unsound" : "");
    rules_free(rules);
  }
}

static int run(int count, char **words) {
  const char *format_name = NULL, *path = "-";
  RulesChoice choice = {0};
  const Option options[] = {{"--format", .text = &format_name},
                            {"-o", .text = &path},
                            {"--output", .text = &path},
                            {"--calculus", .text = &choice.calculus},
                            {"--rules", .text = &choice.rules_path},
                            {0}};
  int given = cli_options(&command_rules, options, count, words);
  if (given + (choice.calculus != NULL) + (choice.rules_path != NULL) > 1)
    cli_usage_error(&command_rules, "name one calculus or one rules file");
  const Format *format = output_format(&command_rules, format_name, path);
  if (!format->rules) cli_usage_error(&command_rules, "rules are shown as text, html or latex");
  if (!given && !choice.calculus && !choice.rules_path) {
    list_calculi();
    return EXIT_WELL;
  }
  // The name of a calculus has no dot or slash.
  if (given)
    *(strpbrk(words[0], "./") || !strcmp(words[0], "-") ? &choice.rules_path : &choice.calculus) =
        words[0];
  Text error = {0};
  const Rules *rules = cli_rules(&choice, NULL, &error);
  if (!rules) {
    fputs(text_string(&error), stderr);
    text_free(&error);
    return EXIT_TROUBLE;
  }
  Output output;
  bool opened = output_open(&output, path, choice.rules_path, &error);
  if (opened) format->rules(output.file, rules);
  cli_free_rules(&choice);
  return storing_finish(NULL, opened && output_close(&output, true, &error), &error);
}

const Command command_rules = {
    "rules", "print a calculus as inference rules",
    "usage: warrant rules [NAME | FILE] [OPTION...]\n\n"
    "Prints the syntax and the rules of a shipped calculus, or of your own rules file, in its own\n"
    "notation. With neither, lists the shipped calculi.\n\n"
    "options:\n"
    "  --format F         text, html or latex; the default follows the extension of -o\n"
    "  -o, --output FILE  where to write; the default, -, is standard output\n"
    "  --calculus NAME    the same as giving NAME\n"
    "  --rules FILE       the same as naming FILE\n\n"
    "examples:\n"
    "  warrant rules deep\n"
    "  warrant rules mine.rules -o mine.tex && pdflatex mine.tex\n",
    run};
