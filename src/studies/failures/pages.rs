//! One group's model, its candidates, its forecast and its plots.

use crate::calibrate::failures::first_quarter;
use crate::calibrate::failures::{FailureFit, Model, PLOT_POINTS, Tested, Tests};
use crate::calibrate::{DAYS_A_YEAR, Window, spread};
use crate::numerics::fitting::renewal::Forecast;
use crate::report::{Block, Chart, Column, Fact, Format, Style, Table};
use crate::row;
use crate::studies::calibration::presentation::range;
use crate::studies::calibration::presentation::{RATE, curve, fact, parameters_in_words};

pub fn of(fit: &FailureFit, window: Window) -> Vec<Block> {
    let has_candidates = !fit.tests.candidates.is_empty();
    let pages = [
        Some(model(fit)),
        has_candidates.then(|| candidates(fit)),
        has_candidates.then(|| fit_over_data(fit)),
        Some(trend_plot(fit, window)),
        (!fit.plots.successive_gaps.is_empty()).then(|| scatter(fit)),
        (fit.events > 0).then(|| total_time_on_test(fit, window.years())),
        Some(forecast(&fit.quarters, window)),
    ];
    pages.into_iter().flatten().collect()
}

/// None where there were too few failures to test.
pub fn trend(tests: &Tests) -> Option<&'static str> {
    let direction = if tests.laplace? > 0.0 { "rising" } else { "falling" };
    Some(if tests.has_trend? { direction } else { "none" })
}

fn model(fit: &FailureFit) -> Block {
    let words = match fit.model {
        Model::Renewal { gap, .. } => format!("{} times between failures", gap.family().name()),
        Model::PowerLaw(_) => "power law: lambda t^beta failures by year t".to_string(),
        Model::Shrunk(rate) => {
            format!("constant rate, {:.0}% of it from its peers", 100.0 * rate.borrowed)
        }
        Model::Credibility(rate) => {
            format!("its recent years, {:.0}% of it from its peers", 100.0 * rate.borrowed)
        }
    };
    let verdict =
        |verdict: Option<&str>, statistic: &str, value: Option<f64>| match verdict.zip(value) {
            Some((verdict, value)) => format!("{verdict} ({statistic} {value:.2})"),
            None => "not tested".to_string(),
        };
    let independent =
        fit.tests.is_dependent.map(|is_dependent| if is_dependent { "no" } else { "yes" });
    let mut facts = vec![
        Fact::new("failures", fit.events, Format::Count),
        Fact::text("trend", verdict(trend(&fit.tests), "Laplace U", fit.tests.laplace)),
        Fact::text("independent", verdict(independent, "lag-one correlation", fit.tests.lag_one)),
        Fact::text("model", words),
    ];
    facts
        .extend(fit.parameters.iter().map(|(name, estimate)| fact(format!("  {name}"), *estimate)));
    facts.push(fact("expected next year", fit.next_year));
    if let Some(scatter) = fit.scatter {
        facts.push(Fact::text("  95% of real years bring", range(fit.next_year_range())));
        facts.push(Fact::new("  clustering (1 if independent)", scatter.clustering, RATE));
    }
    facts.extend(fit.restoration_hours.map(|hours| fact("mean restoration (h)", hours)));
    Block::facts("Model", facts).caption("Tests are at 5%. Time is in years.")
}

fn candidates(fit: &FailureFit) -> Block {
    let columns = vec![
        Column::text("family"),
        Column::new("ks_distance", "K-S D", Format::Decimals(3)),
        Column::new("p_value", "p", Format::Decimals(3)),
        Column::text("verdict"),
        Column::text("parameters"),
    ];
    let row = |tested: &Tested| {
        let own = tested.fit.distribution;
        let verdict = match fit.model {
            Model::Renewal { gap, .. } if gap == own => "chosen",
            _ if tested.is_acceptable => "fits",
            _ => "rejected",
        };
        row![
            own.family().name(),
            tested.distance,
            tested.p_value,
            verdict,
            parameters_in_words(own)
        ]
    };
    Block::table("Candidates", Table::new(columns, fit.tests.candidates.iter().map(row).collect()))
        .caption("Fits to the years between failures, the closest first.")
}

