-- The rules that no proved step uses.
-- :calculus  optional: only the rules of this calculus
WITH used AS (
  SELECT DISTINCT programs.calculus, programs.version, steps.rule
  FROM steps JOIN programs ON programs.id = steps.program_id
  WHERE steps.status = 'proved')
SELECT DISTINCT calculus, rule, judgment, citation
FROM rules LEFT JOIN used USING (calculus, version, rule)
WHERE used.rule IS NULL AND (:calculus IS NULL OR calculus = :calculus)
ORDER BY calculus, rule;
