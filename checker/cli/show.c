// warrant show: prints stored derivations for people to read.
#include "checker/cli/output.h"
#include "checker/cli/referents.h"
#include "checker/cli/storing.h"

#include <inttypes.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

extern const Command command_show;

enum { DEFAULT_WIDTH = 100, NARROWEST = 30, TEXT_TRACE_LENGTH = 200, HTML_TRACE_LENGTH = 2000 };
#define NOT_GIVEN UINT64_MAX

typedef struct {
  const char *program;
  uint64_t line, step;
} Selection;

typedef VECTOR(int64_t) ProgramIds;

static bool find_programs(Store *store, Selection selection, ProgramIds *ids, Text *error) {
  sqlite3 *connection = store_connection(store);
  sqlite3_stmt *rows = NULL;
  Suggestion suggestion = {.misspelt = selection.program};
  bool any_named = false;
  sqlite3_prepare_v2(connection, "SELECT id, name, first_step, step_count FROM program ORDER BY id",
                     -1, &rows, NULL);
  int status = SQLITE_ERROR;
  while (rows && (status = sqlite3_step(rows)) == SQLITE_ROW) {
    const char *name = (const char *)sqlite3_column_text(rows, 1);
    if (selection.program && !(name && referents_answers_to(name, selection.program))) {
      if (name)
        suggestion_consider(&suggestion, symbol_text(symbol_from(
                                             strrchr(name, '/') ? strrchr(name, '/') + 1 : name)));
      continue;
    }
    any_named = true;
    uint64_t offset = selection.step - (uint64_t)sqlite3_column_int64(rows, 2);
    if (selection.step == NOT_GIVEN || offset < (uint64_t)sqlite3_column_int64(rows, 3))
      VECTOR_PUSH(*ids, sqlite3_column_int64(rows, 0));
  }
  Text message = {0};
  if (status != SQLITE_DONE)
    text_format(&message, "cannot read the database: %s", sqlite3_errmsg(connection));
  else if (!any_named && !selection.program)
    text_add(&message, "the database holds no program");
  else if (!any_named)
    text_format(&message, "no program is called '%s'", selection.program);
  else if (!ids->count)
    text_format(&message, "there is no step %" PRIu64, selection.step);
  if (!any_named) suggestion_add(&message, &suggestion);
  text_add_visible(error, text_string(&message));
  text_free(&message);
  sqlite3_finalize(rows);
  return !error->length;
}

static bool covers_line(const Claim *claim, uint64_t line) {
  uint64_t last = claim->line;
  for (const char *at = claim->statement; (at = strchr(at, '\n')); at++) last++;
  return claim->line <= line && line <= last;
}

static void select_roots(Outline *outline, Selection selection) {
  const StoredProgram *stored = outline->stored;
  if (selection.step != NOT_GIVEN) {
    uint64_t step = selection.step - (uint64_t)stored->first_step + 1;
    if (step < outline->proof->steps.count) VECTOR_PUSH(outline->roots, (Root){NULL, (StepId)step});
    return;
  }
  for (size_t i = 0; i < stored->certificate.claims.count; i++) {
    const Claim *claim = &stored->certificate.claims.items[i];
    if (selection.line == NOT_GIVEN || covers_line(claim, selection.line))
      VECTOR_PUSH(outline->roots, (Root){claim, claim->root});
  }
}

static bool show(FILE *out, Store *store, const ProgramIds *ids, const Format *format,
                 Selection selection, ShowOptions options, Text *error) {
  bool started = false;
  for (size_t i = 0; i < ids->count; i++) {
    Term mark = term_mark();
    StoredProgram *stored = store_read(store, ids->items[i], error);
    if (!stored) return false;
    Outline outline;
    outline_start(&outline, ids->items[i], stored, options);
    select_roots(&outline, selection);
    if (outline.roots.count) {
      if (!started && format->start) format->start(out);
      started = true;
      format->program(out, &outline);
    }
    outline_free(&outline);
    stored_program_free(stored);
    if (i + 1 < ids->count) term_release(mark);
  }
  if (started && format->end) format->end(out);
  if (!started && selection.line != NOT_GIVEN)
    text_format(error, "no statement is on line %" PRIu64, selection.line);
  else if (!started)
    text_add(error, "there is no statement to show");
  return started;
}

