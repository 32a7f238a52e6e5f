// Runs the CUnit suites: all of them, or the one that is named.
#include "tests/unit/suites.h"

#include <CUnit/Basic.h>
#include <string.h>

int main(int count, char **words) {
  if (CU_initialize_registry() != CUE_SUCCESS) return 2;
  for (const Suite *const *suite = suites; *suite; suite++) {
    if (count > 1 && strcmp(words[1], (*suite)->name) != 0) continue;
    CU_pSuite added = CU_add_suite((*suite)->name, NULL, NULL);
    for (const CU_TestInfo *test = (*suite)->tests; test->pName; test++)
      CU_add_test(added, test->pName, test->pTestFunc);
  }
  CU_basic_run_tests();
  int failed = CU_get_number_of_failures() || !CU_get_number_of_tests_run();
  CU_cleanup_registry();
  return failed;
}
