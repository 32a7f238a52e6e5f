// Makes a counterexample small.
#ifndef WARRANT_SHRINK_H
#define WARRANT_SHRINK_H

#include "checker/audit/tree.h"
#include "checker/audit/trial.h"

// Replaces the program with the smallest one found that has at least that flaw, and that the
// baseline does not share. It opens a trial of its own, and depends on nothing else. Returns its
// flaw.
Flaw shrink_program(Tree *program, Flaw flaw, const Grammar *grammar, const TrialSetting *setting);

#endif
