-- The steps that cite a step, and the statements whose root it is.
-- :step  the step's id
SELECT 'step' AS user, steps.id AS id_or_line, premises.position, steps.rule,
       steps.conclusion AS text
FROM steps JOIN premises ON premises.step = steps.id
WHERE premises.premise = :step AND steps.id > :step
  AND steps.id < :step + (SELECT programs.steps FROM programs
                          WHERE programs.id = (SELECT program_id FROM steps WHERE id = :step))
UNION ALL
SELECT kind, line, NULL, NULL, statement FROM claims WHERE root_step = :step;
