// warrant import: adds the programs of an XML certificate to a database.
#include "checker/cli/cli.h"
#include "checker/cli/storing.h"

extern const Command command_import;

static int run(int count, char **words) {
  const char *database = "warrant.db";
  const Option options[] = {{"--db", .text = &database}, {0}};
  if (cli_options(&command_import, options, count, words) != 1)
    cli_usage_error(&command_import, "name one XML file to import");
  Text error = {0};
  Store *store = store_open(database, STORE_WRITE, &error);
  return storing_finish(store, store && store_import(store, words[0], &error), &error);
}

const Command command_import = {
    "import", "add an XML certificate to a database",
    "usage: warrant import XML [--db FILE]\n"
    "\n"
    "Adds the programs in XML, or in standard input for -, to the database: all or none. One\n"
    "with the same name, source and rules is replaced. Importing verifies no proof; run\n"
    "warrant-verify for that.\n"
    "\n"
    "options:\n"
    "  --db FILE  the database, created if missing (default warrant.db)\n"
    "\n"
    "examples:\n"
    "  warrant import proofs.xml --db received.db\n"
    "  gunzip < proofs.xml.gz | warrant import -\n",
    run};
