//! Importing a network from the screens.

use super::terminal::{ENTER, Terminal};
use crate::support::{Scratch, case};

#[test]
fn a_bdgd_is_imported_from_its_zip_or_its_folder() {
    for (path, title) in [("bdgd/made-up.gdb.zip", "made-up.gdb.zip"), ("bdgd/layers", "layers")] {
        let scratch = Scratch::new();
        let mut terminal = Terminal::open(scratch.command(""), 80, 24);
        terminal.see("Import a BDGD").press("i").pick("bdgd").see("import bdgd");
        terminal.press(&case(path)).press(ENTER).see("Import 1").see(title).see("loops opened");
        terminal.press("3").see("001").see("002").quit();
    }
}
