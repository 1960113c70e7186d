//! The one table of keys. Dispatch, the footer, the help and the manual all come from it.

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Screen(usize),
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    First,
    Last,
    NextPage,
    PreviousPage,
    Open,
    Back,
    Filter,
    Sort,
    Choose,
    Warnings,
    Import,
    Imports,
    Indices,
    NewRun,
    Cancel,
    Rerun,
    Delete,
    Front,
    Calendar,
    Pack,
    Force,
    Forbid,
    Done,
    Edit,
    Fold,
    AllPlans,
    Mark,
    Compare,
    Save,
    Comparisons,
    Approve,
    Apply,
    Undo,
    Rescore,
    Label,
    Note,
    Export,
    Commands,
    Help,
    Quit,
}

pub struct Binding {
    pub action: Action,
    keys: &'static [KeyCode],
    /// The keys in words. The footer shows the first.
    pub shown: &'static str,
    /// For the footer.
    pub brief: &'static str,
    pub help: &'static str,
}

macro_rules! bindings {
    ($($action:expr, [$($key:expr),*], $shown:literal, $brief:literal, $help:literal;)*) => {
        &[$(Binding { action: $action, keys: &[$($key),*], shown: $shown, brief: $brief, help: $help }),*]
    };
}

use Action::*;
use KeyCode::Char;

pub const BINDINGS: &[Binding] = bindings! {
    Screen(0), [], "1 to 6", "screen", "Go to a screen. Again, to its first page";
    Up, [KeyCode::Up, Char('k')], "up, k", "", "Move up";
    Down, [KeyCode::Down, Char('j')], "down, j", "", "Move down";
    Left, [KeyCode::Left, Char('h')], "left, h", "", "Show the columns to the left";
    Right, [KeyCode::Right, Char('l')], "right, l", "", "Show the columns to the right";
    PageUp, [KeyCode::PageUp], "page up", "", "Move up a screenful";
    PageDown, [KeyCode::PageDown], "page down", "", "Move down a screenful";
    First, [KeyCode::Home, Char('g')], "home, g", "", "Go to the first row";
    Last, [KeyCode::End, Char('G')], "end, G", "", "Go to the last row";
    NextPage, [KeyCode::Tab], "tab", "page", "Show the next page";
    PreviousPage, [KeyCode::BackTab], "shift-tab", "", "Show the page before";
    Open, [KeyCode::Enter], "enter", "open", "Open the chosen row";
    Back, [KeyCode::Esc, KeyCode::Backspace], "esc", "back", "Clear the filter, or go back";
    Filter, [Char('/')], "/", "filter", "Keep the rows that hold every word that you type";
    Sort, [Char('s')], "s", "sort", "Sort by a column. The same column again reverses it";
    Choose, [Char('f')], "f", "settings", "Change this page's settings: dates, feeder, grouping";
    Warnings, [Char('w')], "w", "warnings", "Read the warnings in full";
    Import, [Char('i')], "i", "import", "Import a file, a folder or a network";
    Imports, [Char('I')], "I", "imports", "List the imports, to take one back";
    Indices, [Char('y')], "y", "indices", "Show SAIFI, SAIDI and the other indices";
    NewRun, [Char('n')], "n", "new run", "Start a planner or a calibration";
    Cancel, [Char('x')], "x", "cancel", "Stop the run, and keep the plans that it has found";
    Rerun, [Char('r')], "r", "again", "Run again on today's data, from a form with its settings";
    Delete, [Char('d'), KeyCode::Delete], "d", "delete", "Delete the run or the saved comparison";
    Force, [Char('+')], "+", "force", "Plan again, and keep this job";
    Forbid, [Char('-')], "-", "forbid", "Plan again, without this job";
    Pack, [Char('p')], "p", "pack", "List one year's jobs for the crews";
    Done, [Char('D')], "D", "done", "Record this job as done";
    Edit, [Char('E')], "E", "edit", "Change this row's rate, price or other values";
    Fold, [Char('z')], "z", "fold", "Hide the sections below this one, or show them again";
    Front, [Char('F')], "F", "front", "Show all the plans of this run";
    Calendar, [Char('K')], "K", "calendar", "Show the approved work of all planners";
    AllPlans, [Char('L')], "L", "all plans", "List every plan, with who approved it";
    Mark, [Char(' ')], "space", "mark", "Mark the plan for a comparison, or unmark it";
    Compare, [Char('c')], "c", "compare", "Compare the marked plans and the chosen one";
    Save, [Char('S')], "S", "save", "Save the comparison under a name";
    Comparisons, [Char('C')], "C", "saved", "List the saved comparisons";
    Approve, [Char('a')], "a", "approve", "Approve the plan in your name";
    Apply, [Char('A')], "A", "apply", "Make the planners use the calibration";
    Undo, [Char('u')], "u", "undo", "Take back the approval, calibration, import or edit";
    Rescore, [Char('R')], "R", "rescore", "Score the plan on today's data";
    Label, [Char('t')], "t", "label", "Label the plan or the run";
    Note, [Char('N')], "N", "note", "Write a note on the plan";
    Export, [Char('e')], "e", "export", "Write what is shown to a file";
    Commands, [Char(':')], ":", "commands", "Find any command, and fill in its form";
    Help, [Char('?'), KeyCode::F(1)], "?", "help", "List the keys of this place, and explain its columns";
    Quit, [Char('q')], "q", "quit", "Leave. Runs go on in the background";
};

