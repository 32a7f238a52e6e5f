// Where a subcommand writes, and in which format.
#include "checker/cli/output.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
  const Format *format;
  const char *extension;
} formats[] = {{&format_text, ".txt"},  {&format_html, ".html"}, {&format_html, ".htm"},
               {&format_latex, ".tex"}, {&format_dot, ".dot"},   {&format_dot, ".gv"}};

static const char *const pictures[] = {".pdf", ".png", ".svg"};

const Format *output_format(const Command *command, const char *name, const char *path) {
  const char *extension = strrchr(path, '.');
  Suggestion suggestion = {.misspelt = name};
  for (size_t i = 0; i < COUNT_OF(formats); i++) {
    if (name ? !strcmp(name, formats[i].format->name)
             : extension && !strcasecmp(extension, formats[i].extension))
      return formats[i].format;
    if (name) suggestion_consider(&suggestion, formats[i].format->name);
  }
  for (size_t i = 0; !name && extension && i < COUNT_OF(pictures); i++)
    if (!strcasecmp(extension, pictures[i]))
      cli_usage_error(command,
                      "no format makes a %s file; write .tex for pdflatex, or .dot for Graphviz",
                      pictures[i]);
  if (!name) return &format_text;
  Text advice = {0};
  suggestion_add(&advice, &suggestion);
  if (!suggestion.best) text_add(&advice, "; the formats are text, html, latex and dot");
  cli_usage_error(command, "unknown format '%s'%s", name, text_string(&advice));
}

static bool refuse(const Output *output, const char *cause, Text *error) {
  text_add_visible(error, output->path);
  text_format(error, ": cannot write: %s", cause);
  return false;
}

bool output_open(Output *output, const char *path, const char *input, Text *error) {
  *output = (Output){.path = path, .file = stdout};
  if (!strcmp(path, "-")) return true;
  struct stat target, source;
  bool exists = !stat(path, &target);
  if (exists && input && !stat(input, &source) && source.st_dev == target.st_dev &&
      source.st_ino == target.st_ino)
    return refuse(output, "it is the input", error);
  if (exists && S_ISREG(target.st_mode) && draft_target_is_database(path))
    return refuse(output, "it is a database", error);
  // A device or a pipe cannot be replaced by a draft.
  if (exists && !S_ISREG(target.st_mode)) {
    output->file = fopen(path, "w");
  } else {
    char *resolved = draft_resolve(path);
    output->file = resolved && draft_open(&output->draft, resolved)
                       ? fdopen(dup(output->draft.descriptor), "w")
                       : NULL;
    free(resolved);
  }
  if (output->file) return true;
  refuse(output, strerror(errno), error);
  draft_discard(&output->draft);
  return false;
}

bool output_close(Output *output, bool keep, Text *error) {
  if (output->file == stdout) return keep;
  bool written = !fflush(output->file) && !ferror(output->file);
  if (keep && written && output->draft.path) written = draft_publish(&output->draft);
  if (keep && !written) refuse(output, strerror(errno), error);
  fclose(output->file);
  draft_discard(&output->draft);
  return keep && written;
}
