//! Where rows can trade places, each choice has a twin for every order of them. The search looks
//! only at the twin whose loads fall from row to row: in the largest group, then in the next one
//! wherever those are level, and so on (orbitopal fixing).

use super::Groups;
use super::branching::without;
use super::node::{Node, Space};

/// The groups that decide the order.
const MOST_RANKED: usize = 24;

#[derive(Default)]
pub struct Order {
    /// The places of the rows that can trade places.
    rows: Vec<usize>,
    /// For each option: its group's rank, if that is among the first.
    ranks: Vec<Option<u8>>,
}

impl Order {
    /// The space must hold every option of any choice that is worth finding.
    pub fn new(space: &Space, alike_rows: &[usize]) -> Option<Self> {
        let (options, first) = (space.options, *alike_rows.first()?);
        let spread = |group: usize| {
            let loads = || options.options(group).map(|option| options.figures(option)[first + 1]);
            loads().fold(f64::MIN, f64::max) - loads().fold(f64::MAX, f64::min)
        };
        let single = (0..options.count()).filter(|&group| options.copies(group) == 1);
        let mut groups: Vec<(f64, usize)> = single.map(|group| (spread(group), group)).collect();
        groups.retain(|(spread, _)| *spread > 0.0);
        groups.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut ranks = vec![None; options.option_count()];
        for (rank, (_, group)) in (0..).zip(groups.into_iter().take(MOST_RANKED)) {
            ranks[options.options(group)].fill(Some(rank));
        }
        Some(Self { rows: alike_rows.iter().map(|row| row + 1).collect(), ranks })
    }

    /// The node without the options that are out of order. Nothing if a group has no other.
    pub fn impose(&self, space: &Space, node: Node) -> Option<Node> {
        // For each rank: the group's options, and their places while it is open.
        let mut ranked: [Vec<(u32, Option<usize>)>; MOST_RANKED] = Default::default();
        for open in &node.groups {
            if let Some(rank) = self.ranks[node.options[open.key as usize] as usize] {
                ranked[usize::from(rank)]
                    .extend(open.places().map(|place| (node.options[place], Some(place))));
            }
        }
        for &(option, _) in node.settled() {
            if let Some(rank) = self.ranks[option as usize] {
                ranked[usize::from(rank)].push((option, None));
            }
        }
        let (mut level, mut dropped): (Vec<&[usize]>, _) =
            (self.rows.windows(2).collect(), Vec::new());
        for options in ranked.iter_mut().take_while(|options| !options.is_empty()) {
            let fall = |option: u32, rows: &[usize]| {
                space.figures(option)[rows[0]] - space.figures(option)[rows[1]]
            };
            let rises =
                |(option, _): &mut (u32, _)| level.iter().any(|rows| fall(*option, rows) < 0.0);
            dropped.extend(options.extract_if(.., rises).filter_map(|(_, place)| place));
            if options.is_empty() {
                return None;
            }
            level.retain(|rows| options.iter().all(|(option, _)| fall(*option, rows) == 0.0));
        }
        without(space, node, &dropped)
    }
}
