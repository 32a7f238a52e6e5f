-- The tables of a certificate. docs/certificates.md gives their meaning.

PRAGMA application_id = 1465011796; -- "WRNT"
PRAGMA user_version = 1;

CREATE TABLE calculus (
  id      INTEGER PRIMARY KEY,
  name    TEXT NOT NULL,
  version INTEGER NOT NULL,
  text    TEXT -- A user's own rules, for display only. NULL for shipped rules.
);

CREATE TABLE rule (
  calculus INTEGER NOT NULL REFERENCES calculus,
  name     TEXT NOT NULL,
  judgment TEXT NOT NULL,
  source   TEXT NOT NULL,
  role     TEXT NOT NULL, -- What the rule is for, from its hints: see docs/sql.md.
  PRIMARY KEY (calculus, name)
) WITHOUT ROWID;

CREATE TABLE program (
  id         INTEGER PRIMARY KEY,
  name       TEXT NOT NULL,
  path       TEXT, -- Relative to the database: it tells that a file is being checked again.
  calculus   INTEGER NOT NULL REFERENCES calculus,
  syntax     TEXT NOT NULL, -- The front end that reads the source.
  first_term INTEGER NOT NULL,
  term_count INTEGER NOT NULL,
  first_step INTEGER NOT NULL,
  step_count INTEGER NOT NULL,
  source     TEXT NOT NULL
);

CREATE INDEX program_by_name ON program (name);
CREATE INDEX program_by_path ON program (path) WHERE path IS NOT NULL;

CREATE TABLE term (
  id       INTEGER PRIMARY KEY,
  program  INTEGER NOT NULL REFERENCES program,
  kind     TEXT NOT NULL,
  number   INTEGER,
  text     TEXT,
  children TEXT NOT NULL -- A JSON array of earlier terms.
);

CREATE TABLE step (
  id         INTEGER PRIMARY KEY,
  program    INTEGER NOT NULL REFERENCES program,
  status     INTEGER NOT NULL, -- 0 proved, 1 failed, 2 undecided.
  rule       TEXT, -- NULL only for an unproved goal that no rule fits.
  judgment   TEXT NOT NULL,
  terms      TEXT NOT NULL, -- A JSON array: every position, or only the inputs if unproved.
  premises   TEXT NOT NULL, -- A JSON array of earlier steps.
  conclusion TEXT NOT NULL,
  note       TEXT -- Why an unproved step failed, and the other rules that were tried.
);

CREATE TABLE claim (
  program   INTEGER NOT NULL REFERENCES program,
  position  INTEGER NOT NULL,
  line      INTEGER NOT NULL,
  kind      TEXT NOT NULL, -- 'statement', or the part of the audit that made the claim.
  statement TEXT NOT NULL,
  judgment  TEXT NOT NULL,
  terms     TEXT NOT NULL, -- A JSON array: the inputs, without the environment.
  verdict   TEXT NOT NULL CHECK (verdict IN ('accepted', 'rejected', 'undecided')),
  root_step INTEGER REFERENCES step,
  value     TEXT,
  message   TEXT,
  PRIMARY KEY (program, position)
) WITHOUT ROWID;

-- What batches of `warrant audit --random` counted. It proves nothing, and is not exported.
CREATE TABLE audit_batch (
  calculus        TEXT NOT NULL,
  version         INTEGER NOT NULL,
  seed            INTEGER NOT NULL,
  first_program   INTEGER NOT NULL,
  programs        INTEGER NOT NULL,
  steps           INTEGER NOT NULL,
  undecided       INTEGER NOT NULL,
  counterexamples INTEGER NOT NULL,
  rules_reached   TEXT NOT NULL, -- A JSON array of names.
  PRIMARY KEY (calculus, version, seed, first_program)
) WITHOUT ROWID;
