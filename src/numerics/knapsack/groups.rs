//! Where the options come from: a list, or a rule that gives the best of them at any prices.

use std::ops::Range;

use rayon::prelude::*;

use crate::numerics::vectors::dot;

/// The caller's name for an option within its group.
pub type Tag = u128;

/// Groups in one piece of parallel work, unless many options of each are wanted.
const BATCH: usize = 1024;
/// Figures that differ by this share are one product, taken in another order.
const SAME: f64 = 2e-15;

/// An option's charge is its figures times the prices.
pub struct Request<'a> {
    /// The weight of cost, then each row's price. None is below zero.
    pub prices: &'a [f64],
    /// Wanted: the options whose charge is within this of the least in their group,
    pub within: f64,
    /// but only this many for each group.
    pub most: usize,
    /// Options further above the least charge than this share of it may be left out too. Where it
    /// is finite, the best may come with any mix of the others, and not with the next best.
    pub share: f64,
}

impl<'a> Request<'a> {
    pub fn new(prices: &'a [f64], within: f64, most: usize) -> Self {
        Self { prices, within, most, share: f64::INFINITY }
    }
}

pub trait Groups: Sync {
    fn rows(&self) -> usize;

    fn count(&self) -> usize;

    /// Adds each of these groups to `out` with its wanted options, the least charged first. Returns
    /// how far above its group's least charge every option left out is known to lie. Options that
    /// another equals or beats in every figure need not count.
    fn list(
        &self,
        groups: &mut dyn Iterator<Item = usize>,
        request: &Request,
        out: &mut Listed,
    ) -> f64;

    /// Adds `copies` times an option's cost and loads to `sums`.
    fn add_figures(&self, group: usize, tag: Tag, copies: f64, sums: &mut [f64]);

    /// For each row: how much every `step`-th group is likely to load it, in any unit.
    fn weigh(&self, step: usize) -> Vec<f64> {
        vec![self.count().div_ceil(step) as f64; self.rows()]
    }

    /// All the options, if they are at hand.
    fn whole(&self) -> Option<&Listed> {
        None
    }

    /// True where listing a group's few best options takes little longer than listing its best.
    fn lists_quickly(&self) -> bool {
        false
    }

    /// False where seeking cuts would take longer than the search that they shorten.
    fn repays_cuts(&self) -> bool {
        true
    }
}

/// Groups with their options written out.
#[derive(Debug, Clone)]
pub struct Listed {
    width: usize,
    copies: Vec<u32>,
    first: Vec<u32>,
    /// For each option: its cost, then its load on each row.
    figures: Vec<f64>,
    tags: Vec<Tag>,
}

impl Listed {
    pub fn new(rows: usize) -> Self {
        Self {
            width: rows + 1,
            copies: Vec::new(),
            first: vec![0],
            figures: Vec::new(),
            tags: Vec::new(),
        }
    }

    /// Starts a group that stands for `copies` identical ones, each of which takes an option.
    pub fn add_group(&mut self, copies: usize) {
        self.copies.push(copies as u32);
        self.first.push(self.tags.len() as u32);
    }

    /// Adds to the last group. `figures` are the cost, then the load on each row.
    pub fn add_option(&mut self, tag: Tag, figures: &[f64]) {
        assert_eq!(figures.len(), self.width);
        self.figures.extend_from_slice(figures);
        self.tags.push(tag);
        self.first[self.copies.len()] += 1;
    }

    /// Adds an option unless one that the last group already has is as good in every figure.
    /// Offer them from the cheapest. True if it was added.
    pub fn offer_option(&mut self, tag: Tag, figures: &[f64]) -> bool {
        let is_as_good = |kept: usize| {
            let pairs = self.figures(kept).iter().zip(figures);
            pairs.into_iter().all(|(kept, new)| *kept <= new + SAME * new.abs())
        };
        let is_new = !self.options(self.copies.len() - 1).rev().any(is_as_good);
        if is_new {
            self.add_option(tag, figures);
        }
        is_new
    }

    /// With room for so many groups and options.
    pub(super) fn with_capacity(rows: usize, groups: usize, options: usize) -> Self {
        let mut listed = Self::new(rows);
        listed.copies.reserve(groups);
        listed.first.reserve(groups);
        listed.figures.reserve(options * listed.width);
        listed.tags.reserve(options);
        listed
    }

    fn append(&mut self, other: &Self) {
        let offset = self.tags.len() as u32;
        self.copies.extend(&other.copies);
        self.first.extend(other.first[1..].iter().map(|first| first + offset));
        self.figures.extend(&other.figures);
        self.tags.extend(&other.tags);
    }

    /// These options, and those of the same groups in `other` that are charged within so much of
    /// the least.
    pub(super) fn with_those_of(&self, other: &Self, prices: &[f64], within: f64) -> Self {
        let mut all = Self::new(self.rows());
        for group in 0..self.count() {
            all.add_group(self.copies(group));
            let own = self.options(group);
            let highest = dot(self.figures(own.start), prices) + within;
            own.clone().for_each(|option| all.add_option(self.tags[option], self.figures(option)));
            for option in
                other.options(group).filter(|&option| dot(other.figures(option), prices) <= highest)
            {
                all.offer_option(other.tags[option], other.figures(option));
            }
        }
        all
    }

    pub fn copies(&self, group: usize) -> usize {
        self.copies[group] as usize
    }

    pub fn options(&self, group: usize) -> Range<usize> {
        self.first[group] as usize..self.first[group + 1] as usize
    }

