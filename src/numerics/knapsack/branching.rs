//! Splitting a node in two, and dropping the options that it can no longer afford.

use std::rc::Rc;

use super::node::{Basic, Node, Open, Settled, Space};
use crate::numerics::vectors::add_scaled;

/// Copies this close to a whole number are whole.
const WHOLE: f64 = 1e-9;
/// A split that has been tried this often is judged by its record.
const TRIALS: f64 = 4.0;

/// A way to sort a group's options into two sides.
#[derive(Debug, Clone, Copy)]
enum Divide {
    /// Those whose figure at this place is above a level, and the others.
    Above(usize, f64),
    /// This one, and the others.
    Only(u32),
}

/// So many copies of an open group must take an option on one side. The other copies stay free, so
/// identical copies are never told apart.
#[derive(Debug, Clone, Copy)]
pub struct Branch {
    group: usize,
    divide: Divide,
    side: bool,
    copies: u32,
}

impl Divide {
    fn side(self, space: &Space, option: u32) -> bool {
        match self {
            Self::Above(place, level) => space.figures(option)[place] > level,
            Self::Only(only) => option == only,
        }
    }
}

/// Two branches that between them hold every choice of a node, but not its relaxed one.
pub struct Split {
    pub branches: [Branch; 2],
    /// Names it from node to node: its group in the space, and the figure that it divides by.
    key: (usize, usize),
    /// The part of a copy that each branch moves.
    moved: [f64; 2],
    /// How much its rounding would disturb.
    size: f64,
}

impl Split {
    fn new(
        space: &Space,
        node: &Node,
        group: usize,
        divide: Divide,
        inside: f64,
        size: f64,
    ) -> Self {
        let (open, below) = (node.groups[group], inside as u32);
        let figure = if let Divide::Above(place, _) = divide { place } else { 0 };
        Self {
            branches: [
                Branch { group, divide, side: true, copies: below + 1 },
                Branch { group, divide, side: false, copies: open.copies - below },
            ],
            key: (space.options.group_of(node.options[open.key as usize] as usize), figure),
            moved: [1.0 - inside.fract(), inside.fract()],
            size,
        }
    }
}

/// The splits on the groups that the relaxation shares, the most disturbing first. None if no group
/// has a choice left.
pub fn splits(space: &Space, node: &Node, on_main_row: bool) -> Vec<Split> {
    let mut splits: Vec<Split> = Vec::new();
    let worth = |row: usize| node.prices[row] * space.scales[row];
    let main = (1..=space.rows()).max_by(|&a, &b| worth(a).total_cmp(&worth(b))).unwrap_or(0);
    for (_, group, place) in node.shared() {
        let shares = node.shares(group);
        let fraction = |share: f64| (share - share.round()).abs();
        let others = shares.iter().filter(|share| share.0 != place);
        let Some(&(other, _)) = others.max_by(|a, b| fraction(a.1).total_cmp(&fraction(b.1)))
        else {
            continue;
        };
        let (one, two) = (space.figures(node.options[place]), space.figures(node.options[other]));
        let weigh = |row: usize| {
            (one[row] - two[row]).abs() * (node.prices[row] + 1e-9 / space.scales[row])
        };
        let Some(row) = (1..one.len()).max_by(|&a, &b| weigh(a).total_cmp(&weigh(b))) else {
            continue;
        };
        let size: f64 = (1..one.len()).map(weigh).sum();
        let split = |divide: Divide, weight: f64| {
            let is_inside = |share: &&(usize, f64)| divide.side(space, node.options[share.0]);
            let inside: f64 = shares.iter().filter(is_inside).map(|share| share.1).sum();
            let size = weight * size * fraction(inside).sqrt().sqrt();
            (fraction(inside) > WHOLE).then(|| Split::new(space, node, group, divide, inside, size))
        };
        let between = |row: usize| Divide::Above(row, 0.5 * (one[row] + two[row]));
        splits.extend(
            split(between(row), 1.0).or_else(|| split(Divide::Only(node.options[place]), 1.0)),
        );
        // Options that differ only in which of several rows they load can stand in for each other,
        // so a split on one of those rows may gain nothing. One on the row that is worth
        // the most parts them all.
        if on_main_row && main != row && weigh(main) > 0.01 * size {
            splits.extend(split(between(main), 2.0));
        }
    }
    splits.sort_by(|a, b| b.size.total_cmp(&a.size));
    // Rounding error can leave a whole choice that does not quite fit. Any split then makes
    // headway.
    if splits.is_empty()
        && let Some(group) = node.groups.iter().position(|open| open.places().len() > 1)
    {
        let open = node.groups[group];
        splits.push(Split::new(
            space,
            node,
            group,
            Divide::Only(node.options[open.key as usize]),
            f64::from(open.copies) - 0.5,
            0.0,
        ));
    }
    splits
}

/// Pseudo-costs: how much each split has raised the bound on each side, for each copy moved.
#[derive(Default)]
pub struct Gains(rustc_hash::FxHashMap<(usize, usize), (f64, [f64; 2])>);

impl Gains {
    pub fn record(&mut self, split: &Split, rises: [f64; 2]) {
        let (count, sums) = self.0.entry(split.key).or_default();
        *count += 1.0;
        (0..2).for_each(|side| sums[side] += rises[side] / split.moved[side].max(0.01));
    }

