//! Vegetation trimming.

mod forecasts;
mod input;
mod lists;
mod plan_report;
mod run_report;
mod settings;
mod warnings;
mod words;

use serde::{Deserialize, Serialize};

use self::input::{Input, LeftOut};
use self::settings::{Method, Settings};
use self::words::{breaches, mark_names, quarter_name};
use crate::error::{Error, Result};
use crate::model::status::Status;
use crate::plan::vegetation::sweep::{self, Front};
use crate::plan::vegetation::{
    ENERGY, Mark, Objectives, Problem, Quarters, TRIMMING, UNRELIABILITY, baselines, marks, nsga2,
    select,
};
use crate::progress::Progress;
use crate::report::{Figures, Format, Report};
use crate::runs::{
    Baseline, Case, Job, Measure, Outcome, PlanView, Registration, RunView, Source, Study, figures,
    register,
};
use crate::settings::RunSettings;
use crate::words::{counted, some_of};

/// The bytes that `nsga2` may take for its chromosomes.
const LARGEST_POPULATION: usize = 2 << 30;

pub fn studies() -> Vec<Registration> {
    vec![register::<Vegetation>()]
}

struct Vegetation;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
struct Summary {
    /// Each with its plan's position.
    marks: Vec<(Mark, usize)>,
    untrimmed: Objectives,
    own_schedule: Option<Objectives>,
    left_out: Vec<LeftOut>,
    too_long: Vec<String>,
}

#[derive(Serialize)]
struct Scores {
    energy_cost: f64,
    trimming_cost: f64,
    unreliability: f64,
    trims: usize,
    km: f64,
}

fn scores(problem: &Problem, schedule: &[Quarters]) -> Figures {
    let objectives = problem.score(schedule);
    figures(&Scores {
        energy_cost: objectives[ENERGY],
        trimming_cost: objectives[TRIMMING],
        unreliability: objectives[UNRELIABILITY],
        trims: schedule.iter().map(|trims| trims.count()).sum(),
        km: problem.kilometres(schedule).iter().sum(),
    })
}

fn baseline(name: impl Into<String>, problem: &Problem, schedule: &[Quarters]) -> Baseline {
    Baseline {
        name: name.into(),
        figures: scores(problem, schedule),
        remark: breaches(problem, schedule),
    }
}

impl Study for Vegetation {
    const NAME: &'static str = "plan vegetation";
    const ABOUT: &'static str = "Choose which feeders to trim in which quarter";
    const EXAMPLES: &'static [&'static str] = &[
        "gridkeep plan vegetation --km-limit 120 --budget 250000",
        "gridkeep plan vegetation --periods 12 --regrowth 8 --risk expected --start 2027-01-01",
        "gridkeep plan vegetation --method nsga2 --population 200 --generations 300",
    ];
    const MEASURES: &'static [Measure] = &[
        Measure { key: "energy_cost", label: "energy cost", format: Format::Money },
        Measure { key: "trimming_cost", label: "trimming", format: Format::Money },
        Measure { key: "unreliability", label: "unreliability", format: Format::Decimals(4) },
    ];

    type Settings = Settings;
    type Input = Input;
    type Summary = Summary;
    /// Each feeder's trims, in the problem's order.
    type Schedule = Vec<Quarters>;

    fn load(source: &Source, settings: &Settings, run: &RunSettings) -> Result<Input> {
        let input = input::load(source, settings, run)?;
        if settings.method == Method::Nsga2
            && nsga2::memory(&input.problem, settings.population) > LARGEST_POPULATION
        {
            return Err(Error::input(
                "so many plans of so many feeders would take over 2 GB. Lower --population",
            ));
        }
        Ok(input)
    }

    fn subject(input: &Input, settings: &Settings) -> String {
        format!(
            "{} · {}",
            counted(input.problem.feeders.len(), "feeder"),
            counted(settings.periods, "quarter")
        )
    }

    fn compute(case: &Case<Self>, progress: &Progress) -> Result<Outcome<Summary, Vec<Quarters>>> {
        let Input { problem, own_schedule, left_out, warnings, .. } = &case.input;
        let front = search(case, progress);
        let (status, message) = verdict(problem, &front, &case.settings);
        let too_long = problem.feeders.iter().filter(|feeder| problem.fitting(feeder).is_empty());
        let summary = Summary {
            marks: marks(&front.plans),
            untrimmed: problem.score(&problem.untrimmed()),
            own_schedule: own_schedule.as_ref().map(|schedule| problem.score(schedule)),
            left_out: left_out.clone(),
            too_long: too_long.map(|feeder| feeder.name.clone()).collect(),
        };
        let mut plans = Vec::new();
        for (position, plan) in front.plans.into_iter().enumerate() {
            let mut figures = scores(problem, &plan.schedule);
            let own_marks = summary.marks.iter().filter(|(_, marked)| *marked == position);
            figures.insert("gap".into(), front.gaps.get(position).copied().into());
            figures
                .insert("marks".into(), own_marks.map(|(mark, _)| mark_names(*mark).0).collect());
            plans.push((figures, plan.schedule));
        }
        Ok(Outcome { status, message, warnings: warnings.clone(), summary, plans })
    }

    fn run_report(run: &RunView<Self>) -> Result<Report> {
        Ok(run_report::report(run))
    }

    fn plan_report(plan: &PlanView<Self>) -> Result<Report> {
        Ok(plan_report::report(plan))
    }

    fn jobs(plan: &PlanView<Self>) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (feeder, trims) in plan.case.input.problem.feeders.iter().zip(plan.schedule.iter()) {
            let when = trims.iter().map(|quarter| quarter_name(plan.case.run.start, quarter));
            jobs.extend(when.map(|when| Job {
                item: feeder.name.clone(),
                action: "trim".into(),
                when,
            }));
        }
        jobs
    }

    fn baselines(plan: &PlanView<Self>) -> Vec<Baseline> {
        let Input { problem, own_schedule, .. } = &plan.case.input;
        let years = plan.case.settings.cycle_years;
        let spent = problem.score(&plan.schedule)[TRIMMING];
        let mut all = vec![
            baseline("do nothing", problem, &problem.untrimmed()),
            baseline(
                format!("{years}-year cycle"),
                problem,
                &baselines::fixed_cycle(problem, years * 4.0),
            ),
            baseline("worst first", problem, &baselines::worst_first(problem, spent)),
        ];
        all.extend(own_schedule.iter().map(|schedule| baseline("own schedule", problem, schedule)));
        all
    }

    fn rescore(plan: &PlanView<Self>, today: &Input) -> Result<Baseline> {
        let mut schedule = today.problem.untrimmed();
        let mut gone = Vec::new();
        for (feeder, trims) in plan.case.input.problem.feeders.iter().zip(plan.schedule.iter()) {
            match today.problem.position(&feeder.name) {
                Some(position) => schedule[position] = *trims,
                None => gone.push(&feeder.name),
            }
        }
        let mut scored = baseline("today", &today.problem, &schedule);
        let added = today.problem.feeders.len() + gone.len() - plan.schedule.len();
        let remarks = [
            (!scored.remark.is_empty())
                .then(|| format!("It no longer keeps its limits: {}.", scored.remark)),
            (!gone.is_empty())
                .then(|| format!("Gone or lacking data, and so not scored: {}.", some_of(&gone))),
            (added > 0).then(|| {
                format!("New since, and scored as untrimmed: {}.", counted(added, "feeder"))
            }),
        ];
        scored.remark = remarks.into_iter().flatten().collect::<Vec<_>>().join(" ");
        Ok(scored)
    }
}