pub fn action(key: KeyEvent) -> Option<Action> {
    match key.code {
        _ if key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT) => None,
        Char(digit @ '1'..='6') => Some(Screen(digit as usize - '1' as usize)),
        code => BINDINGS
            .iter()
            .find(|binding| binding.keys.contains(&code))
            .map(|binding| binding.action),
    }
}

pub fn is_control(key: KeyEvent, letter: char) -> bool {
    key.code == Char(letter) && key.modifiers.contains(KeyModifiers::CONTROL)
}

pub fn hint(action: Action) -> Option<(&'static str, &'static str)> {
    BINDINGS
        .iter()
        .find(|binding| binding.action == action)
        .map(|binding| (binding.shown, binding.brief))
}

/// The keys as the rows of a Markdown table.
pub fn manual() -> String {
    BINDINGS.iter().map(|binding| format!("| `{}` | {} |\n", binding.shown, binding.help)).collect()
}

impl Action {
    /// Where this key moves a position among `count`, if it is a key that moves.
    pub fn moved(self, position: usize, count: usize, page: usize) -> Option<usize> {
        let moved = match self {
            Up => position.saturating_sub(1),
            Down => position + 1,
            PageUp => position.saturating_sub(page.max(1)),
            PageDown => position + page.max(1),
            First => 0,
            Last => count,
            _ => return None,
        };
        Some(moved.min(count.saturating_sub(1)))
    }

    /// Whether it does something, and does not only move about.
    pub fn is_a_command(self) -> bool {
        self.moved(0, 0, 0).is_none()
            && !matches!(self, Left | Right | NextPage | PreviousPage | Open | Back)
    }

    /// Whether it means the same whatever the user is pointing at.
    pub fn works_anywhere(self) -> bool {
        matches!(
            self,
            Screen(_)
                | Back
                | Import
                | Imports
                | Indices
                | NewRun
                | Calendar
                | AllPlans
                | Comparisons
                | Commands
                | Quit
        )
    }

    pub fn changes_the_database(self) -> bool {
        matches!(
            self,
            Import
                | NewRun
                | Cancel
                | Rerun
                | Delete
                | Save
                | Approve
                | Apply
                | Undo
                | Label
                | Note
                | Force
                | Forbid
                | Done
                | Edit
        )
    }
}
