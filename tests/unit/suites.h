// A file in this folder adds tests by defining `const Suite suite_NAME`, which the build finds.
#ifndef WARRANT_SUITES_H
#define WARRANT_SUITES_H

#include <CUnit/CUnit.h>

typedef struct {
  const char *name;
  const CU_TestInfo *tests; // Ends with CU_TEST_INFO_NULL.
} Suite;

#define TEST(function)                                                                             \
  { #function, function }

extern const Suite *const suites[];

#endif
