-- The views of a certificate, for people and their queries. docs/sql.md describes them.

CREATE VIEW claims AS
SELECT program.name AS program, claim.line, claim.statement, claim.verdict, claim.root_step,
       claim.kind, claim.value, claim.message, claim.position, claim.program AS program_id
FROM claim JOIN program ON program.id = claim.program;

CREATE VIEW steps AS
SELECT step.id, step.rule, step.judgment, step.conclusion,
       CASE step.status WHEN 0 THEN 'proved' WHEN 1 THEN 'failed' ELSE 'undecided' END AS status,
       step.note, program.name AS program, step.program AS program_id,
       (SELECT role FROM rule
        WHERE rule.calculus = program.calculus AND rule.name = step.rule) AS role
FROM step LEFT JOIN program ON program.id = step.program;

CREATE VIEW premises AS
SELECT step.id AS step, cited.key + 1 AS position, cited.value AS premise
FROM step, json_each(step.premises) AS cited;

CREATE VIEW programs AS
SELECT program.id, program.name, calculus.name AS calculus, calculus.version,
       program.step_count AS steps, program.term_count AS terms, program.source
FROM program JOIN calculus ON calculus.id = program.calculus;

CREATE VIEW rules AS
SELECT calculus.name AS calculus, calculus.version, rule.name AS rule, rule.judgment,
       rule.source AS citation, rule.role
FROM rule JOIN calculus ON calculus.id = rule.calculus;

CREATE VIEW step_terms AS
SELECT step.id AS step, listed.key + 1 AS position, listed.value AS term
FROM step, json_each(step.terms) AS listed;

CREATE VIEW subterms AS
SELECT term.id AS term, child.key + 1 AS position, child.value AS subterm
FROM term, json_each(term.children) AS child;

CREATE VIEW audits AS
SELECT calculus, version, seed, sum(programs) AS programs, sum(steps) AS steps,
       sum(undecided) AS undecided, sum(counterexamples) AS counterexamples
FROM audit_batch GROUP BY calculus, version, seed;