    /// Nothing until it has been tried often enough.
    pub fn expected(&self, split: &Split) -> Option<[f64; 2]> {
        let (count, sums) = self.0.get(&split.key).filter(|(count, _)| *count >= TRIALS)?;
        Some([0, 1].map(|side| sums[side] / count * split.moved[side]))
    }
}

/// A split is good when both its sides raise the bound.
pub fn merit([one, other]: [f64; 2]) -> f64 {
    let least = 1e-3 * one.max(other);
    one.max(least) * other.max(least)
}

/// The node on a branch, without the options that are charged over `within` above their key.
/// Nothing if the branch leaves a group no option.
pub fn narrow(space: &Space, node: &Node, branch: Option<Branch>, within: f64) -> Option<Node> {
    let mut child = Node {
        groups: Vec::with_capacity(node.groups.len().min(4096) + 1),
        options: Vec::with_capacity(node.options.len().min(8192) + 8),
        charges: Vec::with_capacity(node.options.len().min(8192) + 8),
        room: node.room.clone(),
        prices: node.prices.clone(),
        basis: node.basis.clone(),
        inverse: node.inverse.clone(),
        settled: node.settled.clone(),
    };
    let mut taken = Vec::new();
    let mut shared: Vec<(usize, usize, usize)> = node.shared().collect();
    shared.sort_unstable_by_key(|shared| std::cmp::Reverse(shared.2));
    for (group, open) in node.groups.iter().enumerate() {
        let mut copies = open.copies;
        if let Some(branch) = branch.filter(|branch| branch.group == group) {
            copies -= branch.copies;
            add_branched(space, node, &mut child, branch, within, &mut taken)?;
            while let Some((slot, ..)) = shared.pop_if(|shared| shared.1 == group) {
                child.basis[slot] = Basic::Ghost;
            }
            if copies == 0 {
                continue;
            }
        }
        let (first, highest) = (child.options.len(), node.charges[open.key as usize] + within);
        let mut key = 0;
        for place in open.places() {
            let here = child.options.len() as u32;
            if place == open.key as usize {
                key = here;
            } else if let Some((slot, ..)) = shared.pop_if(|shared| shared.2 == place) {
                child.basis[slot] = Basic::Shared { group: child.groups.len() as u32, place: here };
            } else if node.charges[place] > highest {
                continue;
            }
            child.options.push(node.options[place]);
            child.charges.push(node.charges[place]);
        }
        close_group(&mut child, Open { copies, first: first as u32, end: 0, key }, &mut taken);
    }
    if !taken.is_empty() {
        child.settled = Some(Rc::new(Settled { taken, earlier: child.settled.take() }));
    }
    Some(child)
}

/// The node without the options at these places. Nothing if that leaves a group none.
pub fn without(space: &Space, mut node: Node, places: &[usize]) -> Option<Node> {
    if places.is_empty() {
        return Some(node);
    }
    places.iter().for_each(|&place| node.charges[place] = f64::INFINITY);
    let is_lost = |node: &Node, place: u32| node.charges[place as usize] == f64::INFINITY;
    for slot in 0..node.basis.len() {
        if let Basic::Shared { group, place } = node.basis[slot]
            && (is_lost(&node, place) || is_lost(&node, node.groups[group as usize].key))
        {
            node.basis[slot] = Basic::Ghost;
        }
    }
    for group in 0..node.groups.len() {
        if is_lost(&node, node.groups[group].key) {
            let key = node.least_charged(node.groups[group].places());
            if is_lost(&node, key as u32) {
                return None;
            }
            node.set_key(space, group, key);
        }
    }
    narrow(space, &node, None, 1e300)
}

fn add_branched(
    space: &Space,
    node: &Node,
    child: &mut Node,
    branch: Branch,
    within: f64,
    taken: &mut Vec<(u32, u32)>,
) -> Option<()> {
    let open = node.groups[branch.group];
    let first = child.options.len();
    for place in open.places() {
        let is_affordable = node.charges[place] <= node.charges[open.key as usize] + within;
        if is_affordable && branch.divide.side(space, node.options[place]) == branch.side {
            child.options.push(node.options[place]);
            child.charges.push(node.charges[place]);
        }
    }
    if child.options.len() == first {
        return None;
    }
    let key = child.least_charged(first..child.options.len());
    if child.options[key] != node.options[open.key as usize] {
        add_scaled(
            &mut child.room,
            f64::from(branch.copies),
            space.figures(node.options[open.key as usize]),
        );
        add_scaled(&mut child.room, -f64::from(branch.copies), space.figures(child.options[key]));
    }
    close_group(
        child,
        Open { copies: branch.copies, first: first as u32, end: 0, key: key as u32 },
        taken,
    );
    Some(())
}

/// Ends the group whose options were added last. With only one, it is settled.
#[inline(always)]
fn close_group(child: &mut Node, open: Open, taken: &mut Vec<(u32, u32)>) {
    let end = child.options.len() as u32;
    if end > open.first + 1 {
        child.groups.push(Open { end, ..open });
    } else {
        taken.extend(child.options.pop().map(|option| (option, open.copies)));
        child.charges.pop();
    }
}
