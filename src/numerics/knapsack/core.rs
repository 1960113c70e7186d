//! The groups that still have a choice, apart from the many that have only one option left.

use std::rc::Rc;

use super::{Groups, Listed, Pick};
use crate::numerics::vectors::add_scaled;

pub struct Core {
    /// The groups with several options, and then one whose only option sums all the others.
    pub options: Listed,
    pub origin: Rc<Origin>,
}

/// What a core's groups stand for.
pub struct Origin {
    groups: Vec<usize>,
    settled: Vec<Pick>,
}

impl Core {
    pub fn of(all: &Listed) -> Self {
        let mut options = Listed::new(all.rows());
        let mut origin = Origin { groups: Vec::new(), settled: Vec::with_capacity(all.count()) };
        let mut sums = vec![0.0; all.rows() + 1];
        for group in 0..all.count() {
            let (own, copies) = (all.options(group), all.copies(group));
            if own.len() == 1 {
                add_scaled(&mut sums, copies as f64, all.figures(own.start));
                origin.settled.push(Pick { group, tag: all.tag(own.start), copies });
            } else {
                origin.groups.push(group);
                options.add_group(copies);
                own.for_each(|option| options.add_option(all.tag(option), all.figures(option)));
            }
        }
        options.add_group(1);
        options.add_option(0, &sums);
        Self { options, origin: Rc::new(origin) }
    }
}

impl Origin {
    /// The group that one of the core's stands for. Nothing for the last.
    pub fn group(&self, of_core: usize) -> Option<usize> {
        self.groups.get(of_core).copied()
    }

    pub fn settled(&self) -> &[Pick] {
        &self.settled
    }

    /// A choice for all the groups, in their order, from one for the core's.
    pub fn expand(&self, picks: &[Pick]) -> Vec<Pick> {
        let open =
            picks.iter().filter_map(|pick| Some(Pick { group: self.group(pick.group)?, ..*pick }));
        let mut all: Vec<Pick> = self.settled.iter().copied().chain(open).collect();
        all.sort_by_key(|pick| pick.group);
        all
    }
}
