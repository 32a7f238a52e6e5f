# make audit is the short seeded audit that CI runs. make audit-long makes the long runs whose figures
# are in docs/. Each leaves its databases and counterexamples in $(BUILD)/audit.

AUDIT_CALCULI ?= $(basename $(notdir $(shell grep -L '^unsound ' \
  $(patsubst corpus/%,schema/rules/%.rules,$(wildcard corpus/*)))))
AUDIT_FAULTS := $(wildcard docs/tutorial/fault*.rules)
AUDIT = $(BUILD)/warrant audit --out $(BUILD)/audit
AUDIT_RANDOM = mkdir -p $(BUILD)/audit && $(AUDIT) --seed 1 --db $(BUILD)/audit/$@.db

.PHONY: audit audit-long audit-faults audit-mutants

# The verifier then checks every hundredth program's proofs. A step may be undecided (status 3).
audit: audit-faults
	@for calculus in $(AUDIT_CALCULI); do \
	  $(AUDIT_RANDOM) --calculus $$calculus --random 2000 --sample 100 || test $$? = 3 || exit 1; \
	done
	@$(BUILD)/warrant audit $(BUILD)/audit/$@.db >$(BUILD)/audit/verified.txt
	@tail -n 2 $(BUILD)/audit/verified.txt

# Rules that are known to be unsound must fall (status 1).
audit-faults: all
	@for rules in $(AUDIT_FAULTS); do \
	  $(AUDIT_RANDOM) --rules $$rules --random 100000 --no-corpus --no-baseline; \
	  test $$? = 1 || exit 1; \
	done
	@$(AUDIT_RANDOM) --calculus deep-printed --random 1000000; test $$? = 1

# These report all that they find, and fail only if they cannot run (status 2).
audit-long: audit-faults audit-mutants
	@for calculus in $(AUDIT_CALCULI); do \
	  case $$calculus in deep) programs=1000000 ;; *) programs=100000 ;; esac; \
	  $(AUDIT_RANDOM) --calculus $$calculus --random $$programs --keep-going; \
	  test $$? != 2 || exit 1; \
	done

audit-mutants: all
	@$(AUDIT) --calculus deep --mutate --seconds 10
