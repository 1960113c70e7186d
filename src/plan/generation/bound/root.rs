//! Column generation: solves the linear program over every week and set without listing them all.

use super::master::{Class, Master, Prices};
use super::pricing::{Listing, Room, neighbours, net_cost};
use crate::plan::generation::problem::Problem;
use crate::plan::generation::sets::{Set, Sets};
use crate::progress::Progress;

/// Beyond this many weeks times kinds the program is too slow to solve.
const MOST_TIES: usize = 1300;
/// Patterns that a week may add in one round.
const ADDED: usize = 6;

pub struct Root<'a> {
    pub master: Master<'a>,
    pub prices: Prices,
    /// Each week's least net cost at these prices.
    pub least: Vec<f64>,
    pub bound: f64,
}

/// `None` if the sets are too many to search within `most_work`. It starts from the schedule
/// `starts`.
pub fn relax<'a>(
    problem: &'a Problem<'a>,
    sets: &mut Sets,
    starts: &[usize],
    scale: f64,
    most_work: u64,
    progress: &Progress,
) -> Option<Root<'a>> {
    let class = |tasks: Vec<usize>| {
        let (task, (first, last)) = (problem.tasks[tasks[0]], problem.rules.windows[tasks[0]]);
        Class { tasks, kind: task.kind, weeks: task.weeks, starts: (first..=last).collect() }
    };
    let classes: Vec<Class> = problem.classes().into_iter().map(class).collect();
    let room = Room::new(problem, &classes);
    if room.kinds.len() * problem.weeks.len() > MOST_TIES
        || !is_within_reach(problem, &room, sets, starts, most_work)
    {
        return None;
    }
    let mut master = Master::new(problem, classes, sets, scale);
    for (week, set) in sets.of_starts(starts).into_iter().enumerate() {
        for seed in [Sets::EMPTY, set] {
            master.add_pattern(sets, week, seed);
            neighbours(&room, sets, week, seed, false)
                .into_iter()
                .for_each(|near| _ = master.add_pattern(sets, week, near));
        }
    }
    let (tolerance, most_work) = (1e-8 * scale, sets.work + most_work);
    let mut best: Option<(Prices, Vec<f64>, f64)> = None;
    while master.solve(progress) && sets.work + master.simplex.work < most_work {
        let prices = master.prices();
        master.thin();
        if [false, true]
            .into_iter()
            .any(|exchanges| add_nearby(&mut master, &room, sets, &prices, exchanges, tolerance))
        {
            continue;
        }
        let (mut least, mut has_grown) = (Vec::new(), false);
        for (week, price) in prices.weeks.iter().enumerate() {
            let (below, found) = (price + tolerance, Vec::new());
            let listing = Listing {
                room: &room,
                sets,
                prices: &prices,
                progress,
                most_work,
                week,
                below,
                most_found: ADDED,
                found,
            };
            let Some((found, below)) = listing.run() else { break };
            least.push(found.first().map_or(below, |cheapest| cheapest.0));
            for (_, set) in found.iter().filter(|(net, _)| *net < price - tolerance) {
                has_grown |= master.add_pattern(sets, week, *set);
            }
        }
        if least.len() < problem.weeks.len() {
            break;
        }
        let bound = prices.constant + least.iter().sum::<f64>();
        if best.as_ref().is_none_or(|best| bound > best.2) {
            best = Some((prices, least, bound));
        }
        // Where the limits cannot be met, the bound rises with the penalty until it proves so.
        if !(has_grown || master.is_breached() && master.raise_penalty()) {
            break;
        }
    }
    best.map(|(prices, least, bound)| Root { master, prices, least, bound })
}

/// The search visits about every set that is no larger than the most that a good schedule has out.
fn is_within_reach(
    problem: &Problem,
    room: &Room,
    sets: &mut Sets,
    starts: &[usize],
    most_work: u64,
) -> bool {
    const STEPS: usize = 500;
    let size = |out: &Vec<u16>| {
        problem.kinds.iter().zip(out).map(|(kind, out)| kind.capacity * f64::from(*out)).sum()
    };
    let largest =
        problem.counts_out(&problem.schedule(starts)).iter().map(size).fold(1e-9, f64::max);
    let mut ways = vec![1.0; STEPS + 1];
    for kind in &room.kinds {
        let steps = (problem.kinds[*kind].capacity / largest * STEPS as f64).round() as usize;
        let count = problem.tasks.iter().filter(|task| task.kind == *kind).count();
        let within = |size: usize| {
            (0..=count).filter_map(|out| Some(ways[size.checked_sub(out * steps)?])).sum()
        };
        ways = (0..=STEPS).map(within).collect();
    }
    ways[STEPS] * sets.work_for_each() < 3.0 * most_work as f64
}

/// Adds improving patterns that lie near those in use, which is far cheaper than a full search.
fn add_nearby(
    master: &mut Master,
    room: &Room,
    sets: &mut Sets,
    prices: &Prices,
    exchanges: bool,
    tolerance: f64,
) -> bool {
    let mut found: Vec<Vec<(f64, Set)>> = vec![Vec::new(); prices.weeks.len()];
    for (pattern, _) in master.in_use() {
        let week = pattern.week;
        for set in neighbours(room, sets, week, pattern.set, exchanges) {
            let net = net_cost(sets, prices, week, set);
            found[week].extend((net < prices.weeks[week] - tolerance).then_some((net, set)));
        }
    }
    let mut has_grown = false;
    for (week, found) in found.iter_mut().enumerate() {
        found.sort_by(|left, right| left.0.total_cmp(&right.0));
        found.dedup();
        found
            .iter()
            .take(ADDED)
            .for_each(|(_, set)| has_grown |= master.add_pattern(sets, week, *set));
    }
    has_grown
}
