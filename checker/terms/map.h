// Finite maps as terms: treaps with one shape for each set of keys (docs/certificates.md).
// A key is an integer, a string or a free variable.
#ifndef WARRANT_MAP_H
#define WARRANT_MAP_H

#include "checker/terms/term.h"

bool map_is_key(Term term);
// Negative, zero or positive, in the order of the keys of a map.
int map_compare_keys(Term left, Term right);

Term map_empty(void);
// Returns 0 if the key is missing.
Term map_get(Term map, Term key);
Term map_put(Term map, Term key, Term value);
// `pairs` holds key, value, key, value... with the keys in order and none twice.
Term map_from_sorted(const Term *pairs, size_t entry_count);
// Appends key, value, key, value... in the order of the keys.
void map_entries(Term map, Terms *pairs);

// The entries of `right` win.
Term map_union(Term left, Term right);
// The entries of `map` whose keys `other` has.
Term map_restrict(Term map, Term other);
// The entries of `map` whose keys `other` lacks.
Term map_without(Term map, Term other);

#endif
