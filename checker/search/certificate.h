// A checked program in memory: its source, its claims and their derivations.
#ifndef WARRANT_CERTIFICATE_H
#define WARRANT_CERTIFICATE_H

#include "checker/search/search.h"

// The certificate owns a claim's strings.
typedef struct {
  char *kind;      // "statement", or the part of the audit that made the claim.
  char *statement; // A statement's source text.
  uint32_t line;
  const Judgment *judgment;
  Term terms[TERM_MAX_ARITY]; // The inputs, without the environment.
  Verdict verdict;
  StepId root;   // May be 0 unless accepted.
  char *value;   // NULL unless the statement is accepted and has a value.
  char *message; // The whole report, if not accepted.
} Claim;

// Start with {.source, .syntax, .proof = {.rules}}. It owns neither the source nor the rules.
typedef struct {
  const Source *source;
  const char *syntax; // The name of the front end that reads the source.
  Proof proof;
  VECTOR(Claim) claims;
} Certificate;

static inline uint32_t claim_term_count(const Judgment *judgment) {
  return judgment->input_count - judgment->takes_environment;
}

void certificate_free(Certificate *certificate);

#endif
