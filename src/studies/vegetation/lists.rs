//! Trims that the user names: forced, forbidden, or their own schedule.

use std::path::Path;

use chrono::NaiveDate;

use super::feeders::LeftOut;
use super::phrases::quarter_name;
use super::settings::Settings;
use super::warnings::cure;
use crate::error::{Error, Result};
use crate::model::table::Field;
use crate::plan::vegetation::{Problem, Quarters};
use crate::runs::Source;
use crate::words::{counted, some_of};

const FEEDER: Field =
    Field::text("feeder").required().or("feeder name, feeder id, circuit, alimentador");
const PERIOD: Field = Field::text("period").or("quarter, when, trimestre, período");
const PART: Field = Field::whole("part", 1, 1_000_000);
/// An error lists this many rows at most.
const MOST_PROBLEMS: usize = 20;

struct Trim {
    name: String,
    /// From 0.
    quarter: Option<usize>,
    /// From 1.
    part: Option<usize>,
}

impl Trim {
    /// The part that it names, or else all of the feeder's.
    fn positions(&self, problem: &Problem) -> Vec<usize> {
        let is_named = |position: &usize| {
            let own = problem.feeders[*position].part.zip(self.part);
            own.is_none_or(|(own, named)| own.number == named)
        };
        problem.positions(&self.name).filter(is_named).collect()
    }
}

pub struct Reader<'a> {
    pub source: &'a Source<'a>,
    /// Of all feeders, planned or not, in order.
    pub names: &'a [String],
    pub left_out: &'a [LeftOut],
    pub start: Option<NaiveDate>,
}

impl Reader<'_> {
    pub fn apply_rules(&self, problem: &mut Problem, settings: &Settings) -> Result<()> {
        let all = Quarters::first(problem.periods());
        for trim in self.named(problem, &settings.forbid_feeder, settings.forbid.as_deref())? {
            for position in trim.positions(problem) {
                let rule = &mut problem.feeders[position].rule;
                rule.forbidden = rule.forbidden.and(trim.quarter.map_or(all, Quarters::only));
            }
        }
        for trim in self.named(problem, &settings.force_feeder, settings.force.as_deref())? {
            let (name, positions) = (&trim.name, trim.positions(problem));
            if trim.quarter.is_none() {
                positions.iter().for_each(|position| problem.feeders[*position].rule.is_due = true);
            }
            // A quarter holds one part, so each quarter that is named takes the next.
            let turn = |position: &usize| {
                let forced = problem.feeders[*position].rule.forced;
                (trim.quarter.is_none_or(|quarter| !forced.has(quarter)), forced.count())
            };
            let position =
                positions.into_iter().min_by_key(turn).ok_or_else(|| self.not_planned(name))?;
            let rule = &mut problem.feeders[position].rule;
            rule.forced = trim.quarter.map_or(rule.forced, |quarter| rule.forced.with(quarter));
            if rule.forbidden == all || !rule.forced.shared(rule.forbidden).is_empty() {
                return Err(Error::input(format!("{name} is both forced and forbidden"))
                    .hint("Drop one of the two"));
            }
            if rule.forced.count() > 1 && problem.regrowth.is_none() {
                return Err(Error::input(format!(
                    "{name} is forced into two quarters, but one trim lasts the whole plan"
                ))
                .hint("Drop one, or give --regrowth")
                .setting("regrowth"));
            }
        }
        Ok(())
    }

    pub fn schedule(
        &self,
        problem: &Problem,
        path: &Path,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Quarters>> {
        let mut schedule = problem.untrimmed();
        let mut others = Vec::new();
        for trim in self.file(problem, path, PERIOD.required())? {
            let positions = trim.positions(problem).into_iter();
            match positions.min_by_key(|position| schedule[*position].count()).zip(trim.quarter) {
                Some((position, quarter)) => schedule[position] = schedule[position].with(quarter),
                None => others.push(trim.name),
            }
        }
        if !others.is_empty() {
            let trims = counted(others.len(), "trim");
            warnings.push(format!(
                "Your schedule is scored without {trims} of feeders not planned: {}.",
                some_of(others)
            ));
        }
        Ok(schedule)
    }

    fn not_planned(&self, name: &str) -> Error {
        Error::input(match self.left_out.iter().find(|feeder| feeder.feeder == name) {
            Some(LeftOut { lacks, .. }) => {
                format!("{name} is forced, but has no {}. {}", lacks.join(", "), cure(false))
            }
            None => format!(
                "{name} is forced, but is not among the feeders planned. Add it with --feeder"
            ),
        })
    }

    fn named(&self, problem: &Problem, flags: &[String], file: Option<&Path>) -> Result<Vec<Trim>> {
        let mut trims = file.map_or(Ok(Vec::new()), |path| self.file(problem, path, PERIOD))?;
        for flag in flags {
            // A feeder's own name may hold a colon.
            let split = flag.rsplit_once(':').filter(|_| self.check_name(flag).is_err());
            let (name, period) = split
                .and_then(|(name, period)| Some((name, Some(period.parse().ok()?))))
                .unwrap_or((flag, None));
            self.check_name(name)?;
            let quarter = period.map(|period| quarter(problem, period)).transpose();
            let quarter = quarter.map_err(|reason| Error::input(format!("{flag}: {reason}")))?;
            trims.push(Trim { name: name.to_string(), quarter, part: None });
        }
        Ok(trims)
    }

    fn file(&self, problem: &Problem, path: &Path, period: Field) -> Result<Vec<Trim>> {
        let (mut trims, mut problems) = (Vec::new(), Vec::new());
        for row in self.source.list(path, &[FEEDER, period, PART], "")? {
            let name = row.text("feeder").unwrap_or_default();
            problems.extend(
                self.check_name(name).err().map(|error| row.problem("feeder", error.to_string())),
            );
            let part = row.whole("part").map(|part| part as usize);
            let names =
                |quarter: usize| [self.start, None].map(|start| quarter_name(start, quarter));
            let period = row.period("period", problem.periods(), names);
            match period
                .and_then(|period| period.map(|period| quarter(problem, period)).transpose())
            {
                Ok(quarter) => trims.push(Trim { name: name.to_string(), quarter, part }),
                Err(reason) => problems.push(row.problem("period", reason)),
            }
            if problems.len() >= MOST_PROBLEMS {
                problems.push("The rows after these were not checked.".to_string());
                break;
            }
        }
        if problems.is_empty() { Ok(trims) } else { Err(Error::input(problems.join("\n"))) }
    }

    fn check_name(&self, name: &str) -> Result<()> {
        let found = self.names.binary_search_by(|known| known.as_str().cmp(name));
        found.map(drop).map_err(|_| Error::unknown("feeder", name, self.names))
    }
}

fn quarter(problem: &Problem, period: i64) -> Result<usize, String> {
    let quarter =
        usize::try_from(period).ok().filter(|period| (1..=problem.periods()).contains(period));
    let reason = || {
        format!(
            "the plan's quarters run from 1 to {}. Give one of those, or raise --periods",
            problem.periods()
        )
    };
    quarter.map(|period| period - 1).ok_or_else(reason)
}
