//! Steady state, frequencies and probabilities over time.
//!
//! No step subtracts one probability from another, so even a tiny probability keeps nearly all its
//! digits, however far apart the rates are.

use crate::numerics::vectors::add_scaled;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Transition {
    pub from: usize,
    pub to: usize,
    /// Finite, and zero or more.
    pub rate: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Chain {
    pub states: usize,
    /// Between different states. Parallel transitions add up.
    pub transitions: Vec<Transition>,
}

/// Why the states of a chain do not all lead to each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    /// Nothing leaves this state.
    Absorbing(usize),
    /// No path leads here from the first state.
    Unreachable(usize),
    /// No path leads from here back to the first state.
    NoReturn(usize),
}

impl Chain {
    pub fn flaw(&self) -> Option<Flaw> {
        let absorbing =
            self.exit_rates().iter().position(|rate| *rate == 0.0).filter(|_| self.states > 1);
        absorbing
            .map(Flaw::Absorbing)
            .or_else(|| self.first_cut_off(|step| (step.from, step.to)).map(Flaw::Unreachable))
            .or_else(|| self.first_cut_off(|step| (step.to, step.from)).map(Flaw::NoReturn))
    }

    fn first_cut_off(&self, ends: impl Fn(&Transition) -> (usize, usize)) -> Option<usize> {
        let mut is_reached: Vec<bool> = (0..self.states).map(|state| state == 0).collect();
        let mut waiting = vec![0];
        while let Some(state) = waiting.pop() {
            for (from, to) in self.transitions.iter().filter(|step| step.rate > 0.0).map(&ends) {
                if from == state && !std::mem::replace(&mut is_reached[to], true) {
                    waiting.push(to);
                }
            }
        }
        is_reached.iter().position(|is_reached| !is_reached)
    }

    /// One over the mean stay in each state.
    pub fn exit_rates(&self) -> Vec<f64> {
        let mut rates = vec![0.0; self.states];
        self.transitions.iter().for_each(|step| rates[step.from] += step.rate);
        rates
    }

    /// The long-run share of time in each state, by the state reduction of Grassmann, Taksar and
    /// Heyman (1985). `None` if some state does not lead back to the first.
    pub fn steady_state(&self) -> Option<Vec<f64>> {
        let size = self.states;
        let mut rates = vec![0.0; size * size];
        self.transitions.iter().for_each(|step| rates[step.from * size + step.to] += step.rate);
        let mut exit_rates = vec![0.0; size];
        // Take out the last state, and pass whatever entered it on to where it would have gone.
        for last in (1..size).rev() {
            let (earlier, row) = rates.split_at_mut(last * size);
            let exits = &mut row[..last];
            exit_rates[last] = Some(exits.iter().sum::<f64>()).filter(|rate| *rate > 0.0)?;
            exits.iter_mut().for_each(|rate| *rate /= exit_rates[last]);
            for row in earlier.chunks_mut(size).filter(|row| row[last] > 0.0) {
                let share = row[last];
                add_scaled(row, share, exits);
            }
        }
        let mut probabilities = vec![1.0; size];
        for state in 1..size {
            let inflow: f64 =
                (0..state).map(|from| probabilities[from] * rates[from * size + state]).sum();
            // Keeping the sum at one as it grows avoids overflow.
            let total = inflow + exit_rates[state];
            probabilities[..state]
                .iter_mut()
                .for_each(|probability| *probability *= exit_rates[state] / total);
            probabilities[state] = inflow / total;
        }
        Some(probabilities)
    }

    /// How often each state is entered in a unit of time, given the steady state.
    pub fn frequencies(&self, steady_state: &[f64]) -> Vec<f64> {
        self.exit_rates()
            .iter()
            .zip(steady_state)
            .map(|(rate, probability)| rate * probability)
            .collect()
    }

    /// The probabilities at time zero, in state `start`, and after each of `steps` equal steps up
    /// to `horizon`.
    pub fn over_time(&self, start: usize, horizon: f64, steps: usize) -> Vec<Vec<f64>> {
        let step = self.transition_matrix(horizon / steps as f64);
        let first = (0..self.states).map(|state| f64::from(state == start)).collect();
        std::iter::successors(Some(first), |now: &Vec<f64>| Some(advance(now, &step)))
            .take(steps + 1)
            .collect()
    }

    /// From each state, the chance of being in each state after `time`: uniformisation over a short
    /// time, then squared up to the whole.
    fn transition_matrix(&self, time: f64) -> Vec<Vec<f64>> {
        let exit_rates = self.exit_rates();
        let fastest = exit_rates.iter().copied().fold(0.0, f64::max);
        let squarings = (fastest.log2() + time.log2() + 1.0).ceil().clamp(0.0, 1000.0) as i32;
        let moment = time * 0.5_f64.powi(squarings);
        let from = |start: usize| {
            let mut term: Vec<f64> =
                (0..self.states).map(|state| f64::from(state == start)).collect();
            let mut sum = term.clone();
            for jumps in 1..self.states + 40 {
                let scale = moment / jumps as f64;
                let stays = term
                    .iter()
                    .zip(&exit_rates)
                    .map(|(chance, rate)| chance * ((fastest - rate) * scale));
                let mut next: Vec<f64> = stays.collect();
                self.transitions
                    .iter()
                    .for_each(|step| next[step.to] += term[step.from] * (step.rate * scale));
                term = next;
                add_scaled(&mut sum, 1.0, &term);
                if term.iter().zip(&sum).all(|(term, sum)| *term <= f64::EPSILON * sum) {
                    break;
                }
            }
            normalised(sum)
        };
        let mut matrix: Vec<Vec<f64>> = (0..self.states).map(from).collect();
        for _ in 0..squarings {
            matrix = matrix.iter().map(|row| advance(row, &matrix)).collect();
        }
        matrix
    }
}

fn advance(probabilities: &[f64], matrix: &[Vec<f64>]) -> Vec<f64> {
    let mut next = vec![0.0; probabilities.len()];
    probabilities
        .iter()
        .zip(matrix)
        .for_each(|(probability, row)| add_scaled(&mut next, *probability, row));
    // Otherwise each squaring would double the rounding error of the sum.
    normalised(next)
}

fn normalised(mut weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}
