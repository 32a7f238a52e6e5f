-- Every proved subtyping fact that mentions a name, apart from in its context.
-- :name     a variable, a label, a class or the name that a `let` gave
-- :program  optional: only the program with this name
WITH RECURSIVE
  facts AS (
    SELECT *, instr(conclusion, '⊢') AS turnstile FROM steps
    WHERE role = 'subtyping' AND status = 'proved' AND (:program IS NULL OR program = :program)),
  -- Where the text is cut short, the name is looked for in the terms.
  edges AS MATERIALIZED (SELECT term, subterm + 0 AS subterm FROM subterms),
  mentions(id) AS (
    SELECT id FROM term WHERE text = :name AND kind IN ('#string', '#variable')
    UNION
    SELECT edges.term FROM mentions JOIN edges ON edges.subterm = mentions.id + 0)
SELECT program, id, rule, conclusion
FROM facts
WHERE ' ' || substr(conclusion, turnstile + 1) || ' '
        GLOB '*[^A-Za-z0-9_'']' || :name || '[^A-Za-z0-9_'']*'
   OR instr(substr(conclusion, turnstile + 1), '…') AND EXISTS (
        SELECT 1 FROM step_terms
        WHERE step = facts.id AND position > (turnstile > 0) AND term IN mentions)
ORDER BY id;
