//! Giving the space of deleted rows back to the disk.

use super::Store;
use crate::error::Result;

/// Pages freed in one transaction, so that other people's writes slip in between.
const PAGES_AT_ONCE: i64 = 4000;
/// The value of `auto_vacuum` in a file that can shrink a little at a time.
const INCREMENTAL: i64 = 2;

impl Store {
    /// Shrinks the file after a deletion. If it cannot, the space is still reused by later writes.
    pub fn give_space_back(&self) {
        let _ = self.shrink();
    }

    fn shrink(&self) -> Result<()> {
        let pragma =
            |name: &str| self.connection.pragma_query_value(None, name, |row| row.get::<_, i64>(0));
        let free_pages = pragma("freelist_count")?;
        if pragma("auto_vacuum")? == INCREMENTAL {
            for _ in (0..free_pages).step_by(PAGES_AT_ONCE as usize) {
                let sql = format!("PRAGMA incremental_vacuum({PAGES_AT_ONCE})");
                self.write_unsynced(|_| self.rows(&sql, [], |_| Ok(())))?;
                std::thread::sleep(std::time::Duration::from_millis(2));
            }
        } else if free_pages * 10 > pragma("page_count")? {
            // A file that began in format 1 must be written anew once, which holds up other
            // writers.
            self.connection.execute_batch("PRAGMA auto_vacuum = incremental; VACUUM")?;
        }
        Ok(self.connection.execute_batch("PRAGMA wal_checkpoint(PASSIVE)")?)
    }
}
