// The soundness property that a rules file declares in its hints (docs/audit.md).
#ifndef WARRANT_PROPERTY_H
#define WARRANT_PROPERTY_H

#include "checker/rules/rules.h"

enum { PROPERTY_MAX_NAMES = 32 };

typedef enum {
  LINE_AUDIT,
  LINE_GIVEN,
  LINE_RESULT,
  LINE_ERROR,
  LINE_STEP,
  LINE_RUN,
  LINE_PRESERVE,
  LINE_KIND_COUNT
} LineKind;

// What a line puts at one position: a name, a constant, or for `_` neither.
typedef struct {
  uint32_t name; // From 1.
  Term constant;
} PropertyWord;

typedef struct {
  LineKind kind;
  const Judgment *judgment;
  PropertyWord words[TERM_MAX_ARITY];
  const Hint *hint;
} PropertyLine;

typedef struct {
  const Rules *rules;
  VECTOR(PropertyLine) lines[LINE_KIND_COUNT];
  const PropertyLine *move; // The @step or the @run.
  uint32_t name_count;
  const char *names[PROPERTY_MAX_NAMES];
  const Sort *sorts[PROPERTY_MAX_NAMES];
  uint32_t lasting;                    // A bit for each name that keeps its value between steps.
  uint32_t primed[PROPERTY_MAX_NAMES]; // The name that gives this one its next value, or 0.
} Property;

// Returns false, with a positioned message in `error`, if the rules declare no property or a faulty
// one. Either way the caller frees the property, which holds terms and must not outlive the rules.
bool property_read(Property *property, const Rules *rules, Text *error);
void property_free(Property *property);

// The @audit line for statements of this judgment; NULL if they are not audited.
const PropertyLine *property_form(const Property *property, const Judgment *judgment);
// Whether the judgment is a statement that adds to the environment.
bool property_declares(const Judgment *judgment);

// Each returns a flag for each rule, which the caller frees. The static rules are those that decide
// whether a program is well-formed, without reduction. The others are all that an audit can use.
bool *property_static_rules(const Property *property);
bool *property_reachable_rules(const Property *property);

#endif
