-- From format 1 to format 2.

------------------------------------------------------------------------------------------------
-- Imported data, kept as schema.sql describes
------------------------------------------------------------------------------------------------

ALTER TABLE imports ADD COLUMN is_network INTEGER NOT NULL DEFAULT 0; -- it traced its rows
ALTER TABLE action_rows ADD COLUMN hours REAL;
ALTER TABLE section_rows ADD COLUMN device_type TEXT;
ALTER TABLE section_rows ADD COLUMN switch_hours REAL;
ALTER TABLE section_rows ADD COLUMN demand_kw REAL;
ALTER TABLE section_rows ADD COLUMN interruption_cost REAL;
ALTER TABLE equipment_rows ADD COLUMN repair_hours REAL;
ALTER TABLE equipment_rows ADD COLUMN x REAL;
ALTER TABLE equipment_rows ADD COLUMN y REAL;
ALTER TABLE equipment_rows ADD COLUMN parts TEXT;
ALTER TABLE feeder_rows ADD COLUMN recorded_saifi REAL;
ALTER TABLE feeder_rows ADD COLUMN recorded_saidi_hours REAL;
ALTER TABLE lifetime_rows ADD COLUMN count INTEGER;
ALTER TABLE lifetime_rows ADD COLUMN last_good_age REAL;

CREATE TABLE tie_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    feeder TEXT NOT NULL,
    section TEXT NOT NULL,
    to_feeder TEXT,
    switch_hours REAL,
    capacity_kw REAL
) STRICT;
CREATE INDEX tie_rows_by_name ON tie_rows (feeder, section);
CREATE VIEW ties AS SELECT * FROM tie_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

CREATE TABLE area_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    area TEXT NOT NULL,
    name TEXT,
    saifi_limit REAL,
    saidi_limit REAL,
    utility TEXT
) STRICT;
CREATE INDEX area_rows_by_name ON area_rows (area);
CREATE VIEW areas AS SELECT * FROM area_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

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
