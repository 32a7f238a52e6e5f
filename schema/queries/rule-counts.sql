-- How many proved steps use each rule.
-- :program  optional: only the program with this name
SELECT programs.calculus, steps.rule, count(*) AS steps
FROM steps JOIN programs ON programs.id = steps.program_id
WHERE steps.status = 'proved' AND (:program IS NULL OR programs.name = :program)
GROUP BY 1, 2
ORDER BY 3 DESC, 1, 2;