fn search(Case { input, settings, run }: &Case<Vegetation>, progress: &Progress) -> Front {
    let Settings { population, generations, crossover, mutation, points, gap, effort, .. } =
        *settings;
    match settings.method {
        Method::Knapsack => {
            // So that no plan is shown that one of these would beat.
            let mut starts =
                vec![baselines::fixed_cycle(&input.problem, settings.cycle_years * 4.0)];
            starts.extend(input.own_schedule.clone());
            sweep::solve(
                &input.problem,
                &sweep::Parameters { points, gap, effort, seed: run.seed, starts },
                progress,
            )
        }
        Method::Nsga2 => {
            let parameters =
                nsga2::Parameters { population, generations, crossover, mutation, seed: run.seed };
            let found = nsga2::evolve(&input.problem, &parameters, progress);
            Front { plans: select(&input.problem, found, points), ..Front::default() }
        }
    }
}

fn verdict(problem: &Problem, front: &Front, settings: &Settings) -> (Status, String) {
    if front.plans.is_empty() {
        let (reason, is_certain) = words::conflict(problem);
        let harder =
            if settings.method == Method::Nsga2 { "--method knapsack" } else { "more --effort" };
        return match is_certain || front.is_proved {
            true => (Status::Infeasible, reason),
            false => (Status::Failed, format!("{reason}. A way may yet exist: try {harder}")),
        };
    }
    let plans = counted(front.plans.len(), "plan");
    let Some(widest) = front.gaps.iter().copied().reduce(f64::max) else {
        return (
            Status::BestFound,
            format!("{plans}, with no proof of how close to the best they are"),
        );
    };
    if front.is_proved {
        return (Status::Optimal, format!("{plans}, and it is proved that none can be beaten"));
    }
    let percent = |gap: f64| Format::Percent(2).number(gap);
    let mean = front.gaps.iter().sum::<f64>() / front.gaps.len() as f64;
    let mut message = format!(
        "{plans}, proved within {} of the best on average and {} at worst",
        percent(mean),
        percent(widest)
    );
    if let Some([energy, unreliability]) = front.end_gaps {
        message += &format!(
            ". Least energy cost: within {}. Most reliable: within {}",
            percent(energy),
            percent(unreliability)
        );
    }
    let is_within =
        front.end_gaps.into_iter().flatten().chain([widest]).all(|gap| gap <= settings.gap);
    (if is_within { Status::WithinGap } else { Status::BestFound }, message)
}
