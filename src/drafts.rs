//! Files that appear whole or not at all.
//!
//! A draft is a hidden file beside its target, renamed once it is complete. Its writer holds a lock
//! on it, so a draft that nobody holds was left by a killed command. The next draft in the same
//! folder clears those away.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use tempfile::NamedTempFile;

const PREFIX: &str = ".gridkeep-draft-";
/// Version 0.1 began the drafts of its backups so.
const OLDER_PREFIX: &str = ".gridkeep-backup-";

/// A new, locked draft with these permissions, less the umask.
pub fn create_in(folder: &Path, mode: u32) -> io::Result<NamedTempFile> {
    clear_abandoned(folder);
    loop {
        let draft = tempfile::Builder::new()
            .prefix(PREFIX)
            .permissions(Permissions::from_mode(mode))
            .tempfile_in(folder)?;
        // On a drive without locks nobody can take it for abandoned either.
        let _ = draft.as_file().lock();
        // Someone else may have cleared it away in the instant before it was locked.
        if draft.as_file().metadata()?.nlink() > 0 {
            return Ok(draft);
        }
    }
}

/// Gives a complete draft its name, so that both survive a power cut.
pub fn publish(draft: NamedTempFile, target: &Path) -> io::Result<()> {
    draft.as_file().sync_all()?;
    let folder = draft.path().parent().map(File::open);
    draft.persist(target)?;
    // A folder that may be written and not listed cannot be synced.
    if let Some(Ok(folder)) = folder {
        let _ = folder.sync_all();
    }
    Ok(())
}

fn clear_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let is_draft =
            [PREFIX, OLDER_PREFIX].iter().any(|prefix| name.to_string_lossy().starts_with(prefix));
        if is_draft
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(draft) = File::open(entry.path())
            && draft.try_lock().is_ok()
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}
