-- The proved steps, by rule and text, that one of two programs has more often than the other.
-- :first   the name of one program
-- :second  the name of the other
SELECT sum(program = :first) AS in_first, sum(program = :second) AS in_second, rule, conclusion
FROM steps
WHERE status = 'proved' AND program IN (:first, :second)
GROUP BY rule, conclusion
HAVING in_first <> in_second
ORDER BY in_first < in_second, min(id);
