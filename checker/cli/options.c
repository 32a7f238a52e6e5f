// Reads a subcommand's options.
#include "checker/cli/cli.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

void cli_usage_error(const Command *command, const char *format, ...) {
  Text visible = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vformat_visible(&visible, format, arguments);
  va_end(arguments);
  fatal("%s\nTry 'warrant %s --help'.", text_string(&visible), command->name);
}

int cli_worse_status(int left, int right) {
  static const int severity[] = {
      [EXIT_WELL] = 0, [EXIT_UNDECIDED] = 1, [EXIT_REJECTED] = 2, [EXIT_TROUBLE] = 3};
  return severity[left] > severity[right] ? left : right;
}

static const Option *find_option(const Command *command, const Option *options, const char *word) {
  const char *name = symbol_text(symbol_from_bytes(word, strcspn(word, "=")));
  Suggestion suggestion = {.misspelt = name};
  for (; options->name; options++) {
    if (!strcmp(options->name, name)) return options;
    suggestion_consider(&suggestion, options->name);
  }
  suggestion_consider(&suggestion, "--help");
  Text advice = {0};
  suggestion_add(&advice, &suggestion);
  cli_usage_error(command, "unknown option '%s'%s", name, text_string(&advice));
}

static void set_value(const Command *command, const Option *option, const char *value) {
  if (!value || !*value) cli_usage_error(command, "%s needs a value", option->name);
  if (option->text) {
    *option->text = value;
    return;
  }
  errno = 0;
  *option->number = strtoull(value, NULL, 10);
  if (errno || value[strspn(value, "0123456789")])
    cli_usage_error(command, "%s needs a whole number below 2^64, not '%s'", option->name, value);
}

int cli_options(const Command *command, const Option *options, int count, char **words) {
  int kept = 0;
  bool options_ended = false;
  for (int i = 0; i < count; i++) {
    char *word = words[i];
    if (options_ended || word[0] != '-' || !word[1]) {
      words[kept++] = word;
    } else if (!strcmp(word, "--")) {
      options_ended = true;
    } else if (!strcmp(word, "--help") || !strcmp(word, "-h")) {
      fputs(command->help, stdout);
      exit(EXIT_WELL);
    } else {
      const Option *option = find_option(command, options, word);
      const char *equals = strchr(word, '=');
      if (option->flag && equals) cli_usage_error(command, "%s takes no value", option->name);
      if (option->flag)
        *option->flag = true;
      else
        set_value(command, option, equals ? equals + 1 : ++i < count ? words[i] : NULL);
    }
  }
  return kept;
}
