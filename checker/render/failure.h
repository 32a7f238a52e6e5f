// Puts a failed attempt into words.
#ifndef WARRANT_FAILURE_H
#define WARRANT_FAILURE_H

#include "checker/render/print.h"
#include "checker/search/attempt.h"

// One line: the rule and what it needs, or that no rule fits.
void failure_describe(Text *out, const Printer *printer, const Proof *proof,
                      const Attempt *attempt);
// The premise where the attempt stopped, with its terms filled in. The attempt must have a rule.
void failure_describe_premise(Text *out, const Printer *printer, const Proof *proof,
                              const Attempt *attempt);
// The message of an @else or @note on that premise, and a suggestion if a name was not found.
void failure_message(Text *out, const Printer *printer, const Attempt *attempt, const Hint *hint);

#endif
