//! Assets: the feeders, each of which opens on its sections and equipment.

use super::Reading;
use crate::tui::call::Call;
use crate::tui::keys::Action::*;

const ADVICE: &str = "There are no feeders here yet.

Press i to import a BDGD, a GIS export, an OpenDSS model or a folder of tables. The same key \
                      offers a template of each table.";

pub fn screen() -> Reading {
    Reading::of_query(Call::new("feeders"))
        .offering(&[Open, NewRun, Import, NextPage, Edit, Filter, Sort, Export], ADVICE)
}
