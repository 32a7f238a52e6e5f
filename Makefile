# Builds build/warrant and build/warrant-verify. The other targets are in checker/*.mk and tests/*.mk.

VERSION := 0.1.0
BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
  -Wmissing-prototypes -Wformat=2 -Wundef -Wwrite-strings -Wvla
# Expanded late, so that `make deps test` sees the packages that `deps` installs.
XML_CFLAGS = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags libxml-2.0))
LANGUAGE = -std=c11 -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -DWARRANT_VERSION='"$(VERSION)"' $(XML_CFLAGS)
LIBRARIES := -lsqlite3 -lxml2

# make V=1 prints each command in full.
QUIET_CC = $(if $(V),,@echo '  $@';)$(CC)

find = $(sort $(shell find $(1) -type f -name '$(2)'))
objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))

VERIFIER_SOURCES := $(call find,certs/verifier,*.c)
CHECKER_SOURCES := $(filter-out $(VERIFIER_SOURCES),$(call find,checker certs,*.c))
RULES_FILES := $(call find,schema/rules,*.rules)
BUNDLED_FILES := $(sort $(RULES_FILES) $(call find,schema,*.sql) $(call find,corpus,*.*) \
  $(call find,checker/show/browser,browser.*))

VERIFIER_OBJECTS := $(call objects,$(VERIFIER_SOURCES)) $(BUILD)/generated/verifier_rules.o
CHECKER_OBJECTS := $(call objects,$(CHECKER_SOURCES)) \
  $(addprefix $(BUILD)/generated/,bundle.o frontends.o commands.o)
# Everything but main(), for the tests to link with.
CHECKER_LIBRARY := $(filter-out %/cli/main.o,$(CHECKER_OBJECTS))

ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc)
endif

.PHONY: all deps demo clean FORCE
.DELETE_ON_ERROR:
all: $(BUILD)/warrant $(BUILD)/warrant-verify

deps:
	@sh .ci/packages gcc=$(firstword $(CC)) libc6-dev=stdio.h pkg-config=pkg-config python3=python3 \
	  libsqlite3-dev=sqlite3.h sqlite3=sqlite3 libxml2-dev=libxml/parser.h libxml2-utils=xmllint \
	  libcunit1-dev=CUnit/CUnit.h

# Nothing is compiled before `deps` is done, if it was asked for.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

# The corpus has statements that must be rejected, so `check` exits with 1.
DEMO_FILES = $(filter-out %.terms,$(shell find corpus -type f ! -path '*-printed/*' ! -path '*/flaws/*' | sort))
demo: all
	@rm -f $(BUILD)/demo.db
	@echo '$(BUILD)/warrant check --db $(BUILD)/demo.db corpus/...'
	@$(BUILD)/warrant check --db $(BUILD)/demo.db $(DEMO_FILES) >$(BUILD)/demo.log 2>&1 || test $$? = 1
	@grep ' accepted, ' $(BUILD)/demo.log
	$(BUILD)/warrant export $(BUILD)/demo.db -o $(BUILD)/demo.xml
	$(BUILD)/warrant-verify $(BUILD)/demo.db >$(BUILD)/demo.db.log && tail -n 1 $(BUILD)/demo.db.log
	$(BUILD)/warrant-verify $(BUILD)/demo.xml >$(BUILD)/demo.xml.log && tail -n 1 $(BUILD)/demo.xml.log
	sqlite3 -box $(BUILD)/demo.db 'SELECT rule, count(*) AS uses FROM steps GROUP BY rule ORDER BY uses DESC LIMIT 8'

# certs/xml.c loads libxml2 when it is needed.
$(BUILD)/warrant: $(CHECKER_OBJECTS)
	$(QUIET_CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lsqlite3 -ldl -pthread

$(BUILD)/warrant-verify: $(VERIFIER_OBJECTS)
	$(QUIET_CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

# The verifier gets no include path, so it cannot reach a header of the checker.
$(BUILD)/objects/certs/verifier/%.o: certs/verifier/%.c | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(QUIET_CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/objects/%.o: %.c | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(QUIET_CC) $(LANGUAGE) -I. $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/generated/%.o: $(BUILD)/generated/%.c | $(AFTER_DEPS)
	$(QUIET_CC) -std=c11 -I. $(CFLAGS) -c -o $@ $<

# Generated files are rewritten only when they change, which also notices a removed input.
generate = @mkdir -p $(@D); { $(1); } >$@.new && { cmp -s $@.new $@ && rm $@.new || mv $@.new $@; }

# Lists every `const TYPE PREFIX_name = ` in a folder as the array PREFIXs.
registry = names=$$(sed -n 's/^const $(1) \($(2)_[a-z_]*\) =.*/\1/p' $(call find,$(3),*.c) /dev/null); \
  echo '\#include "$(3)/$(4)"'; \
  for name in $$names; do echo "extern const $(1) $$name;"; done; \
  echo 'const $(1) *const $(2)s[] = {'; for name in $$names; do echo "&$$name,"; done; echo '0};'

$(BUILD)/generated/bundle.c: FORCE
	$(call generate,sh schema/bundle.sh bundled_files $(BUNDLED_FILES))
$(BUILD)/generated/verifier_rules.c: FORCE
	$(call generate,sh schema/bundle.sh shipped_rules $(RULES_FILES))
$(BUILD)/generated/frontends.c: FORCE
	$(call generate,$(call registry,Frontend,frontend,checker/frontends,frontend.h))
$(BUILD)/generated/commands.c: FORCE
	$(call generate,$(call registry,Command,command,checker/cli,cli.h))

clean:
	rm -rf $(BUILD)

include $(wildcard checker/*.mk tests/*.mk)
-include $(shell find $(BUILD)/objects -name '*.d' 2>/dev/null)