    pub fn option_count(&self) -> usize {
        self.tags.len()
    }

    #[inline]
    pub fn figures(&self, option: usize) -> &[f64] {
        &self.figures[option * self.width..][..self.width]
    }

    pub fn tag(&self, option: usize) -> Tag {
        self.tags[option]
    }

    pub(super) fn group_of(&self, option: usize) -> usize {
        self.first.partition_point(|&first| first as usize <= option) - 1
    }

    /// The charge of each of these options. The search spends most of its time here.
    pub(super) fn charge(&self, options: &[u32], prices: &[f64], charges: &mut Vec<f64>) {
        fn fixed<const WIDTH: usize>(
            figures: &[f64],
            options: &[u32],
            prices: &[f64],
            charges: &mut Vec<f64>,
        ) {
            let (figures, prices) =
                (figures.as_chunks::<WIDTH>().0, prices.as_chunks::<WIDTH>().0[0]);
            charges.extend(options.iter().map(|&option| dot(&figures[option as usize], &prices)));
        }
        charges.clear();
        match self.width {
            2 => fixed::<2>(&self.figures, options, prices, charges),
            3 => fixed::<3>(&self.figures, options, prices, charges),
            4 => fixed::<4>(&self.figures, options, prices, charges),
            5 => fixed::<5>(&self.figures, options, prices, charges),
            6 => fixed::<6>(&self.figures, options, prices, charges),
            7 => fixed::<7>(&self.figures, options, prices, charges),
            11 => fixed::<11>(&self.figures, options, prices, charges),
            _ => charges
                .extend(options.iter().map(|&option| dot(self.figures(option as usize), prices))),
        }
    }
}

impl Groups for Listed {
    fn rows(&self) -> usize {
        self.width - 1
    }

    fn count(&self) -> usize {
        self.copies.len()
    }

    fn list(
        &self,
        groups: &mut dyn Iterator<Item = usize>,
        request: &Request,
        out: &mut Listed,
    ) -> f64 {
        let mut radius = request.within;
        let (mut options, mut charges) = (Vec::new(), Vec::new());
        for group in groups {
            options.clear();
            options.extend(self.first[group]..self.first[group + 1]);
            self.charge(&options, request.prices, &mut charges);
            out.add_group(self.copies(group));
            let least = charges.iter().copied().fold(f64::INFINITY, f64::min);
            for taken in 0..options.len() {
                let place = (1..charges.len())
                    .fold(0, |best, next| if charges[next] < charges[best] { next } else { best });
                let excess = std::mem::replace(&mut charges[place], f64::INFINITY) - least;
                if taken == request.most || excess > request.within {
                    radius = radius.min(excess);
                    break;
                }
                out.add_option(
                    self.tags[options[place] as usize],
                    self.figures(options[place] as usize),
                );
            }
        }
        radius
    }

    fn add_figures(&self, group: usize, tag: Tag, copies: f64, sums: &mut [f64]) {
        let option = self.options(group).find(|&option| self.tags[option] == tag);
        for (place, sum) in sums.iter_mut().enumerate() {
            *sum += option.map_or(f64::INFINITY, |option| copies * self.figures(option)[place]);
        }
    }

    fn whole(&self) -> Option<&Listed> {
        Some(self)
    }
}

/// The wanted options of every group, and how far the list is complete. Nothing if it is stopped.
pub(super) fn gather(
    groups: &dyn Groups,
    request: &Request,
    stopped: &(dyn Fn() -> bool + Sync),
) -> Option<(Listed, f64)> {
    let size = (16 * BATCH / request.most).clamp(8, BATCH);
    let batch = |batch: usize| {
        let mut part = Listed::with_capacity(groups.rows(), size, 2 * size);
        let mut members = batch * size..groups.count().min((batch + 1) * size);
        (!stopped())
            .then(|| groups.list(&mut members, request, &mut part))
            .map(|radius| (part, radius))
    };
    let mut parts: Vec<(Listed, f64)> =
        (0..groups.count().div_ceil(size)).into_par_iter().map(batch).collect::<Option<_>>()?;
    if parts.len() == 1 {
        return parts.pop();
    }
    let options = parts.iter().map(|(part, _)| part.option_count()).sum();
    let mut all = (Listed::with_capacity(groups.rows(), groups.count(), options), request.within);
    for (part, radius) in parts {
        all.0.append(&part);
        all.1 = all.1.min(radius);
    }
    Some(all)
}

/// Every `step`-th group, as a small likeness of them all.
pub(super) struct Sample<'a> {
    pub groups: &'a dyn Groups,
    pub step: usize,
}

impl Groups for Sample<'_> {
    fn rows(&self) -> usize {
        self.groups.rows()
    }

    fn count(&self) -> usize {
        self.groups.count().div_ceil(self.step)
    }

    fn list(
        &self,
        groups: &mut dyn Iterator<Item = usize>,
        request: &Request,
        out: &mut Listed,
    ) -> f64 {
        self.groups.list(&mut groups.map(|group| group * self.step), request, out)
    }

    fn add_figures(&self, group: usize, tag: Tag, copies: f64, sums: &mut [f64]) {
        self.groups.add_figures(group * self.step, tag, copies, sums);
    }

    fn weigh(&self, step: usize) -> Vec<f64> {
        self.groups.weigh(self.step * step)
    }

    fn lists_quickly(&self) -> bool {
        self.groups.lists_quickly()
    }
}
