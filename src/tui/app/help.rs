//! What can be done here: for the footer, and for `?`.

use super::App;
use crate::report::glossary;
use crate::tui::dialogs::Notice;
use crate::tui::keys::{Action, BINDINGS};

impl App {
    /// Whether the key would do anything where the user is.
    pub(super) fn applies(&mut self, action: Action) -> bool {
        let has_rows = self.screen().table().is_some_and(|table| !table.is_empty());
        match action {
            _ if action.changes_the_database() && self.scene.context.read_only => false,
            Action::Back | Action::Screen(_) | Action::Quit => true,
            Action::NextPage => self.screen().view().is_some_and(|view| view.page_count() > 1),
            Action::Open => {
                has_rows
                    || self.screen().view().is_some_and(|view| !view.stacked_blocks().is_empty())
            }
            Action::Filter | Action::Sort => has_rows,
            Action::Fold => {
                self.screen().table().is_some_and(|table| table.table().depths.is_some())
            }
            Action::Mark | Action::Compare => self.screen().subject().plan.is_some(),
            Action::Approve if self.screen().subject().plan.is_none() => false,
            _ => self.request_for(action).is_some(),
        }
    }

    /// The keys of this place, the meaning of its columns, and then the keys that work anywhere.
    pub(super) fn help(&mut self) -> Notice {
        let mut lines = [Vec::new(), Vec::new()];
        for binding in BINDINGS.iter().filter(|binding| self.applies(binding.action)) {
            lines[usize::from(binding.action.works_anywhere())]
                .push(format!("{:<9}{}", binding.shown, binding.help));
        }
        let mut columns =
            self.screen().table().map(|table| table.table().columns.clone()).unwrap_or_default();
        columns.extend(self.screen().view().map(|view| view.columns()).unwrap_or_default());
        let mut meanings: Vec<String> = Vec::new();
        for column in columns {
            let line = glossary::meaning(&column.title)
                .map(|meaning| format!("{}: {meaning}", column.title));
            meanings.extend(line.filter(|line| !meanings.contains(line)));
        }
        let [here, mut anywhere] = lines;
        anywhere
            .insert(0, format!("{:<9}Move. So do h j k l, page up and down, g and G", "arrows"));
        let parts = [("Here", here), ("Columns", meanings), ("Anywhere", anywhere)];
        let parts = parts.into_iter().filter(|(_, lines)| !lines.is_empty());
        let text: Vec<String> = parts
            .map(|(title, lines)| format!("{}\n{}", title.to_uppercase(), lines.join("\n")))
            .collect();
        Notice::new("Keys and columns", text.join("\n\n"))
    }
}
