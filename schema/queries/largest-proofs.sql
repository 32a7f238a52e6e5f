-- The accepted statements with the most distinct steps.
-- :count  optional: how many to list, 10 by default
SELECT program, line, root_step,
       (WITH RECURSIVE below(id) AS (
          SELECT claims.root_step
          UNION
          SELECT premise FROM below JOIN premises ON premises.step = below.id)
        SELECT count(*) FROM below) AS steps,
       replace(substr(statement, 1, 60), char(10), ' ') ||
         CASE WHEN length(statement) > 60 THEN '…' ELSE '' END AS statement
FROM claims
WHERE verdict = 'accepted' AND kind = 'statement'
ORDER BY steps DESC, program_id, position
LIMIT ifnull(:count, 10);
