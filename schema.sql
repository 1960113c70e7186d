-- The gridkeep database, format 1. A released format never changes: later ones are
-- migrations appended in src/store/migrations.rs.

------------------------------------------------------------------------------------------------
-- Imported data
--
-- A row of a `*_rows` table belongs to the import that wrote it, and an update is a new row that
-- replaces the old. Programs read the views, which show finished imports only. So an import can
-- be written in short batches, appear in one commit, and be undone.
------------------------------------------------------------------------------------------------

CREATE TABLE imports (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    state      TEXT NOT NULL CHECK (state IN ('writing', 'done', 'undone')),
    kinds      TEXT NOT NULL,
    source     TEXT NOT NULL,
    user       TEXT NOT NULL,
    started_at INTEGER NOT NULL, -- Unix seconds, like every `*_at`
    added      INTEGER NOT NULL DEFAULT 0,
    updated    INTEGER NOT NULL DEFAULT 0,
    unchanged  INTEGER NOT NULL DEFAULT 0,
    removed    INTEGER NOT NULL DEFAULT 0,
    rejected   INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE VIEW finished_imports AS SELECT id FROM imports WHERE state = 'done';

-- Where an import's rows lie in each table, so that they can be swept away without a search.
CREATE TABLE import_parts (
    import_id INTEGER NOT NULL REFERENCES imports,
    kind      TEXT NOT NULL,
    first_row INTEGER NOT NULL,
    last_row  INTEGER NOT NULL,
    PRIMARY KEY (import_id, kind)
) STRICT;

-- An import that repeats or corrects rows of an earlier one must be undone before it.
CREATE TABLE import_supports (
    import_id INTEGER NOT NULL REFERENCES imports,
    rests_on  INTEGER NOT NULL REFERENCES imports,
    PRIMARY KEY (import_id, rests_on)
) STRICT;

-- The `--map` choices (a JSON array) last used on a file with this header.
CREATE TABLE column_mappings (
    kind    TEXT NOT NULL,
    header  TEXT NOT NULL,
    mapping TEXT NOT NULL,
    PRIMARY KEY (kind, header)
) STRICT;

-- A date is text, YYYY-MM-DD. `start` and `end` are the local clock, in seconds from 1970-01-01 00:00.

CREATE TABLE section_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    feeder TEXT NOT NULL,
    section TEXT NOT NULL,
    parent TEXT,
    customers INTEGER NOT NULL,
    base_rate REAL
) STRICT;
CREATE INDEX section_rows_by_name ON section_rows (feeder, section);
CREATE VIEW sections AS SELECT * FROM section_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

CREATE TABLE type_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    type TEXT NOT NULL,
    corrective_cost REAL NOT NULL,
    failure_rate REAL,
    repair_hours REAL,
    new_rate REAL,
    built_in INTEGER
) STRICT;
CREATE INDEX type_rows_by_name ON type_rows (type);
CREATE VIEW types AS SELECT * FROM type_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

CREATE TABLE action_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    type TEXT NOT NULL,
    action TEXT NOT NULL,
    cost REAL NOT NULL,
    multiplier REAL NOT NULL,
    renews INTEGER,
    built_in INTEGER
) STRICT;
CREATE INDEX action_rows_by_name ON action_rows (type, action);
CREATE VIEW actions AS SELECT * FROM action_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

CREATE TABLE equipment_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    feeder TEXT NOT NULL,
    equipment TEXT NOT NULL,
    section TEXT NOT NULL,
    type TEXT NOT NULL,
    failure_rate REAL,
    quantity REAL,
    installed TEXT,
    retired TEXT,
    location TEXT,
    description TEXT
) STRICT;
CREATE INDEX equipment_rows_by_name ON equipment_rows (feeder, equipment);
CREATE VIEW equipment AS SELECT * FROM equipment_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

CREATE TABLE maintenance_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    feeder TEXT NOT NULL,
    equipment TEXT NOT NULL,
    date TEXT NOT NULL,
    action TEXT NOT NULL
) STRICT;
CREATE INDEX maintenance_rows_by_name ON maintenance_rows (feeder, equipment);
CREATE VIEW maintenance AS SELECT * FROM maintenance_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

