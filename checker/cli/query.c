// warrant query: runs SQL, or a query from schema/queries/, without changing anything.
//
// A named query opens with comments: its summary, then a line "-- :name  meaning" for each
// parameter. The meaning of one that may be left out starts with "optional".
#include "checker/base/bundle.h"
#include "checker/cli/output.h"
#include "checker/cli/referents.h"
#include "checker/cli/results.h"
#include "checker/cli/storing.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#define FOLDER "schema/queries/"
#define SUFFIX ".sql"
#define PARAMETER_LINE "\n-- :"
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"

extern const Command command_query;

typedef struct {
  const char *name; // Without its ':'.
  bool is_optional, is_given;
} Parameter;

typedef struct {
  const char *sql;
  bool is_named;
  VECTOR(Parameter) parameters;
  sqlite3_stmt *statement;
  Arena arena;
  Text error;
} Query;

static bool fail(Query *query, const char *format, ...) PRINTF_LIKE(2, 3);

static bool fail(Query *query, const char *format, ...) {
  Text message = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&message, format, arguments);
  va_end(arguments);
  text_add_visible(&query->error, text_string(&message));
  text_free(&message);
  return false;
}

// Returns NULL for a bundled file that is not a query.
static const char *query_name(Query *query, const char *path) {
  if (strncmp(path, FOLDER, strlen(FOLDER)) != 0) return NULL;
  return arena_copy(&query->arena, path + strlen(FOLDER), strlen(path) - strlen(FOLDER SUFFIX));
}

static void read_declared_parameters(Query *query) {
  query->parameters.count = 0;
  for (const char *at = query->sql; (at = strstr(at, PARAMETER_LINE));) {
    at += strlen(PARAMETER_LINE);
    size_t length = strspn(at, NAME_CHARACTERS);
    const char *meaning = at + length + strspn(at + length, " ");
    VECTOR_PUSH(query->parameters,
                (Parameter){.name = arena_copy(&query->arena, at, length),
                            .is_optional = strncmp(meaning, "optional", strlen("optional")) == 0});
  }
}

static bool list_queries(Query *query) {
  for (size_t i = 0; bundled_files[i][0]; i++) {
    const char *name = query_name(query, bundled_files[i][0]);
    if (!name) continue;
    query->sql = bundled_files[i][1];
    read_declared_parameters(query);
    fputs(name, stdout);
    for (size_t j = 0; j < query->parameters.count; j++) {
      const Parameter *parameter = &query->parameters.items[j];
      printf(parameter->is_optional ? " [%s]" : " %s", parameter->name);
    }
    const char *summary = query->sql + strlen("-- ");
    printf("\n    %.*s\n", (int)strcspn(summary, "\n"), summary);
  }
  return true;
}

static bool find_named(Query *query, const char *wanted) {
  Suggestion suggestion = {.misspelt = wanted};
  for (size_t i = 0; bundled_files[i][0]; i++) {
    const char *name = query_name(query, bundled_files[i][0]);
    if (!name) continue;
    suggestion_consider(&suggestion, name);
    if (strcmp(name, wanted) != 0) continue;
    query->sql = bundled_files[i][1];
    query->is_named = true;
    read_declared_parameters(query);
    return true;
  }
  fail(query, "no query is named '%s'", wanted);
  suggestion_add(&query->error, &suggestion);
  text_add(&query->error, "\n`warrant query --list` names them all");
  return false;
}

// No SQL that reads anything is a single word.
static bool find_sql(Query *query, const char *word) {
  if (strcmp(word, "-") == 0) {
    Source *source = source_read(word, &query->error);
    if (!source) return false;
    query->sql = arena_copy(&query->arena, source->text, source->length);
    source_free(source);
    read_declared_parameters(query);
    return true;
  }
  query->sql = word;
  return !*word || word[strspn(word, NAME_CHARACTERS ".")] || find_named(query, word);
}

