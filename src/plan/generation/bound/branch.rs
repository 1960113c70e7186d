//! Branch and bound over the patterns that could still be part of a cheaper schedule.
//!
//! A schedule costs the root's bound plus the regrets of its starts and patterns. So those whose
//! regret alone exceeds the gap are set aside, and the rest are few enough to list.

use super::master::{Class, Master, Prices};
use super::pricing::{Listing, Room};
use super::root::Root;
use crate::plan::generation::problem::Problem;
use crate::plan::generation::search::anneal::Found;
use crate::plan::generation::search::exactly;
use crate::plan::generation::sets::{Set, Sets, WeekScore};
use crate::progress::Progress;

const MOST_PATTERNS_A_WEEK: usize = 6000;
const ADDED: usize = 4;

#[derive(Debug, Clone, Copy)]
enum Branch {
    /// How many of a class's tasks begin by one of its starts.
    Begun { class: usize, place: usize, least: f64, most: f64 },
    /// How many units of a kind are out in a week.
    Out { week: usize, kind: usize, least: u16, most: u16 },
}

#[derive(Debug, Clone)]
struct Node {
    bound: f64,
    branches: Vec<Branch>,
}

/// One week's patterns, in order of regret.
#[derive(Default)]
struct Pool {
    patterns: Vec<(f64, Set, WeekScore)>,
    /// Each pattern's units out, by kind.
    counts: Vec<u16>,
}

pub struct Tree<'a> {
    problem: &'a Problem<'a>,
    master: Master<'a>,
    pools: Vec<Pool>,
    root_bound: f64,
    /// No schedule outside the open nodes is cheaper than this, unless it is the best known.
    set_aside: f64,
    open: Vec<Node>,
    /// The child to take next, which keeps the program's basis useful and leads to whole
    /// schedules.
    diving: Option<Node>,
    tolerance: f64,
    scanned: u64,
    pub nodes: usize,
}

impl<'a> Tree<'a> {
    /// `cutoff` is the cost to beat. `None` if the patterns cannot be listed within `most_work`.
    pub fn new(
        problem: &'a Problem<'a>,
        root: &Root,
        sets: &mut Sets,
        cutoff: f64,
        scale: f64,
        most_work: u64,
        progress: &Progress,
    ) -> Option<Self> {
        let (mut reach, most_work) = (cutoff - root.bound, sets.work + most_work);
        let open = |reach: f64| -> Vec<Class> {
            let narrowed = |(class, regrets): (&Class, &Vec<f64>)| {
                let starts =
                    class.starts.iter().zip(regrets).filter(|(_, regret)| **regret <= reach);
                Class { starts: starts.map(|(start, _)| *start).collect(), ..class.clone() }
            };
            root.master.classes.iter().zip(&root.prices.regrets).map(narrowed).collect()
        };
        let (room, prices) = (Room::new(problem, &open(reach)), &root.prices);
        let mut pools = Vec::new();
        for (week, least) in root.least.iter().enumerate() {
            let (below, most_found, found) = (least + reach, MOST_PATTERNS_A_WEEK, Vec::new());
            let (found, below) = Listing {
                room: &room,
                sets,
                prices,
                progress,
                most_work,
                week,
                below,
                most_found,
                found,
            }
            .run()?;
            reach = reach.min(below - least).max(0.0);
            let patterns = found
                .iter()
                .map(|(net, set)| (net - least, *set, sets.score(*set, week)))
                .collect();
            pools.push(Pool {
                patterns,
                counts: found.iter().flat_map(|(_, set)| sets.counts(*set)).copied().collect(),
            });
        }
        let mut master = Master::new(problem, open(reach), sets, scale);
        for (week, pool) in pools.iter_mut().enumerate() {
            pool.patterns.retain(|pattern| pattern.0 <= reach);
            pool.patterns
                .iter()
                .take(3 * problem.kinds.len())
                .for_each(|pattern| _ = master.add_pattern(sets, week, pattern.1));
        }
        Some(Self {
            problem,
            master,
            pools,
            root_bound: root.bound,
            set_aside: root.bound + reach,
            open: vec![Node { bound: root.bound, branches: Vec::new() }],
            diving: None,
            tolerance: 1e-10 * root.bound.abs(),
            scanned: 0,
            nodes: 0,
        })
    }

    /// No schedule but the best known costs less.
    pub fn bound(&self) -> f64 {
        self.open.iter().chain(&self.diving).map(|node| node.bound).fold(self.set_aside, f64::min)
    }

    pub fn work(&self) -> u64 {
        self.master.simplex.work + self.scanned
    }

    /// Explores one node, and improves `best` if it can. False if none is left.
    pub fn step(
        &mut self,
        sets: &mut Sets,
        best: &mut Found,
        ceiling: f64,
        progress: &Progress,
    ) -> bool {
        let lowest = (0..self.open.len())
            .min_by(|left, right| self.open[*left].bound.total_cmp(&self.open[*right].bound));
        let Some(mut node) = self.diving.take().or_else(|| Some(self.open.swap_remove(lowest?)))
        else {
            return false;
        };
        let cutoff = |best: &Found| if best.breach == 0.0 { best.cost } else { ceiling };
        let worthless = cutoff(best).min(self.set_aside) - self.tolerance;
        if node.bound >= worthless {
            self.set_aside = self.set_aside.min(node.bound);
            return true;
        }
        self.nodes += 1;
        let is_solved = self.solve(&mut node, sets, worthless, progress);
        if is_solved && node.bound < worthless {
            let rounded = exactly(self.problem, sets, self.master.rounded(0.5));
            if rounded.compare(best).is_lt() {
                *best = rounded;
            }
        }
        let children = (is_solved && node.bound < worthless).then(|| self.choose(sets)).flatten();
        let Some([likelier, other]) = children else {
            self.set_aside = self.set_aside.min(node.bound);
            return true;
        };
        let child = |branch| Node {
            bound: node.bound,
            branches: [node.branches.as_slice(), &[branch]].concat(),
        };
        self.open.push(child(other));
        let lowest = self.bound();
        if node.bound - lowest < 0.5 * (worthless - lowest) {
            self.diving = Some(child(likelier));
        } else {
            self.open.push(child(likelier));
        }
        true
    }

