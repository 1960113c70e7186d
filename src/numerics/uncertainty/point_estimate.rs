//! The 2m and 2m + 1 point estimates of Hong (1998): each input is moved to two places in turn,
//! while the others stay at their means.

use super::input::Moments;
use super::{Density, Function, Spread, TAIL, Uncertain};
use crate::error::{Error, Result};

pub(super) struct Scheme {
    means: Vec<f64>,
    floors: Vec<f64>,
    /// For each input, its two places with their weights.
    places: Vec<[(f64, f64); 2]>,
    /// The 2m + 1 scheme gives the rest of the weight to the point where all are at their means.
    has_centre: bool,
}

impl Scheme {
    pub fn new(inputs: &[Uncertain], has_centre: bool) -> Result<Self> {
        let moments: Vec<Moments> =
            inputs.iter().map(Uncertain::moments).collect::<Option<_>>().ok_or_else(|| {
                Error::input("point estimates need six observations or more behind each mean")
                    .hint("Use another method")
            })?;
        let count = inputs.len() as f64;
        let places = |&Moments { mean, deviation, skewness, kurtosis }: &Moments| {
            let reach = if has_centre {
                kurtosis - 0.75 * skewness.powi(2)
            } else {
                count + 0.25 * skewness.powi(2)
            };
            let (up, down) = (0.5 * skewness + reach.sqrt(), 0.5 * skewness - reach.sqrt());
            // Both schemes' published weights reduce to this.
            [
                (mean + up * deviation, 1.0 / (up * (up - down))),
                (mean + down * deviation, 1.0 / (down * (down - up))),
            ]
        };
        Ok(Self {
            means: moments.iter().map(|moments| moments.mean).collect(),
            floors: inputs.iter().map(|input| input.floor).collect(),
            places: moments.iter().map(places).collect(),
            has_centre,
        })
    }

    /// A place can fall below an input's floor, where the function means nothing. It is continued
    /// there by reflection, which keeps its slope.
    fn value(&self, function: Function, input: usize, place: f64) -> f64 {
        let mut point = self.means.clone();
        let mut at = |place: f64| {
            point[input] = place;
            function(&point)
        };
        let floor = self.floors[input];
        if place >= floor { at(place) } else { 2.0 * at(floor) - at(2.0 * floor - place) }
    }

    pub fn spread(&self, function: Function) -> Spread {
        let moved = |(input, places): (usize, &[(f64, f64); 2])| {
            places.map(|(place, weight)| (self.value(function, input, place), weight))
        };
        let values: Vec<[(f64, f64); 2]> = self.places.iter().enumerate().map(moved).collect();
        let weighted = || values.as_flattened().iter().map(|(value, weight)| value * weight).sum();
        // Moments about this point keep their digits, and the centre's own weight drops out of
        // them.
        let centre = if self.has_centre { function(&self.means) } else { weighted() };
        let (mut shift, mut squares, mut cumulants) = (0.0, 0.0, [0.0; 3]);
        for pair in &values {
            let moment = |order| {
                pair.iter()
                    .map(|(value, weight)| weight * (value - centre).powi(order))
                    .sum::<f64>()
            };
            let [first, second, third, fourth] = [1, 2, 3, 4].map(moment);
            shift += first;
            squares += second;
            // The schemes' own higher moments leave out every product of two inputs. Cumulants add
            // up.
            let variance = second - first * first;
            cumulants[0] += variance;
            cumulants[1] += third - 3.0 * first * second + 2.0 * first.powi(3);
            cumulants[2] += fourth - 4.0 * first * third + 6.0 * first * first * second
                - 3.0 * (first.powi(4) + variance * variance);
        }
        let mean = centre + shift;
        // The centre's weight may be negative, and so may the variance of a very curved function.
        let variance = Some(squares - shift * shift)
            .filter(|variance| *variance > 0.0)
            .unwrap_or(cumulants[0]);
        let deviation = variance.max(0.0).sqrt();
        // Two places match only three moments of an input, so they say nothing of kurtosis.
        let excess_kurtosis =
            if self.has_centre { cumulants[2] / cumulants[0].powi(2) } else { 0.0 };
        let density = Density::gram_charlier(
            mean,
            deviation,
            cumulants[1] / cumulants[0].powf(1.5),
            excess_kurtosis,
        );
        let [low, high] = [TAIL, 1.0 - TAIL].map(|chance| density.quantile(chance).unwrap_or(mean));
        Spread { mean, deviation: Some(deviation), low, high, density }
    }
}
