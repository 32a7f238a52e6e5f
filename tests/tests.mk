# make test runs the CUnit suites and the end-to-end tests, and then both under ASan and UBSan.

SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
# Sanitized programs are slow to start. With SANITIZED_TESTS= every file runs, as in CI.
SANITIZED_TESTS ?= test_corpus test_engine test_forged_deep test_inputs test_released test_store_exchange
UNIT_OBJECTS := $(call objects,$(call find,tests/unit,*.c)) $(BUILD)/generated/suites.o

.PHONY: test test-plain test-sanitized test-unit
test: test-plain
	@$(MAKE) --no-print-directory test-sanitized

test-unit: $(BUILD)/unit-tests
	$(BUILD)/unit-tests

test-plain: all test-unit
	WARRANT_BUILD=$(BUILD) python3 -B tests/e2e/run.py $(TESTS)

test-sanitized:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitized CFLAGS='$(SANITIZE)' \
	  TESTS='$(SANITIZED_TESTS)' test-plain

$(BUILD)/unit-tests: $(UNIT_OBJECTS) $(CHECKER_LIBRARY)
	$(QUIET_CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) -lcunit -pthread

$(BUILD)/generated/suites.c: FORCE
	$(call generate,$(call registry,Suite,suite,tests/unit,suites.h))

# Rewrites the output that the manual shows, after a change to the rules or to a message.
.PHONY: manual
manual: all
	WARRANT_REWRITE_MANUAL=1 WARRANT_BUILD=$(BUILD) python3 -B tests/e2e/run.py test_manual
