//! The nodes that wait to be searched, the lowest bound first, in a limited memory.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::node::Node;

pub struct Waiting {
    pub bound: f64,
    pub node: Box<Node>,
}

impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Waiting {}

pub struct Queue {
    waiting: BinaryHeap<Waiting>,
    bytes: usize,
    most_bytes: usize,
    /// The least bound of all that will not be searched.
    floor: f64,
}

impl Queue {
    pub fn new(most_bytes: usize, floor: f64) -> Self {
        Self { waiting: BinaryHeap::new(), bytes: 0, most_bytes, floor }
    }

    /// When it is full, it gives up the third of its nodes whose bounds are highest.
    pub fn push(&mut self, waiting: Waiting) {
        self.bytes += waiting.node.size();
        self.waiting.push(waiting);
        if self.bytes > self.most_bytes {
            let mut all = std::mem::take(&mut self.waiting).into_sorted_vec();
            for dropped in all.drain(..all.len().div_ceil(3)) {
                self.bytes -= dropped.node.size();
                self.give_up(dropped.bound);
            }
            self.waiting = all.into();
        }
    }

    pub fn pop(&mut self) -> Option<Waiting> {
        self.waiting.pop().inspect(|waiting| self.bytes -= waiting.node.size())
    }

    pub fn give_up(&mut self, bound: f64) {
        self.floor = self.floor.min(bound);
    }

    /// For all that waits or was given up.
    pub fn bound(&self) -> f64 {
        self.waiting.peek().map_or(self.floor, |waiting| waiting.bound.min(self.floor))
    }
}