/// The stored points of a plot, each with its rank from 1 among all `count`.
fn ranked(points: &[f32], count: usize) -> impl Iterator<Item = (f64, f64)> {
    points
        .iter()
        .zip(spread(count, PLOT_POINTS))
        .map(|(point, index)| (f64::from(*point), (index + 1) as f64))
}

fn fit_over_data(fit: &FailureFit) -> Block {
    let gap = match fit.model {
        Model::Renewal { gap, .. } => gap,
        _ => fit.tests.candidates[0].fit.distribution,
    };
    let gaps = fit.events - 1;
    let seen = ranked(&fit.plots.sorted_gaps, gaps)
        .map(|(years, rank)| (years * DAYS_A_YEAR, rank / gaps as f64));
    let longest = fit.plots.sorted_gaps.last().map_or(0.0, |years| f64::from(*years) * DAYS_A_YEAR);
    let chart = Chart::new("days between failures", "share as short")
        .with(
            gap.family().name(),
            Style::Line,
            curve(0.0, longest, |days| 1.0 - gap.survival(days / DAYS_A_YEAR)),
        )
        .with("history", Style::Points, seen);
    Block::chart("Fit", chart).caption("The fitted distribution over the times between failures.")
}

fn trend_plot(fit: &FailureFit, window: Window) -> Block {
    let chart = Chart::new(format!("years from {}", window.from), "failures so far")
        .with(
            fit.model.name(),
            Style::Line,
            curve(0.0, window.years(), |time| fit.model.expected_by(time)),
        )
        .with("history", Style::Points, ranked(&fit.plots.times, fit.events));
    Block::chart("Trend", chart)
        .caption("Straight for a steady rate; bending upwards when failures come faster.")
}

fn scatter(fit: &FailureFit) -> Block {
    let days = |years: f32| f64::from(years) * DAYS_A_YEAR;
    let pairs = fit.plots.successive_gaps.iter().map(|(gap, next)| (days(*gap), days(*next)));
    let chart = Chart::new("days between failures", "days to the next").with(
        "history",
        Style::Points,
        pairs,
    );
    Block::chart("Scatter", chart)
        .caption("Each wait against the next. A cloud with no slope means independence.")
}

fn total_time_on_test(fit: &FailureFit, years: f64) -> Block {
    let seen = ranked(&fit.plots.times, fit.events)
        .map(|(time, rank)| (rank / fit.events as f64, time / years));
    let mut chart = Chart::new("share of failures", "share of time");
    chart = chart.with("steady rate", Style::Line, [(0.0, 0.0), (1.0, 1.0)]);
    if let Model::PowerLaw(law) = fit.model {
        chart = chart.with(
            "power law",
            Style::Line,
            curve(0.0, 1.0, |share| share.powf(1.0 / law.beta)),
        );
    }
    Block::chart("Time on test", chart.with("history", Style::Points, seen))
        .caption("Above the diagonal it is getting worse; below it, better.")
}

fn forecast(quarters: &[Forecast], window: Window) -> Block {
    let columns = vec![
        Column::new("quarter", "quarter", Format::Count),
        Column::new("from", "", Format::Text),
        Column::new("when", "when", Format::Text),
        Column::new("expected", "expected failures", RATE),
        Column::new("chance_of_none", "chance of none", Format::Percent(1)),
    ];
    let row = |(past, forecast): (usize, &Forecast)| {
        let quarter = first_quarter(window).plus(past);
        row![
            past + 1,
            quarter.days().from.to_string(),
            quarter.to_string(),
            forecast.expected,
            forecast.chance_of_none
        ]
    };
    Block::table("Forecast", Table::new(columns, (0..).zip(quarters).map(row).collect()))
        .caption("Each calendar quarter after the window, if upkeep goes on as before.")
}