CREATE TABLE feeder_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    feeder TEXT NOT NULL,
    area TEXT,
    customers INTEGER,
    saifi_limit REAL,
    length_km REAL,
    demand_kw REAL,
    residential REAL,
    commercial REAL,
    industrial REAL,
    trim_cost_per_km REAL,
    vegetation_rate REAL,
    restore_hours REAL,
    last_trimmed TEXT
) STRICT;
CREATE INDEX feeder_rows_by_name ON feeder_rows (feeder);
CREATE VIEW feeders AS SELECT * FROM feeder_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

CREATE TABLE outage_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    id TEXT,
    start INTEGER NOT NULL,
    "end" INTEGER,
    minutes REAL,
    customers INTEGER,
    customer_minutes REAL,
    feeder TEXT,
    equipment TEXT,
    area TEXT,
    served INTEGER,
    cause TEXT,
    planned INTEGER,
    excluded INTEGER
) STRICT;
CREATE INDEX outage_rows_by_start ON outage_rows (start);
CREATE VIEW outages AS SELECT * FROM outage_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

-- The totals of a long history, so that screens open without reading it. It can always be made again.
CREATE TABLE outage_summary (
    id      INTEGER PRIMARY KEY CHECK (id = 1),
    content BLOB NOT NULL -- deflated JSON
) STRICT;

CREATE TABLE lifetime_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    age REAL NOT NULL,
    failed INTEGER NOT NULL,
    entry_age REAL,
    "group" TEXT
) STRICT;
CREATE VIEW lifetimes AS SELECT * FROM lifetime_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

CREATE TABLE line_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    line TEXT NOT NULL,
    base_payment REAL NOT NULL,
    observed_years REAL NOT NULL,
    inspection_days REAL NOT NULL,
    wait_hours REAL NOT NULL,
    inspection_cost REAL,
    live_cost REAL,
    outage_cost REAL
) STRICT;
CREATE INDEX line_rows_by_name ON line_rows (line);
CREATE VIEW lines AS SELECT * FROM line_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

CREATE TABLE line_event_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    line TEXT NOT NULL,
    kind TEXT NOT NULL,
    hours REAL NOT NULL,
    count INTEGER,
    start INTEGER
) STRICT;
CREATE INDEX line_event_rows_by_name ON line_event_rows (line);
CREATE VIEW line_events AS SELECT * FROM line_event_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

CREATE TABLE generator_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    system TEXT NOT NULL,
    unit TEXT NOT NULL,
    capacity_mw REAL NOT NULL,
    forced_outage_rate REAL NOT NULL,
    cost_per_mwh REAL NOT NULL,
    maintenance_weeks INTEGER NOT NULL,
    plant TEXT,
    crew INTEGER,
    earliest_week INTEGER,
    latest_week INTEGER,
    "after" TEXT
) STRICT;
CREATE INDEX generator_rows_by_name ON generator_rows (system, unit);
CREATE VIEW generators AS SELECT * FROM generator_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

CREATE TABLE generator_outage_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    system TEXT NOT NULL,
    unit TEXT NOT NULL,
    start INTEGER NOT NULL,
    "end" INTEGER NOT NULL
) STRICT;
CREATE INDEX generator_outage_rows_by_name ON generator_outage_rows (system, unit);
CREATE VIEW generator_outages AS SELECT * FROM generator_outage_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

CREATE TABLE load_rows (
    row_id INTEGER PRIMARY KEY,
    import_id INTEGER NOT NULL REFERENCES imports,
    replaced_by INTEGER REFERENCES imports,
    system TEXT NOT NULL,
    hour INTEGER NOT NULL,
    mw REAL NOT NULL,
    start INTEGER
) STRICT;
CREATE INDEX load_rows_by_name ON load_rows (system, hour);
CREATE VIEW load AS SELECT * FROM load_rows
    WHERE import_id IN finished_imports AND (replaced_by IS NULL OR replaced_by NOT IN finished_imports);

------------------------------------------------------------------------------------------------
-- Preferences
------------------------------------------------------------------------------------------------

CREATE TABLE preferences (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
) STRICT;

-- The user's own rules for classing causes. They are tried before the built-in ones.
CREATE TABLE cause_rules (
    id    INTEGER PRIMARY KEY,
    words TEXT NOT NULL UNIQUE,
    class TEXT NOT NULL
) STRICT;

