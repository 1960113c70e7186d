//! The share of draws of the rates that keep each job.

use serde_json::Value;
use statrs::distribution::{ContinuousCDF, Normal};

use super::generated::seeded;
use super::storms::moment;
use super::{row, shown, utility};
use crate::support::{Scratch, assert_mentions, number};

/// Each job pays if its asset's rate is over 1, and A, B and C have 1.05, 1.5 and 4.
fn three_assets() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("case/sections.csv", "feeder,section,parent,customers\nF,S,,100\n");
    scratch.write("case/types.csv", "type,corrective_cost\nwire,100\n");
    scratch.write(
        "case/actions.csv",
        "type,action,cost,multiplier\nwire,none,0,1\nwire,mend,50,0.5\n",
    );
    scratch.write(
        "case/equipment.csv",
        "feeder,equipment,section,type,failure_rate\nF,A,S,wire,1.05\nF,B,S,wire,1.5\nF,C,S,wire,4\n",
    );
    scratch.ok("import folder case");
    scratch
}

const PAYING: &str =
    "plan distribution --feeder F --years 1 --objective cost --multiplier-spread 0";

/// Holds each job's share to the chance that its rate is over 1, at a lognormal doubt of this size.
fn assert_kept(plan: &Value, doubt: f64) {
    for (name, rate) in [("A", 1.05), ("B", 1.5), ("C", 4.0)] {
        let chance = Normal::standard().cdf(f64::ln(rate) / doubt - doubt / 2.0);
        let kept = number(&row(&plan["schedule"], "equipment", name)["kept"]);
        assert!((kept - chance).abs() < 0.035, "{name}: {kept} against {chance}");
    }
}

#[test]
fn a_jobs_share_is_the_chance_that_it_pays() {
    let plan = shown(&three_assets(), &format!("{PAYING} --draws 2000 --rate-spread 0.5"));
    assert_kept(&plan, 0.5);
    assert_eq!(
        [&plan["draws"]["count"], &plan["draws"]["firm_jobs"], &plan["draws"]["doubtful_jobs"]],
        [2000, 1, 1]
    );
    assert_mentions(
        plan["summary"].as_str().unwrap(),
        &["2,000 draws", "1 of the first year's 3 jobs"],
    );
}

#[test]
fn a_calibrations_interval_takes_the_place_of_the_stated_spread() {
    let scratch = three_assets();
    let days = (0..13).map(|place| moment(2021, f64::from(place) * 56.0));
    scratch.write(
        "outages.csv",
        days.fold("start,minutes,customers,feeder\n".to_string(), |rows, day| {
            rows + &format!("{day},60,100,F\n")
        }),
    );
    scratch.ok("import outages outages.csv");
    // Thirteen failures in two years are all but what the rates add up to.
    let fit = scratch.json("calibrate saifi --from 2021-01-01 --to 2022-12-26 --apply");
    let interval = &fit["rows"][0]["factor_interval"];
    let doubt = (number(&interval[1]) / number(&interval[0])).ln() / 3.92;
    assert_kept(&shown(&scratch, &format!("{PAYING} --draws 2000 --rate-spread 0")), doubt);
    scratch.ok("apply 1 --undo");
    let sure = shown(&scratch, &format!("{PAYING} --draws 5 --rate-spread 0"));
    assert_eq!(sure["draws"]["spending_kept"], 1.0);
}

#[test]
fn draws_change_no_plan_and_repeat_on_any_number_of_threads() {
    let scratch = utility::network(1.0);
    utility::add_history(&scratch, 2021..2024, &mut seeded(7));
    scratch.ok("calibrate saifi --apply");
    let line = "plan distribution --feeder F0 --years 2 --gap 0.01 --yearly-budget 3000";
    let [plain, one, two] = ["", "--draws 12 --threads 1", "--draws 12 --threads 2"]
        .map(|flags| shown(&scratch, &format!("{line} {flags}")));
    assert_eq!([&one["schedule"], &one["cost"]], [&two["schedule"], &plain["cost"]]);
    assert!(plain["draws"].is_null() && plain["schedule"][0].get("kept").is_none());
    assert_ne!(
        shown(&scratch, &format!("{line} --draws 12 --seed 2"))["schedule"],
        one["schedule"]
    );
    let front =
        scratch.json("plan distribution --feeder F0 --years 1 --points 3 --gap 0.01 --draws 4");
    assert!(front["plans"].as_array().unwrap().iter().all(|plan| plan["draws"]["count"] == 4));
}

#[test]
fn a_draw_that_cannot_meet_the_limits_takes_the_nearest_plan() {
    // All three jobs give a SAIFI of 3.275, and the two greatest 3.8.
    let scratch = three_assets();
    for (flags, jobs) in [("--saifi-limit 3.3", 3), ("--saifi-limit 3.85 --yearly-budget 100", 2)] {
        let plan =
            shown(&scratch, &format!("plan distribution --feeder F --years 1 --draws 100 {flags}"));
        assert_eq!([&plan["draws"]["count"], &plan["draws"]["jobs"]], [100, jobs]);
        assert!((25.0..65.0).contains(&number(&plan["draws"]["out_of_reach"])), "{plan}");
        assert_eq!(row(&plan["schedule"], "equipment", "C")["kept"], 1.0);
    }
}
