-- A step and all that it rests on, each step once and before its premises.
-- :step  the step's id
WITH RECURSIVE below(id) AS (
  SELECT :step
  UNION
  SELECT premise FROM below JOIN premises ON premises.step = below.id)
SELECT id, status, rule,
       (SELECT group_concat(premise, ' ') FROM premises WHERE step = steps.id) AS premises,
       conclusion
FROM steps
WHERE id IN below
ORDER BY id DESC;
