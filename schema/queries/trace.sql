-- The reduction steps of each evaluation, in the order they happen.
-- :line     optional: only the statement that starts on this line
-- :program  optional: only the program with this name
WITH RECURSIVE
  -- The queue's order makes the walk depth-first. It enters only the steps that run the program.
  walk(program_id, claim, line, id, role, depth, position) AS (
    SELECT claims.program_id, position, line, root_step, role, 0, 0
    FROM claims JOIN steps ON steps.id = root_step
    WHERE kind = 'statement' AND (:line IS NULL OR line = :line)
      AND (:program IS NULL OR claims.program = :program)
    UNION ALL
    SELECT walk.program_id, claim, line, steps.id, steps.role, depth + 1, premises.position
    FROM walk JOIN premises ON premises.step = walk.id JOIN steps ON steps.id = premises.premise
    WHERE walk.role <> 'reduction' AND steps.role IN ('run', 'reduction', 'evaluation')
      AND steps.id < walk.id
    ORDER BY 1, 2, 6 DESC, 7
    LIMIT -1) -- Without a limit, some versions of SQLite drop the order.
SELECT program, line, id, rule, conclusion
FROM walk CROSS JOIN steps USING (id)
WHERE walk.role IN ('reduction', 'evaluation') AND status = 'proved';
