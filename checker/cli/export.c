// warrant export: writes a database as XML.
#include "checker/cli/cli.h"
#include "checker/cli/storing.h"

extern const Command command_export;

static int run(int count, char **words) {
  const char *output = "-";
  const Option options[] = {{"-o", .text = &output}, {"--output", .text = &output}, {0}};
  if (cli_options(&command_export, options, count, words) != 1)
    cli_usage_error(&command_export, "name one database to export");
  Text error = {0};
  Store *store = store_open(words[0], STORE_READ, &error);
  return storing_finish(store, store && store_export(store, output, &error), &error);
}

const Command command_export = {
    "export", "write a database as XML",
    "usage: warrant export DB [-o FILE]\n"
    "\n"
    "Writes every program in DB as an XML certificate. FILE appears whole or not at all.\n"
    "\n"
    "options:\n"
    "  -o, --output FILE  where to write; the default, -, is standard output\n"
    "\n"
    "examples:\n"
    "  warrant export warrant.db -o proofs.xml\n"
    "  warrant export warrant.db | gzip > proofs.xml.gz\n",
    run};
