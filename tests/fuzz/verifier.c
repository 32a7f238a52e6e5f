// A libFuzzer target for the verifier's readers. WARRANT_FUZZ picks one: "verifier-rules", which
// reads the input as the rules of certificate.xml, or either kind of certificate.
#include "certs/verifier/verifier.h"
#include "tests/fuzz/input.h"

enum { WORK = 200000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const char *input = input_file("input", data, size);
  options.work = WORK;
  options.rules = strcmp(input_target(), "verifier-rules") ? NULL : input;
  verify_file(options.rules ? "certificate.xml" : input);
  return 0;
}
