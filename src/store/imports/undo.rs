//! Taking an import back, unless other rows rest on it.

use std::collections::HashSet;

use super::{Import, ImportState, table};
use crate::error::{Error, Result};
use crate::model::table::Kind;
use crate::progress::Progress;
use crate::store::Store;

/// For a family of tables, queries for a row that has lost what it needs: its import, and what it
/// lost.
const ORPHANS: &[(&str, &str)] = &[
    (
        "assets",
        "SELECT import_id, format('equipment %s of feeder %s without its section', equipment,
             feeder)
         FROM equipment e
         WHERE (retired IS NULL OR retired > date('now', 'localtime'))
             AND NOT EXISTS (SELECT 1 FROM sections WHERE feeder = e.feeder AND section = e.section)",
    ),
    (
        "assets",
        "SELECT import_id, format('equipment %s of feeder %s without its type', equipment,
             feeder)
         FROM equipment WHERE type NOT IN (SELECT type FROM types)",
    ),
    (
        "assets",
        "SELECT import_id, format('action %s without its type %s or that type''s action none',
             action, type)
         FROM actions
         WHERE type NOT IN (SELECT type FROM types)
             OR type NOT IN (SELECT type FROM actions WHERE action = 'none')",
    ),
    (
        "assets",
        "SELECT import_id, format('section %s of feeder %s cut off from the source', section,
             feeder)
         FROM sections
         WHERE row_id NOT IN (
             WITH RECURSIVE fed AS (
                 SELECT row_id, feeder, section FROM sections WHERE parent IS NULL
                 UNION SELECT s.row_id, s.feeder, s.section
                 FROM fed JOIN links s ON s.feeder = fed.feeder AND s.parent = fed.section)
             SELECT row_id FROM fed)",
    ),
    (
        "assets",
        "SELECT import_id, format('maintenance of %s on feeder %s without its equipment',
             equipment, feeder)
         FROM maintenance m
         WHERE NOT EXISTS (
             SELECT 1 FROM equipment WHERE feeder = m.feeder AND equipment = m.equipment)",
    ),
    (
        "lines",
        "SELECT import_id, format('the events of %s without their line', line) FROM line_events
         WHERE line NOT IN (SELECT line FROM lines)",
    ),
    (
        "generation",
        "SELECT import_id, format('the outages of %s without their unit', unit)
         FROM generator_outages o
         WHERE NOT EXISTS (SELECT 1 FROM generators WHERE system = o.system AND unit = o.unit)",
    ),
    (
        "generation",
        "SELECT import_id, format('unit %s without the unit that it comes after', unit)
         FROM generators g
         WHERE \"after\" NOT NULL AND NOT EXISTS (
             SELECT 1 FROM generators WHERE system = g.system AND unit = g.\"after\")",
    ),
    (
        "generation",
        "SELECT max(import_id), format('a gap in the load of %s', system) FROM load
         GROUP BY system HAVING max(hour) > count(*)",
    ),
];

impl Store {
    /// Hides its rows and shows again those that it replaced, in one commit.
    pub fn undo_import(&self, id: i64, progress: &Progress) -> Result<Import> {
        let find = || {
            let import = self.imports()?.into_iter().find(|import| import.id == id);
            let import = import.ok_or_else(|| {
                Error::input(format!("there is no import {id}")).hint("See `gridkeep imports list`")
            })?;
            match import.state {
                ImportState::Done => Ok(import),
                ImportState::Undone => Err(Error::input(format!("import {id} is already undone"))),
                _ => Err(Error::input(format!(
                    "import {id} has not finished, so it has changed nothing"
                ))),
            }
        };
        let turn = self.take_turn(&find()?.kinds, progress)?;
        let import = find()?;
        self.refuse_if_rested_on(&import)?;
        self.write(|transaction| {
            Ok(transaction.execute("UPDATE imports SET state = 'undone' WHERE id = ?1", [id])?)
        })?;
        // It is undone whether or not there is room to delete its rows now.
        let _ = self.sweep(&turn, progress);
        self.give_space_back();
        Ok(import)
    }

    fn refuse_if_rested_on(&self, import: &Import) -> Result<()> {
        let id = import.id;
        let sql = "SELECT max(import_id) FROM import_supports
                   WHERE rests_on = ?1 AND import_id IN finished_imports";
        let rests_on_it =
            self.connection.query_row(sql, [id], |row| row.get::<_, Option<i64>>(0))?;
        // A later import may have added again what this one removed, and then it would be there
        // twice.
        let may_repeat = |later: &Import| {
            let shares_a_table = later.kinds.iter().any(|kind| import.kinds.contains(kind));
            import.counts.removed > 0
                && later.id > id
                && later.state == ImportState::Done
                && later.counts.added > 0
                && shares_a_table
        };
        if let Some(later) =
            rests_on_it.or(self.imports()?.into_iter().rfind(may_repeat).map(|later| later.id))
        {
            return Err(Error::input(format!(
                "import {later} repeats or builds on rows of import {id}, so nothing was undone"
            ))
            .hint(format!(
                "Run `gridkeep imports undo {later}` first, and import its file again afterwards"
            )));
        }
        // The views as they would be without this import.
        let views = Kind::ALL.map(|kind| {
            format!(
                "{} AS NOT MATERIALIZED (SELECT * FROM {} WHERE import_id IN kept
                 AND (replaced_by IS NULL OR replaced_by NOT IN kept))",
                kind.name(),
                table(kind)
            )
        });
        let without = format!(
            "WITH kept AS (SELECT id FROM finished_imports WHERE id != ?1), {},
             links AS MATERIALIZED (SELECT row_id, feeder, section, parent FROM sections)",
            views.join(", ")
        );
        for (_, query) in ORPHANS
            .iter()
            .filter(|(family, _)| import.kinds.iter().any(|kind| kind.family() == *family))
        {
            let read = |row: &rusqlite::Row| Ok((row.get::<_, i64>(0)?, row.get::<_, String>(1)?));
            let mut orphans = self.rows(&format!("{without} {query}"), [id], read)?;
            if !orphans.is_empty() {
                // History that came before the list of what it is about loses nothing by this.
                let already: HashSet<_> =
                    self.rows(&format!("{without} {query}"), [0], read)?.into_iter().collect();
                orphans.retain(|orphan| !already.contains(orphan));
            }
            if let Some((other, loss)) = orphans.pop() {
                let cure = if other > id {
                    format!("Run `gridkeep imports undo {other}`")
                } else {
                    "Undo the later imports".into()
                };
                return Err(Error::input(format!(
                    "undoing import {id} would leave {loss} (from import {other}), so nothing was \
                     undone"
                ))
                .hint(format!("{cure} first")));
            }
        }
        Ok(())
    }
}
