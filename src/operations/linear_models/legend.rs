//! The comments at the top of a model's file, by which a solution can be read as a plan.

use super::Form;
use crate::plan::distribution::{Goal, Problem};
use crate::report::printable;

/// Some readers take no more than 255 characters a line, even in a comment.
const LONGEST_NOTE: usize = 240;

pub fn objective(goal: Goal) -> &'static str {
    match goal {
        Goal::LeastCost | Goal::Front(_) => "the discounted cost of work and repairs",
        Goal::LeastSaifi => "the worst year's SAIFI",
        Goal::LeastInterruptions => "all the years' customer interruptions, net of base rates",
        Goal::LeastMinutes => "all the years' customer minutes, net of base rates",
    }
}

pub fn notes(problem: &Problem, goal: Goal, form: Form) -> Vec<String> {
    let variables = match form {
        Form::Sequences => {
            "s_E_A_B_... is 1 if asset E gets action A in period 1, B in period 2, and so on."
        }
        Form::BigM => {
            "x_E_T_A is 1 if asset E gets action A in period T. A floor or a cap may add x_E_T_A_1 \
             and so on."
        }
    };
    let mut notes = vec![
        format!(
            "Written by gridkeep {}. Minimises {}.",
            env!("CARGO_PKG_VERSION"),
            objective(goal)
        ),
        variables.to_string(),
        "Rows of SAIFI are in customer interruptions, and those of SAIDI in customer hours, net \
         of base rates."
            .into(),
    ];
    let areas = (1..).zip(&problem.terms.areas);
    notes.extend(areas.map(|(number, area)| format!("area {number}: \"{}\"", area.area)));
    for kind in &problem.network.types {
        let action = |(number, action): (usize, &str)| {
            format!("type \"{}\", action {number}: {action}", kind.name)
        };
        notes
            .extend(kind.actions.iter().map(|action| action.name.as_str()).enumerate().map(action));
    }
    for asset in 0..problem.assets.len() {
        notes.push(format!(
            "asset {}: {}, type \"{}\"",
            asset + 1,
            problem.describe(asset),
            problem.kind(asset).name
        ));
    }
    notes.iter().map(|note| printable(note, true).chars().take(LONGEST_NOTE).collect()).collect()
}
