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

static int usage_error(const char *message, const char *subject) {
  say(stderr, "warrant-verify: %s%s", message, subject);
  fputs("\nTry `warrant-verify --help`.\n", stderr);
  return TROUBLE;
}

int main(int count, char **arguments) {
  static const struct option known[] = {{"calculus", 1, NULL, 'c'}, {"rules", 1, NULL, 'r'},
                                        {"width", 1, NULL, 'w'},    {"work", 1, NULL, 'k'},
                                        {"help", 0, NULL, 'h'},     {"version", 0, NULL, 'v'},
                                        {NULL, 0, NULL, 0}};
  setvbuf(stderr, NULL, _IOLBF, 0);
  if (setjmp(on_failure)) return TROUBLE;
  for (int option; (option = getopt_long(count, arguments, ":h", known, NULL)) != -1;) {
    int64_t *number = option == 'w' ? &options.width : option == 'k' ? &options.work : NULL;
    if (option == 'h' || option == 'v')
      return fputs(option == 'h' ? help : "warrant-verify " WARRANT_VERSION "\n", stdout) < 0
                 ? TROUBLE
                 : VALID;
    if (option == ':' || option == '?')
      return usage_error(option == ':' ? "a value must follow " : "unknown option ",
                         arguments[optind - 1]);
    if (number && !(parse_integer((Text){optarg, strlen(optarg)}, number) && *number > 0 &&
                    *number < INT64_MAX / 2))
      return usage_error("expected a positive number, not ", optarg);
    if (!number && (options.calculus || options.rules || !*optarg))
      return usage_error("name one set of rules, with --calculus or --rules", "");
    if (!number) *(option == 'c' ? &options.calculus : &options.rules) = optarg;
  }
  if (optind != count - 1) return usage_error("expected one certificate", "");
  return verify_file(arguments[optind]);
}