static uint64_t screen_width(bool on_terminal) {
  struct winsize size = {0};
  const char *columns = getenv("COLUMNS");
  uint64_t width = columns ? strtoull(columns, NULL, 10) : 0;
  if (!width && on_terminal && !ioctl(STDOUT_FILENO, TIOCGWINSZ, &size)) width = size.ws_col;
  return !width ? DEFAULT_WIDTH : width < NARROWEST ? NARROWEST : width;
}

static void settle_defaults(ShowOptions *options, const Format *format, const char *path) {
  bool on_terminal = !strcmp(path, "-") && isatty(STDOUT_FILENO);
  const char *no_colour = getenv("NO_COLOR"), *terminal = getenv("TERM");
  options->colour =
      on_terminal && !(no_colour && *no_colour) && !(terminal && !strcmp(terminal, "dumb"));
  if (options->width == NOT_GIVEN)
    options->width = format == &format_text ? screen_width(on_terminal) : 0;
  if (options->width && options->width < NARROWEST)
    cli_usage_error(&command_show, "--width is 0, or at least %d", NARROWEST);
  if (!options->depth)
    cli_usage_error(&command_show, "--depth counts from 1, the conclusion alone");
  if (options->trace_length == NOT_GIVEN)
    options->trace_length = format == &format_html ? HTML_TRACE_LENGTH : TEXT_TRACE_LENGTH;
}

static int run(int count, char **words) {
  const char *format_name = NULL, *path = "-";
  Selection selection = {.line = NOT_GIVEN, .step = NOT_GIVEN};
  ShowOptions shown = {.depth = NOT_GIVEN, .width = NOT_GIVEN, .trace_length = NOT_GIVEN};
  const Option options[] = {{"--format", .text = &format_name},
                            {"-o", .text = &path},
                            {"--output", .text = &path},
                            {"--program", .text = &selection.program},
                            {"--line", .number = &selection.line},
                            {"--step", .number = &selection.step},
                            {"--depth", .number = &shown.depth},
                            {"--width", .number = &shown.width},
                            {"--trace", .number = &shown.trace_length},
                            {"--all", .flag = &shown.unfolded},
                            {0}};
  int given = cli_options(&command_show, options, count, words);
  if (given > 1)
    cli_usage_error(&command_show, "name one database, and pick a program with --program");
  if (selection.line != NOT_GIVEN && selection.step != NOT_GIVEN)
    cli_usage_error(&command_show, "give either --line or --step, not both");
  const char *database = given ? words[0] : "warrant.db";
  const Format *format = output_format(&command_show, format_name, path);
  settle_defaults(&shown, format, path);
  Text error = {0};
  ProgramIds ids = {0};
  Output output;
  Store *store = store_open(database, STORE_READ, &error);
  bool done =
      store && find_programs(store, selection, &ids, &error) &&
      output_open(&output, path, database, &error) &&
      output_close(&output, show(output.file, store, &ids, format, selection, shown, &error),
                   &error);
  free(ids.items);
  return storing_finish(store, done, &error);
}

const Command command_show = {
    "show", "show derivations as text, HTML, LaTeX or a graph",
    "usage: warrant show [DB] [OPTION...]\n\n"
    "Shows why each statement in DB (default: warrant.db) holds, or why not.\n\n"
    "options:\n"
    "  --format F         text, html, latex or dot; the default follows the extension of -o\n"
    "  -o, --output FILE  where to write; the default, -, is standard output\n"
    "  --program NAME     only this program\n"
    "  --line N           only the statement on this line\n"
    "  --step ID          only this step and what it rests on\n"
    "  --depth N          at most N levels\n"
    "  --all              unfold bookkeeping steps, and the proved premises of a rejection\n"
    "  --width N          cut judgments to N characters; 0 leaves text uncut\n"
    "  --trace N          at most N steps of a reduction trace; 0 for all\n\n"
    "examples:\n"
    "  warrant show warrant.db --line 12 --depth 3\n"
    "  warrant show warrant.db --program shapes.deep -o shapes.html\n"
    "  warrant show warrant.db --step 40 --format dot | dot -Tsvg > step.svg\n",
    run};
