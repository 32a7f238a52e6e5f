// Verifies one file again for each line of input, which saves starting a process for each forgery.
// usage: reverify CALCULUS FILE. Each answer, on standard error, is any refusal and then the
// status.
#include "certs/verifier/verifier.h"

int main(int count, char **arguments) {
  if (count != 3) return TROUBLE;
  setvbuf(stderr, NULL, _IOLBF, 0);
  options.calculus = arguments[1];
  while (getchar() != EOF) fprintf(stderr, "%d\n", verify_file(arguments[2]));
  return VALID;
}
