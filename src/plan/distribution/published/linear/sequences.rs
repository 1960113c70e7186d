//! The sequence form: a binary for each asset and each sequence of actions, and no products.

use super::frame::{self, Cell};
use super::model::Model;
use crate::plan::distribution::{Goal, Limits, Problem};

pub fn sequence_model(problem: &Problem, goal: Goal, limits: &Limits) -> Model {
    let mut model = Model::default();
    let mut cells = vec![Cell::default(); problem.assets.len() * problem.periods()];
    for (asset, cells) in cells.chunks_mut(problem.periods()).enumerate() {
        let first = model.columns.len();
        problem.each_sequence(asset, |actions, _| {
            let name: String = actions.iter().map(|action| format!("_{action}")).collect();
            let column = model.binary(format!("s_{}{name}", asset + 1));
            for ((cell, &action), rate) in
                cells.iter_mut().zip(actions).zip(problem.rates(asset, actions))
            {
                cell.rate.push((column, rate));
                cell.crew_hours.push((column, problem.action_hours(asset, action.into())));
                cell.spending.push((column, problem.action_cost(asset, action.into())));
            }
        });
        model.choose_one(format!("one_{}", asset + 1), first..model.columns.len());
    }
    frame::complete(&mut model, problem, goal, limits, &cells);
    model
}
