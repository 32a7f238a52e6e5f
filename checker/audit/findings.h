// Puts what an audit found into words, and into files.
#ifndef WARRANT_FINDINGS_H
#define WARRANT_FINDINGS_H

#include "checker/audit/audit.h"
#include "checker/render/print.h"

// Adds "1 step" or "2,000 steps".
void findings_add_count(Text *out, uint64_t count, const char *noun);
// The last lines of an audit: what was proved, what was not, and the counterexamples.
void findings_add_tally(Text *out, const Tally *tally);
// The same as members of a JSON object.
void findings_add_json_tally(Text *out, const Tally *tally);

// "proved", "undecided", "unpreserved" or "stuck", for the run of a well-formed program.
const char *findings_verdict(const Run *run);
// Reports such a run at the statement's place, unless it was proved.
void findings_add_run(Text *out, const Run *run, const Printer *printer, const Source *source,
                      Span statement);

// Writes the file whole or not at all, in a folder that is created if it is missing, or in the
// current one for NULL. Leaves its path in `path`.
bool findings_write(const char *folder, const char *name, const char *text, Text *path,
                    Text *error);
// Parses and audits a program that a batch kept, as audit_program() does.
bool findings_audit_kept(const Kept *kept, const char *name, const char *text,
                         const Property *property, const AuditOptions *options, Tally *tally,
                         Text *report, Text *error);

#endif
