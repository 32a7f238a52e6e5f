# Rewrites the output that docs/sql.md shows, after a change to the rules or their notation.

.PHONY: cookbook
cookbook: all
	WARRANT_REWRITE_COOKBOOK=1 python3 tests/e2e/run.py test_cookbook
