//! Splitting a node in two, and dropping the options that it can no longer afford.

use std::rc::Rc;

use super::matrix::add_scaled;
use super::node::{Basic, Node, Open, Settled, Space};

/// Copies this close to a whole number are whole.
const WHOLE: f64 = 1e-9;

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

/// The two branches that rule out the node's relaxed choice, on the group whose rounding would
/// disturb the most. Nothing if no group has a choice left.
pub fn branches(space: &Space, node: &Node) -> Option<[Branch; 2]> {
    let mut best: Option<(f64, usize, Divide, f64)> = None;
    for (_, group, place) in node.shared() {
        let shares = node.shares(group);
        let fraction = |share: f64| (share - share.round()).abs();
        let others = shares.iter().filter(|share| share.0 != place);
        let Some(&(other, _)) = others.max_by(|a, b| fraction(a.1).total_cmp(&fraction(b.1))) else { continue };
        let (one, two) = (space.figures(node.options[place]), space.figures(node.options[other]));
        let weigh = |row: usize| (one[row] - two[row]).abs() * (node.prices[row] + 1e-9 / space.scales[row]);
        let row = (1..one.len()).max_by(|&a, &b| weigh(a).total_cmp(&weigh(b)))?;
        let size: f64 = (1..one.len()).map(weigh).sum();
        for divide in [Divide::Above(row, 0.5 * (one[row] + two[row])), Divide::Only(node.options[place])] {
            let inside: f64 =
                shares.iter().filter(|share| divide.side(space, node.options[share.0])).map(|share| share.1).sum();
            if fraction(inside) > WHOLE {
                let score = size * fraction(inside).powf(0.5);
                if best.is_none_or(|best| score > best.0) {
                    best = Some((score, group, divide, inside));
                }
                break;
            }
        }
    }
    // Rounding error can leave a whole choice that does not quite fit. Any split then makes headway.
    let (_, group, divide, inside) = best.or_else(|| {
        let group = node.groups.iter().position(|open| open.places().len() > 1)?;
        let open = node.groups[group];
        Some((0.0, group, Divide::Only(node.options[open.key as usize]), f64::from(open.copies) - 0.5))
    })?;
    let below = inside as u32;
    Some([
        Branch { group, divide, side: true, copies: below + 1 },
        Branch { group, divide, side: false, copies: node.groups[group].copies - below },
    ])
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
        add_scaled(&mut child.room, f64::from(branch.copies), space.figures(node.options[open.key as usize]));
        add_scaled(&mut child.room, -f64::from(branch.copies), space.figures(child.options[key]));
    }
    close_group(child, Open { copies: branch.copies, first: first as u32, end: 0, key: key as u32 }, taken);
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
