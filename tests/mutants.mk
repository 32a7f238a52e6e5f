# make mutants feeds the verifier at least MUTANTS changed certificates, from every corpus folder.

MUTANTS ?= 100000
SEED ?= 1

.PHONY: mutants
mutants: all $(BUILD)/recheck
	WARRANT_BUILD=$(BUILD) python3 tests/e2e/mutants.py --count $(MUTANTS) --seed $(SEED)

test-plain: $(BUILD)/recheck

$(BUILD)/recheck: $(call objects,tests/mutants/recheck.c) $(CHECKER_LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) -pthread