    /// Raises the node's bound to its program's. False if the program was not solved.
    fn solve(
        &mut self,
        node: &mut Node,
        sets: &mut Sets,
        worthless: f64,
        progress: &Progress,
    ) -> bool {
        let mut ranges: Vec<Vec<(usize, u16, u16)>> = vec![Vec::new(); self.pools.len()];
        self.master.free_counters();
        self.master.reset_penalty();
        self.master.thin();
        for branch in &node.branches {
            match *branch {
                Branch::Begun { class, place, least, most } => {
                    self.master.limit_begun(class, place, least, most)
                }
                Branch::Out { week, kind, least, most } => ranges[week].push((kind, least, most)),
            }
        }
        self.master.admit(|pattern| is_within(&ranges[pattern.week], sets.counts(pattern.set)));
        loop {
            if !self.master.solve(progress) {
                return false;
            }
            let prices = self.master.prices();
            let (mut bound, mut has_grown) = (prices.constant, false);
            for (week, ranges) in ranges.iter().enumerate() {
                let cheapest = self.cheapest(
                    &prices,
                    week,
                    ranges,
                    worthless + self.tolerance - self.root_bound,
                );
                bound += cheapest[0].0;
                for (_, set) in cheapest
                    .iter()
                    .filter(|(net, _)| *net < prices.weeks[week] - 0.01 * self.tolerance)
                {
                    has_grown |= self.master.add_pattern(sets, week, *set);
                }
            }
            node.bound = node.bound.max(bound);
            if node.bound >= worthless || !has_grown && !self.master.is_breached() {
                return true;
            }
            // A solution that breaks its branches would ask for the same branch for ever.
            if !has_grown && !self.master.raise_penalty() {
                return false;
            }
        }
    }

    /// The patterns of a week with the least net cost, among those with a regret below `reach`.
    fn cheapest(
        &mut self,
        prices: &Prices,
        week: usize,
        ranges: &[(usize, u16, u16)],
        reach: f64,
    ) -> [(f64, Set); ADDED] {
        let (pool, out) = (&self.pools[week], &prices.out[week]);
        let patterns =
            &pool.patterns[..pool.patterns.partition_point(|pattern| pattern.0 <= reach)];
        let mut cheapest = [(f64::INFINITY, Sets::EMPTY); ADDED];
        for ((_, set, score), counts) in patterns.iter().zip(pool.counts.chunks_exact(out.len())) {
            let earned: f64 =
                counts.iter().zip(out).map(|(count, price)| f64::from(*count) * price).sum();
            let net = score.cost + prices.lole * score.lole - earned;
            if net < cheapest[ADDED - 1].0 && is_within(ranges, counts) {
                cheapest[ADDED - 1] = (net, *set);
                cheapest.sort_by(|left, right| left.0.total_cmp(&right.0));
            }
        }
        self.scanned += (3 * patterns.len() * out.len()) as u64;
        cheapest
    }

    /// Splits on the large unit that is most undecided, the likelier side first. `None` if all is
    /// decided.
    fn choose(&self, sets: &Sets) -> Option<[Branch; 2]> {
        let mut best: (f64, Option<[Branch; 2]>) = (0.0, None);
        let mut offer = |kind: usize, weight: f64, above: f64, low: Branch, high: Branch| {
            let doubt = above.min(1.0 - above);
            let merit = weight * doubt * (self.problem.kinds[kind].capacity + 1e-9).powi(2);
            if doubt > 1e-6 && merit > best.0 {
                best = (merit, Some(if above > 0.5 { [high, low] } else { [low, high] }));
            }
        };
        for (class, Class { kind, .. }) in self.master.classes.iter().enumerate() {
            let begun = self.master.begun(class);
            for (place, begun) in begun[..begun.len() - 1].iter().enumerate() {
                let low = Branch::Begun { class, place, least: -1.0, most: begun.floor() };
                let high =
                    Branch::Begun { class, place, least: begun.floor() + 1.0, most: f64::INFINITY };
                offer(*kind, 1.0, begun - begun.floor(), low, high);
            }
        }
        let mut used = vec![Vec::new(); self.pools.len()];
        self.master.in_use().for_each(|(pattern, share)| {
            used[pattern.week].push((sets.counts(pattern.set), share))
        });
        for (week, used) in used.iter().enumerate().filter(|(_, used)| used.len() > 1) {
            for (kind, count) in
                used.iter().flat_map(|(counts, _)| counts.iter().copied().enumerate())
            {
                let above = used
                    .iter()
                    .filter(|(counts, _)| counts[kind] > count)
                    .map(|(_, share)| share)
                    .sum();
                let low = Branch::Out { week, kind, least: 0, most: count };
                offer(
                    kind,
                    0.9,
                    above,
                    low,
                    Branch::Out { week, kind, least: count + 1, most: u16::MAX },
                );
            }
        }
        best.1
    }
}

fn is_within(ranges: &[(usize, u16, u16)], counts: &[u16]) -> bool {
    ranges.iter().all(|(kind, least, most)| (*least..=*most).contains(&counts[*kind]))
}
