//! The whole front of a small problem, by trying every schedule that could be on it.

use super::pricing::all_options;
use crate::numerics::pareto::Archive;
use crate::plan::vegetation::evaluate::plus;
use crate::plan::vegetation::savings::Savings;
use crate::plan::vegetation::{Objectives, Plan, Quarters, TRIMMING};
use crate::progress::Progress;

/// Nine feeders over four quarters.
const MOST_SCHEDULES: f64 = 2e6;

/// Every undominated plan, or None if there are too many schedules to try or it was stopped.
pub(super) fn whole_front(savings: &Savings, progress: &Progress) -> Option<Vec<Plan>> {
    let problem = savings.problem;
    let counts = problem.feeders.iter().map(|feeder| problem.open(feeder).count() as f64);
    let schedules: f64 = counts
        .map(|open| if problem.regrowth.is_some() { open.exp2() } else { open + 1.0 })
        .product();
    if schedules > MOST_SCHEDULES {
        return None;
    }
    let scored = |feeder: usize| {
        let options = all_options(problem, feeder).into_iter();
        (
            feeder,
            options.map(|trims| (trims, savings.score_feeder(feeder, trims))).collect::<Vec<_>>(),
        )
    };
    // Any number of feeders may have nothing to choose, and must not deepen the recursion.
    let (idle, choices): (Vec<_>, Vec<_>) = (0..problem.feeders.len())
        .map(scored)
        .partition(|(_, options)| matches!(options[..], [(Quarters::NONE, _)]));
    if choices.iter().any(|(_, options)| options.is_empty()) {
        return Some(Vec::new());
    }
    let mut walk = Walk {
        savings,
        progress,
        km: vec![0.0; problem.periods()],
        schedule: problem.untrimmed(),
        archive: Archive::default(),
    };
    walk.visit(&choices, idle.iter().map(|(_, options)| options[0].1).fold([0.0; 3], plus));
    let plans =
        walk.archive.into_entries().map(|(objectives, schedule)| Plan { schedule, objectives });
    (!progress.stopped()).then(|| plans.collect())
}

struct Walk<'a> {
    savings: &'a Savings<'a>,
    progress: &'a Progress,
    km: Vec<f64>,
    schedule: Vec<Quarters>,
    archive: Archive<Vec<Quarters>, 3>,
}

impl Walk<'_> {
    fn visit(&mut self, choices: &[(usize, Vec<(Quarters, Objectives)>)], so_far: Objectives) {
        let problem = self.savings.problem;
        if so_far[TRIMMING] > problem.money_room() || self.progress.stopped() {
            return;
        }
        let Some(((feeder, options), rest)) = choices.split_first() else {
            return self.archive.offer(so_far, || self.schedule.clone());
        };
        let length = problem.feeders[*feeder].length_km;
        for (trims, objectives) in options {
            if trims.iter().all(|quarter| self.km[quarter] + length <= problem.km_room(quarter)) {
                trims.iter().for_each(|quarter| self.km[quarter] += length);
                self.schedule[*feeder] = *trims;
                self.visit(rest, plus(so_far, *objectives));
                trims.iter().for_each(|quarter| self.km[quarter] -= length);
            }
        }
    }
}