// These count as reading for SQLite, but could create a file or let go of the snapshot.
static int authorize(void *unused, int action, const char *first, const char *second,
                     const char *database, const char *view) {
  (void)unused, (void)first, (void)second, (void)database, (void)view;
  bool denied = action == SQLITE_ATTACH || action == SQLITE_DETACH ||
                action == SQLITE_TRANSACTION || action == SQLITE_SAVEPOINT;
  return denied ? SQLITE_DENY : SQLITE_OK;
}

static bool prepare(Query *query, sqlite3 *connection) {
  sqlite3_set_authorizer(connection, authorize, NULL);
  sqlite3_db_config(connection, SQLITE_DBCONFIG_ENABLE_FTS3_TOKENIZER, 0, NULL);
  sqlite3_db_config(connection, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
  const char *rest;
  int code = sqlite3_prepare_v2(connection, query->sql, -1, &query->statement, &rest);
  if (code == SQLITE_AUTH || (query->statement && !sqlite3_stmt_readonly(query->statement)))
    return fail(query, "a query can only read the database");
  if (code != SQLITE_OK) return fail(query, "in the query: %s", sqlite3_errmsg(connection));
  if (!query->statement) return fail(query, "the query is empty");
  sqlite3_stmt *second = NULL;
  bool is_alone = sqlite3_prepare_v2(connection, rest, -1, &second, NULL) == SQLITE_OK && !second;
  sqlite3_finalize(second);
  return is_alone || fail(query, "a query is one SQL statement");
}

// A parameter that is written `?` is named by its number.
static const char *parameter_name(Query *query, int index) {
  const char *name = sqlite3_bind_parameter_name(query->statement, index);
  if (name) return name + 1;
  char number[16];
  return arena_copy(&query->arena, number, (size_t)snprintf(number, sizeof number, "%d", index));
}

static Parameter *parameter_named(const Query *query, const char *name, size_t length) {
  for (size_t i = 0; i < query->parameters.count; i++) {
    Parameter *parameter = &query->parameters.items[i];
    if (strlen(parameter->name) == length && !strncmp(parameter->name, name, length))
      return parameter;
  }
  return NULL;
}

// The value is an integer if it is spelled as SQLite would spell one.
static bool give(Query *query, Parameter *parameter, const char *value) {
  if (query->is_named)
    value = referents_resolve(sqlite3_db_handle(query->statement), parameter->name, value,
                              &query->error);
  if (!value) return false;
  parameter->is_given = true;
  long long number = strtoll(value, NULL, 10);
  char spelled[32];
  snprintf(spelled, sizeof spelled, "%lld", number);
  for (int i = 1; i <= sqlite3_bind_parameter_count(query->statement); i++) {
    if (strcmp(parameter_name(query, i), parameter->name) != 0) continue;
    if (strcmp(spelled, value) == 0)
      sqlite3_bind_int64(query->statement, i, number);
    else
      sqlite3_bind_text(query->statement, i, value, -1, SQLITE_STATIC);
  }
  return true;
}

static bool refuse_parameter(Query *query, const char *word) {
  fail(query, "'%s' fits no parameter; the query takes", word);
  for (size_t i = 0; i < query->parameters.count; i++)
    fail(query, "%s %s", i ? "," : "", query->parameters.items[i].name);
  return query->parameters.count ? false : fail(query, " none");
}

static bool is_assignment(const char *word) { return word[strspn(word, NAME_CHARACTERS)] == '='; }

// Each word is NAME=VALUE, or else the value of the first parameter that has none.
static bool bind_parameters(Query *query, int count, char **words) {
  for (int i = 1; i <= sqlite3_bind_parameter_count(query->statement); i++) {
    const char *name = parameter_name(query, i);
    if (!parameter_named(query, name, strlen(name)))
      VECTOR_PUSH(query->parameters, (Parameter){.name = name});
  }
  for (int i = 0; i < count; i++) {
    if (!is_assignment(words[i])) continue;
    size_t length = strcspn(words[i], "=");
    Parameter *parameter = parameter_named(query, words[i], length);
    if (!parameter) return refuse_parameter(query, words[i]);
    if (!give(query, parameter, words[i] + length + 1)) return false;
  }
  size_t next = 0;
  for (int i = 0; i < count; i++) {
    if (is_assignment(words[i])) continue;
    while (next < query->parameters.count && query->parameters.items[next].is_given) next++;
    if (next == query->parameters.count) return refuse_parameter(query, words[i]);
    if (!give(query, &query->parameters.items[next], words[i])) return false;
  }
  for (size_t i = 0; i < query->parameters.count; i++) {
    const Parameter *parameter = &query->parameters.items[i];
    if (!parameter->is_given && !parameter->is_optional)
      return fail(query, "the query needs a value for %s: add %s=VALUE", parameter->name,
                  parameter->name);
  }
  return true;
}

static bool print_rows(Query *query, ResultsFormat format, const char *path) {
  Output output;
  if (!output_open(&output, path, NULL, &query->error)) return false;
  bool printed =
      results_print(output.file, query->statement, format) == SQLITE_DONE || ferror(output.file) ||
      fail(query, "in the query: %s", sqlite3_errmsg(sqlite3_db_handle(query->statement)));
  return output_close(&output, printed, &query->error);
}

// Without a name, the extension of the path decides.
static ResultsFormat format_named(const char *name, const char *path) {
  const char *dot = strrchr(path, '.'), *wanted = name ? name : dot ? dot + 1 : "";
  static const char *const names[] = {"table", "csv", "json"};
  for (ResultsFormat format = 0; format < COUNT_OF(names); format++)
    if (strcasecmp(names[format], wanted) == 0) return format;
  if (!name) return RESULTS_TABLE;
  cli_usage_error(&command_query, "the format is table, csv or json");
}

static int run(int count, char **words) {
  const char *format_name = NULL, *shown = NULL, *path = "-";
  bool csv = false, json = false, list = false;
  const Option options[] = {{"--format", .text = &format_name}, {"--csv", .flag = &csv},
                            {"--json", .flag = &json},          {"--list", .flag = &list},
                            {"--sql", .text = &shown},          {"-o", .text = &path},
                            {"--output", .text = &path},        {0}};
  count = cli_options(&command_query, options, count, words);
  ResultsFormat format = json ? RESULTS_JSON : csv ? RESULTS_CSV : format_named(format_name, path);
  if (!list && !shown && count < 2)
    cli_usage_error(&command_query, "give a database, then SQL or a name from --list");
  Query query = {0};
  Store *store = NULL;
  bool ok;
  if (list) {
    ok = list_queries(&query);
  } else if (shown) {
    ok = find_named(&query, shown);
    if (ok) fputs(query.sql, stdout);
  } else {
    store = store_open(words[0], STORE_READ, &query.error);
    ok = store && find_sql(&query, words[1]) && prepare(&query, store_connection(store)) &&
         bind_parameters(&query, count - 2, words + 2) && print_rows(&query, format, path);
  }
  if (ok && (fflush(stdout) != 0 || ferror(stdout)))
    ok = fail(&query, "cannot write the answer: %s", strerror(errno));
  sqlite3_finalize(query.statement);
  free(query.parameters.items);
  arena_free(&query.arena);
  return storing_finish(store, ok, &query.error);
}

const Command command_query = {
    "query", "ask a database a question in SQL",
    "usage: warrant query DB (NAME | SQL | -) [[PARAMETER=]VALUE...] [OPTION...]\n"
    "       warrant query --list | --sql NAME\n"
    "\n"
    "Runs a named query, or one SQL statement, which - reads from standard input. It never\n"
    "changes DB. Start from the views claims, steps and premises.\n"
    "\n"
    "options:\n"
    "  --format F         table, csv or json; the default follows the extension of -o\n"
    "  --csv, --json      the same as --format csv and --format json\n"
    "  -o, --output FILE  where to write; the default, -, is standard output\n"
    "  --list             list the named queries and their parameters\n"
    "  --sql NAME         print the SQL of a named query\n"
    "\n"
    "examples:\n"
    "  warrant query warrant.db rule-counts\n"
    "  warrant query warrant.db why-failed line=12\n"
    "  warrant query warrant.db subtree 40 --format csv\n"
    "  warrant query warrant.db \"SELECT line, verdict FROM claims\"\n",
    run};
