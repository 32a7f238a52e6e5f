// Picks the subcommand.
#include "checker/cli/cli.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

static void print_help(FILE *out) {
  fputs("usage: warrant COMMAND [OPTION...] [FILE...]\n\n"
        "Checks programs against a calculus's rules, and keeps every step as a derivation.\n"
        "The file - is standard input.\n\n"
        "commands:\n",
        out);
  for (const Command *const *command = commands; *command; command++)
    fprintf(out, "  %-10s %s\n", (*command)->name, (*command)->summary);
  fputs("\nexamples:\n"
        "  warrant check shapes.deep && warrant-verify warrant.db\n"
        "  warrant check --help\n\n"
        "Exit status: 0 all is well; 1 something was rejected; 2 usage, I/O, syntax or a limit;\n"
        "3 nothing was rejected but something is undecided.\n",
        out);
}

static int run_command(const char *name, int count, char **words) {
  Suggestion suggestion = {.misspelt = name};
  for (const Command *const *command = commands; *command; command++) {
    if (!strcmp((*command)->name, name)) return (*command)->run(count, words);
    suggestion_consider(&suggestion, (*command)->name);
  }
  suggestion_consider(&suggestion, "--help");
  suggestion_consider(&suggestion, "--version");
  Text message = {0};
  text_add_visible(&message, name);
  text_add(&message, "'");
  if (!strcmp(name, "verify")) suggestion.best = "warrant-verify";
  suggestion_add(&message, &suggestion);
  fprintf(stderr, "warrant: unknown command '%s\nTry 'warrant --help'.\n", message.bytes);
  text_free(&message);
  return EXIT_TROUBLE;
}

static int run(int count, char **words) {
  if (count < 2) {
    print_help(stderr);
    return EXIT_TROUBLE;
  }
  bool wants_help =
      !strcmp(words[1], "--help") || !strcmp(words[1], "-h") || !strcmp(words[1], "help");
  if (wants_help && count > 2)
    return run_command(words[2], 1, (char *[]){(char[]){"--help"}, NULL});
  if (wants_help)
    print_help(stdout);
  else if (!strcmp(words[1], "--version"))
    puts("warrant " WARRANT_VERSION);
  else
    return run_command(words[1], count - 2, words + 2);
  return EXIT_WELL;
}

int main(int count, char **words) {
  signal(SIGXFSZ, SIG_IGN); // A file size limit then fails the write, like a full disk.
  int status = run(count, words);
  if (fflush(stdout) || ferror(stdout)) fatal("cannot write to standard output");
  return status;
}
