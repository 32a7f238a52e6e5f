-- For each statement that was not accepted, the path of goals down to where it stopped.
-- :line     optional: only the statement that starts on this line
-- :program  optional: only the program with this name
WITH RECURSIVE path(program_id, program, position, line, verdict, message, depth, id) AS (
  SELECT program_id, program, position, line, verdict, message, 0, root_step FROM claims
  WHERE verdict <> 'accepted' AND (:line IS NULL OR line = :line)
    AND (:program IS NULL OR program = :program)
  UNION ALL
  SELECT path.program_id, path.program, path.position, line, verdict, NULL, depth + 1, steps.id
  FROM path JOIN premises ON premises.step = path.id JOIN steps ON steps.id = premises.premise
  WHERE steps.status <> 'proved' AND steps.id < path.id)
SELECT path.program, line, verdict, id, rule, conclusion AS goal,
       CASE WHEN id IS NULL THEN message ELSE note END AS reason
FROM path LEFT JOIN steps USING (id)
ORDER BY path.program_id, position, depth;
