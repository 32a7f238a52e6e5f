// warrant merge: joins databases.
#include "checker/cli/cli.h"
#include "checker/cli/storing.h"

extern const Command command_merge;

static int run(int count, char **words) {
  const char *database = "warrant.db";
  const Option options[] = {{"--db", .text = &database}, {0}};
  count = cli_options(&command_merge, options, count, words);
  if (count == 0) cli_usage_error(&command_merge, "name the databases to merge");
  Text error = {0};
  Store *store = store_open(database, STORE_WRITE, &error);
  bool merged = store && store_merge(store, (const char *const *)words, (size_t)count, &error);
  return storing_finish(store, merged, &error);
}

const Command command_merge = {
    "merge", "join databases",
    "usage: warrant merge [--db FILE] DB...\n"
    "\n"
    "Adds the programs and audit counts of each DB to the database: all or none. A program with\n"
    "the same name, source and rules is replaced. The shards of a seeded audit merge into what\n"
    "the whole run would have stored.\n"
    "\n"
    "options:\n"
    "  --db FILE  the database to add to, created if missing (default warrant.db)\n"
    "\n"
    "examples:\n"
    "  warrant merge --db all.db shard-*.db\n",
    run};
