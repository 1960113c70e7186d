//! `--confidence`: how sure a plan's limits are, and what that costs.

use serde::{Deserialize, Serialize};

use super::phrases::{SAIFI, limit_names};
use crate::model::switching::Index;
use crate::plan::distribution::risk::confidence::Confidence;
use crate::plan::distribution::risk::{Part, Risk, Scatters};
use crate::plan::distribution::{Found, Limits, Problem};
use crate::report::{Block, Cell, Fact, Format};
use crate::words::first_of;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct ConfidenceFigures {
    pub level: f64,
    /// What that share of real years stays within, in the plan's worst year.
    pub saifi: f64,
    pub saidi_hours: Option<f64>,
    /// For each year: the limit on the mean that stands for the SAIFI limit.
    pub mean_saifi_limits: Vec<f64>,
    /// The greatest chance that a real year passes any one limit.
    pub chance: Option<f64>,
    /// The same chance, and the cost, of the plan that holds its limits only on average.
    pub chance_on_average: Option<f64>,
    pub cost_on_average: Option<f64>,
    /// This plan's cost, less that one's.
    pub extra_cost: Option<f64>,
}

/// A run's confidence, and what was found without it.
pub struct Assurance<'a> {
    pub confidence: Confidence<'a>,
    pub scatters: &'a Scatters,
    /// Empty for a front of SAIFI limits, whose plans have no counterparts.
    pub on_average: Vec<Found>,
}

/// "9 years in 10", or "in 97.5% of years".
pub fn how_often(level: f64) -> String {
    let whole = |count: f64| (level * count - (level * count).round()).abs() < 1e-9;
    match [10.0, 20.0, 100.0].into_iter().find(|count| whole(*count)) {
        Some(count) => format!("{:.0} years in {count}", level * count),
        None => format!("in {} of years", Format::Percent(1).number(level)),
    }
}

impl Assurance<'_> {
    /// `own` has the plan's own years, and `held` the limits on its means.
    pub fn figures(&self, found: &Found, own: &Problem, held: &Limits) -> ConfidenceFigures {
        let Confidence { level, asked, .. } = self.confidence;
        let cost = |found: &Found| own.evaluate(&found.schedule.first_periods(own.periods())).cost;
        let chance = |risk: &Risk| risk.likeliest_breach(asked).map(|(_, chance)| chance);
        let risk = self.confidence.risk(&found.schedule);
        let within = |index| risk.worst_quantile(Part::Whole, index, level);
        let plain = self.on_average.iter().find(|plain| plain.yearly_budget == found.yearly_budget);
        ConfidenceFigures {
            level,
            saifi: within(Index::Saifi),
            saidi_hours: own.has_repair_hours().then(|| within(Index::Saidi)),
            mean_saifi_limits: held.saifi.iter().copied().take(own.years()).collect(),
            chance: chance(&risk),
            chance_on_average: plain
                .and_then(|plain| chance(&self.confidence.risk(&plain.schedule))),
            cost_on_average: plain.map(cost),
            extra_cost: plain.map(|plain| cost(found) - cost(plain)),
        }
    }

    /// What was assumed, and any plan that falls short.
    pub fn warnings<'b>(
        &self,
        problem: &Problem,
        plans: impl Iterator<Item = &'b ConfidenceFigures>,
    ) -> Vec<String> {
        let Confidence { level, asked, .. } = self.confidence;
        let (limits, often) = (asked.on_indices(problem.years()), how_often(level));
        let mut warnings = Vec::new();
        if limits.is_empty() {
            warnings.push(format!(
                "--confidence has no limit on SAIFI or SAIDI to hold, so it changes no plan. Each \
                 plan's Risk page gives the SAIFI that it stays within {often}."
            ));
        }
        let missed =
            plans.filter_map(|plan| plan.chance.filter(|chance| plan.is_missed_by(*chance)));
        if let Some(worst) = missed.reduce(f64::max) {
            warnings.push(format!(
                "No plan was found that holds every limit {often}: one is passed in {} of years. \
                 Loosen a limit or a budget.",
                Format::Percent(1).number(worst)
            ));
        }
        let unknown = limits
            .iter()
            .filter(|(_, figure, _)| self.scatters.of(figure.part, figure.index).is_none());
        let unknown = first_of(limit_names(unknown.map(|(limit, ..)| *limit), problem), 2);
        if !unknown.is_empty() {
            warnings.push(format!(
                "For want of an outage history with customer counts, --confidence takes failures to \
                 be independent for the {unknown}. Real years vary more, and will pass it more often."
            ));
        }
        warnings
    }
}

impl ConfidenceFigures {
    /// Whether this chance of passing a limit is too great, by enough to show.
    pub fn is_missed_by(&self, chance: f64) -> bool {
        chance > 1.0 - self.level + 5e-4
    }

    /// For the plan's summary. Nothing if it has no counterpart that holds its limits on average.
    pub fn sentence(&self, cost: f64) -> Option<String> {
        let [cost, plain] = [cost, self.cost_on_average?].map(|money| Format::Money.number(money));
        let (often, chance) = (how_often(self.level), self.chance?);
        let plain_chance = Format::Percent(0).number(self.chance_on_average?);
        Some(if self.is_missed_by(chance) {
            format!("It falls short of holding its limits {often}.")
        } else if cost == plain {
            format!("Holding its limits {often} costs no more than holding them on average.")
        } else {
            format!(
                "Holding its limits {often} costs {cost}, against {plain} to hold them on average \
                 and pass one in {plain_chance} of years."
            )
        })
    }
}

pub fn block(figures: &ConfidenceFigures, cost: f64) -> Block {
    let often = how_often(figures.level);
    let mut facts = vec![
        Fact::new(format!("SAIFI kept {often}"), figures.saifi, SAIFI),
        Fact::new(format!("SAIDI (h) kept {often}"), figures.saidi_hours, SAIFI),
        Fact::new(
            "mean SAIFI held to",
            figures.mean_saifi_limits.iter().copied().reduce(f64::max),
            SAIFI,
        ),
        Fact::new("chance of passing a limit, at most", figures.chance, Format::Percent(1)),
        Fact::new("  with limits held on average", figures.chance_on_average, Format::Percent(1)),
        Fact::new("cost", cost, Format::Money),
        Fact::new("  with limits held on average", figures.cost_on_average, Format::Money),
        Fact::new("  the price of confidence", figures.extra_cost, Format::Money),
    ];
    facts.retain(|fact| fact.value != Cell::Empty);
    Block::facts("Confidence", facts)
}
