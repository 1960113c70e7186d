//! Limits that lie far above real files, so that a wrong or hostile one is refused quickly.

/// Bytes in one row.
pub const LONGEST_ROW: usize = 1 << 20;

/// As many as a spreadsheet has.
pub const MOST_COLUMNS: usize = 16_384;

/// Bytes in a workbook, once unpacked.
pub const LARGEST_WORKBOOK: u64 = 1 << 30;

/// Rows that are searched for the header, empty ones aside.
pub const DEEPEST_HEADER: usize = 100;

/// Problems that are listed. The rest are counted, and go to the rejects file.
pub const MOST_PROBLEMS: usize = 10_000;

/// Rows that one `edit` changes, which are held in memory.
pub const MOST_EDITED: usize = 500_000;
