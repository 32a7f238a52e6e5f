// What the subcommands share: their registration, options, exit codes and reading of programs.
#ifndef WARRANT_CLI_H
#define WARRANT_CLI_H

#include "checker/frontends/frontend.h"

enum { EXIT_WELL = 0, EXIT_REJECTED = 1, EXIT_TROUBLE = 2, EXIT_UNDECIDED = 3 };

typedef struct {
  const char *name, *summary;
  const char *help;                    // Usage, options and examples, for --help.
  int (*run)(int count, char **words); // The words after the subcommand's name.
} Command;

// All of them, then NULL. The build lists each `const Command command_NAME` in checker/cli/.
extern const Command *const commands[];

// Set one of the three places. A number must be a whole number from 0 up.
typedef struct {
  const char *name; // "--db" or "-o".
  bool *flag;
  const char **text;
  uint64_t *number;
} Option;

// Reads "--name VALUE", "--name=VALUE" and "--", up to an option whose name is NULL. Moves the
// other words to the front and returns their count. Exits on --help, and with a suggestion on an
// unknown option.
int cli_options(const Command *command, const Option *options, int count, char **words);
// Prints the message and where to find help, and exits with EXIT_TROUBLE.
_Noreturn void cli_usage_error(const Command *command, const char *format, ...) PRINTF_LIKE(2, 3);
// The status for both: trouble, then rejected, then undecided, then well.
int cli_worse_status(int left, int right);

// The options --calculus and --rules, and the rules loaded so far. Zero is empty.
typedef struct {
  const char *calculus, *rules_path;
  VECTOR(Rules *) loaded;
} RulesChoice;

// The rules that the options name or, failing that, those for the file's extension. `path` may be
// NULL. Returns NULL with a message in `error`. The choice owns the result.
const Rules *cli_rules(RulesChoice *choice, const char *path, Text *error);
void cli_free_rules(RulesChoice *choice);

// Whether it is a regular file that starts as SQLite's do.
bool cli_is_database(const char *path);
// Reads and parses a file, or "-". Returns NULL with a message in `error`.
Program *cli_read_program(RulesChoice *choice, const char *path, Text *error);
// Frees such a program and its source.
void cli_free_program(Program *program);

#endif
