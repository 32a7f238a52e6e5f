# make mutants feeds the verifier at least MUTANTS changed certificates, from every corpus folder.

MUTANTS ?= 100000
SEED ?= 1

.PHONY: mutants
mutants: all $(BUILD)/recheck $(BUILD)/reverify
	WARRANT_BUILD=$(BUILD) python3 -B tests/e2e/mutants.py --count $(MUTANTS) --seed $(SEED)

test-plain: $(BUILD)/recheck $(BUILD)/reverify

$(BUILD)/recheck: $(call objects,tests/mutants/recheck.c) $(CHECKER_LIBRARY)
	$(QUIET_CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) -pthread

$(BUILD)/reverify: $(call objects,tests/mutants/reverify.c) $(filter-out %/main.o,$(VERIFIER_OBJECTS))
	$(QUIET_CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)
