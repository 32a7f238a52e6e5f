// The command line of warrant-verify.
#include "verifier.h"

#include <getopt.h>

#ifndef WARRANT_VERSION
#define WARRANT_VERSION "(built alone)"
#endif

static const char help[] =
    "usage: warrant-verify [--calculus NAME | --rules FILE] [--width N] [--work N] (DB | XML)\n\n"
    "Checks every step of a certificate against the rules, and prints what was proved.\n"
    "The file - is XML on standard input.\n\n"
    "  --calculus NAME  require these shipped rules, and allow them even if they are unsound\n"
    "  --rules FILE     use this rules file for the programs of its calculus\n"
    "  --width N        cut each printed term after N bytes (default 500)\n"
    "  --work N         allow N units of work, plus 1,000 a row (default 50000000)\n"
    "  --help, --version\n\n"
    "Examples:\n"
    "  warrant-verify warrant.db\n"
    "  warrant-verify --width 100000 proof.xml\n"
    "  warrant-verify --rules mine.rules warrant.db\n\n"
    "Exit status: 0 valid; 1 invalid; 2 usage, I/O, not a certificate, or a limit.\n";

static int64_t positive(const char *text) {
  int64_t number;
  bool fits = parse_integer((Text){text, strlen(text)}, &number) && number < INT64_MAX / 2;
  EXPECT(fits && number > 0, "expected a positive number, not `%s`", text);
  return number;
}

int main(int count, char **arguments) {
  static const struct option known[7] = {{"calculus", 1, NULL, 'c'}, {"rules", 1, NULL, 'r'},
                                         {"width", 1, NULL, 'w'},    {"work", 1, NULL, 'k'},
                                         {"help", 0, NULL, 'h'},     {"version", 0, NULL, 'v'}};
  setvbuf(stderr, NULL, _IOLBF, 0);
  if (setjmp(on_failure)) return TROUBLE;
  for (int option; (option = getopt_long_only(count, arguments, ":h", known, NULL)) != -1;) {

    EXPECT(option != '?', "unknown option %s (see --help)", arguments[optind - 1]);
    EXPECT(option != ':', "a value must follow %s", arguments[optind - 1]);
    if (option == 'h') return fputs(help, stdout), VALID;
    if (option == 'v') return puts("warrant-verify " WARRANT_VERSION), VALID;
    if (option == 'w') options.width = positive(optarg);
    if (option == 'k') options.work = positive(optarg);
    if (option != 'c' && option != 'r') continue;
    EXPECT(!options.calculus && !options.rules, "name one set of rules: --calculus or --rules");
    *(option == 'c' ? &options.calculus : &options.rules) = optarg;
  }
  EXPECT(optind == count - 1, "expected one certificate (see --help)");
  return verify_file(arguments[optind]);
}
