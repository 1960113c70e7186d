-- From format 1 to format 2.

------------------------------------------------------------------------------------------------
-- Approved plans, spelled out for plain SQL. Programs read the view `approved_jobs`.
------------------------------------------------------------------------------------------------

-- The feeders, line or system that an approved plan covers, and its first and last day.
CREATE TABLE approved_scopes (
    plan_id   INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE,
    planner   TEXT NOT NULL, -- the same for plans that compete for the same work
    name      TEXT NOT NULL,
    starts_on TEXT NOT NULL,
    ends_on   TEXT NOT NULL,
    PRIMARY KEY (plan_id, name)
) STRICT;

CREATE TABLE approved_job_rows (
    plan_id   INTEGER NOT NULL REFERENCES plans ON DELETE CASCADE,
    feeder    TEXT,
    equipment TEXT,
    line      TEXT,
    system    TEXT,
    unit      TEXT,
    action    TEXT NOT NULL,
    period    INTEGER NOT NULL,
    starts_on TEXT,
    ends_on   TEXT,
    cost      REAL
) STRICT;
CREATE INDEX approved_job_rows_by_plan ON approved_job_rows (plan_id);

CREATE VIEW approved_jobs AS
    SELECT plan_id AS "plan", run_id AS run, study, approved_by, approved_at,
           feeder, equipment, line, system, unit, action, period, starts_on, ends_on, cost
    FROM approved_job_rows JOIN plans ON plans.id = plan_id JOIN runs ON runs.id = run_id
    WHERE approved_at IS NOT NULL;