------------------------------------------------------------------------------------------------
-- Runs and their results
------------------------------------------------------------------------------------------------

-- The inputs of runs as deflated JSON, once for each distinct content.
CREATE TABLE snapshots (
    digest  TEXT PRIMARY KEY,
    content BLOB NOT NULL
) STRICT;

CREATE TABLE runs (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    study       TEXT NOT NULL, -- its command, such as 'plan distribution'
    subject     TEXT NOT NULL,
    settings    TEXT NOT NULL, -- JSON
    snapshot    TEXT NOT NULL REFERENCES snapshots,
    data_stamp  TEXT NOT NULL, -- changes with any import or applied calibration
    version     TEXT NOT NULL,
    user        TEXT NOT NULL,
    label       TEXT,
    status      TEXT NOT NULL CHECK (status IN ('queued', 'running', 'optimal', 'within_gap',
                    'best_found', 'done', 'infeasible', 'cancelled', 'failed', 'interrupted')),
    message     TEXT NOT NULL DEFAULT '',
    progress    REAL NOT NULL DEFAULT 0,
    trace       TEXT NOT NULL DEFAULT '[]', -- JSON: the convergence curve
    cancel      INTEGER NOT NULL DEFAULT 0,
    created_at  INTEGER NOT NULL,
    seconds     REAL,
    warnings    TEXT NOT NULL DEFAULT '[]' -- JSON
) STRICT;

CREATE TABLE run_summaries (
    run_id  INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
    content BLOB NOT NULL -- deflated JSON
) STRICT;

-- Files that a run's settings name, so that it can be run again without them.
CREATE TABLE run_files (
    run_id  INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    path    TEXT NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (run_id, path)
) STRICT;

CREATE TABLE run_calibrations (
    run_id         INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    calibration_id INTEGER NOT NULL REFERENCES runs,
    PRIMARY KEY (run_id, calibration_id)
) STRICT;

CREATE TABLE plans (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    run_id      INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    figures     TEXT NOT NULL, -- JSON
    label       TEXT,
    note        TEXT,
    approved_by TEXT,
    approved_at INTEGER
) STRICT;
CREATE INDEX plans_by_run ON plans (run_id);

CREATE TABLE plan_schedules (
    plan_id INTEGER PRIMARY KEY REFERENCES plans ON DELETE CASCADE,
    content BLOB NOT NULL -- deflated JSON
) STRICT;

CREATE TRIGGER approved_plans_are_not_deleted BEFORE DELETE ON plans WHEN OLD.approved_at IS NOT NULL
BEGIN SELECT RAISE(ABORT, 'an approved plan cannot be deleted'); END;

CREATE TRIGGER approved_plans_are_not_changed BEFORE UPDATE OF figures, label, note ON plans
WHEN OLD.approved_at IS NOT NULL
BEGIN SELECT RAISE(ABORT, 'an approved plan cannot be changed'); END;

CREATE TABLE comparisons (
    id       INTEGER PRIMARY KEY,
    name     TEXT NOT NULL UNIQUE,
    note     TEXT,
    user     TEXT NOT NULL,
    saved_at INTEGER NOT NULL
) STRICT;

CREATE TABLE comparison_plans (
    comparison_id INTEGER NOT NULL REFERENCES comparisons ON DELETE CASCADE,
    position      INTEGER NOT NULL,
    plan_id       INTEGER NOT NULL REFERENCES plans,
    PRIMARY KEY (comparison_id, position)
) STRICT;

------------------------------------------------------------------------------------------------
-- Applied calibrations. Of two values for one thing, that of the later application holds.
------------------------------------------------------------------------------------------------

CREATE TABLE applications (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    run_id     INTEGER NOT NULL UNIQUE REFERENCES runs,
    user       TEXT NOT NULL,
    applied_at INTEGER NOT NULL
) STRICT;

CREATE TABLE applied_values (
    parameter      TEXT NOT NULL, -- see src/model/rates.rs
    owner          TEXT NOT NULL,
    name           TEXT NOT NULL,
    application_id INTEGER NOT NULL REFERENCES applications ON DELETE CASCADE,
    value          REAL NOT NULL,
    PRIMARY KEY (parameter, owner, name, application_id)
) STRICT, WITHOUT ROWID;
