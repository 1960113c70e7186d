//! Outages: the history, row by row.

use super::Reading;
use crate::tui::call::Call;
use crate::tui::keys::Action::*;

const ADVICE: &str = "There are no outages here yet.

Press i to import an export from your outage system, as it is: CSV or a workbook, in any encoding \
                      and with its own column names. You see how it is read before anything is \
                      saved.";

pub fn screen() -> Reading {
    Reading::of_query(Call::new("outages"))
        .offering(&[Import, Indices, Filter, Sort, Export, Choose, Open], ADVICE)
}
