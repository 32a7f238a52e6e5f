-- The steps for the statements that cover a line of the source.
-- :line     the line's number
-- :program  optional: only the program with this name
WITH RECURSIVE below(id) AS (
  SELECT root_step FROM claims
  WHERE kind = 'statement' AND (:program IS NULL OR program = :program)
    AND :line - line BETWEEN 0 AND length(statement) - length(replace(statement, char(10), ''))
  UNION
  SELECT premise FROM below JOIN premises ON premises.step = below.id)
SELECT program, id, status, rule, conclusion
FROM steps
WHERE id IN below
ORDER BY program_id, id DESC;
