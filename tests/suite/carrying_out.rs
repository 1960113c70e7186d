//! Understanding a plan, changing it, and handing it to the crews.

use calamine::{Data, Reader};
use gridkeep::operations::{self, Context};
use gridkeep::report::Format;
use serde_json::{Value, json};

use crate::support::{Scratch, assert_close, assert_mentions, number};

const PLAN: &str =
    "plan distribution --feeder Riverside --saifi-limit 1.5 --gap 0.01 --start 2027-01-01";

fn planned() -> Scratch {
    let scratch = Scratch::with_sample();
    scratch.ok(PLAN);
    scratch
}

fn rows(value: &Value) -> &Vec<Value> {
    value.as_array().unwrap()
}

/// Each sheet's name and cells.
fn sheets(scratch: &Scratch, name: &str) -> Vec<(String, Vec<Data>)> {
    let sheets = calamine::open_workbook_auto(scratch.path(name)).unwrap().worksheets();
    sheets
        .into_iter()
        .map(|(name, cells)| (name, cells.used_cells().map(|cell| cell.2.clone()).collect()))
        .collect()
}

#[test]
fn the_summary_says_what_the_figures_do_and_leads_every_form() {
    let scratch = planned();
    let plan = scratch.json("show 1");
    let first_year = rows(&plan["schedule"]).iter().filter(|job| job["period"] == 1).count();
    let spent = Format::Money.number(number(&plan["preventive"][0]));
    let idle = Format::Significant(3).number(number(&plan["baselines"][1]["worst_saifi"]));
    let summary = plan["summary"].as_str().unwrap();
    assert_mentions(
        summary,
        &[
            &format!("Spend {spent} on {first_year} jobs in 2027."),
            &format!("against {idle} with no work"),
        ],
    );
    assert_eq!(scratch.ok("show 1").lines().nth(2), Some(summary));
    assert_eq!(scratch.json("runs show 1")["summary"], summary);
    scratch.ok("config currency EUR");
    scratch.ok("export 1 --to plan.html");
    let page = scratch.read("plan.html");
    let order =
        [summary, "Money is in EUR", "<svg", "<h2>Years", "<h2>Savings", "<h2>Work", "<h2>Record"]
            .map(|part| page.find(part).unwrap());
    assert!(order.is_sorted(), "{order:?}");
    scratch.ok("export 1 --to plan.xlsx");
    assert_eq!(sheets(&scratch, "plan.xlsx")[0].1[1], summary);
}

#[test]
fn every_planner_has_a_summary_and_pages_without_flags_or_glyphs() {
    let scratch = Scratch::with_format(1);
    scratch.ok("calibrate saifi --apply");
    let picks = scratch.json("plans --picks");
    assert_eq!(rows(&picks["rows"]).len(), 5);
    assert!(picks["rows"][0]["approved_by"].is_string());
    let exports = rows(&picks["rows"]).iter().map(|row| format!("show {}", row["plan"]));
    for line in exports.chain(["compare 20 22 24".to_string(), "compare 4 6".to_string()]) {
        assert!(scratch.json(&line)["summary"].as_str().unwrap().ends_with('.'), "{line}");
        scratch.ok(&format!("{line} --export out.html"));
        let page = scratch.read("out.html");
        let body = page.split("<body>").nth(1).unwrap().replace("--fit", "");
        for stray in [" --", "`gridkeep", "unrel.", "(-0.0%)", "plan saves"] {
            assert!(!body.contains(stray), "{line} has {stray}");
        }
        scratch.ok(&format!("{line} --export out.xlsx"));
        for (sheet, cells) in sheets(&scratch, "out.xlsx") {
            for text in cells
                .iter()
                .filter_map(|cell| if let Data::String(text) = cell { Some(text) } else { None })
            {
                // A year names a period, and is no figure.
                let is_figure = text.contains([',', '.', '%'])
                    && text.replace([',', '%'], "").parse::<f64>().is_ok();
                let is_setting = ["Summary", "Settings"].contains(&sheet.as_str());
                assert!(
                    !text.contains(['▁', '▄', '█']) && (is_setting || !is_figure),
                    "{line}, {sheet}: {text}"
                );
            }
        }
    }
}

#[test]
fn a_comparison_names_the_years_in_which_a_plan_is_worse() {
    let scratch = Scratch::with_case("rbts-bus2");
    for limits in ["0.25,0.45,0.6", "0.4,0.3,0.3"] {
        scratch.ok(&format!(
            "plan distribution --feeder F1 --saifi-limit {limits} --start 2027-01-01"
        ));
    }
    let comparison = scratch.json("compare 1 2");
    assert_mentions(
        comparison["summary"].as_str().unwrap(),
        &["lower in 2028 and 2029, but higher in 2027"],
    );
    let first = rows(&comparison["years"]).iter().find(|row| row["figure"] == "SAIFI").unwrap();
    assert_eq!(
        first["values"],
        json!([comparison["plans"][0]["saifi"][0], comparison["plans"][1]["saifi"][0]])
    );
}

#[test]
fn pays_back_follows_the_figures_beside_it() {
    let scratch = Scratch::with_sample();
    scratch.ok("calibrate degradation --apply");
    scratch.ok("plan distribution --feeder Riverside --saifi-limit 4 --gap 0.01");
    let jobs = scratch.json("show 1")["schedule"].clone();
    assert!(rows(&jobs).iter().any(|job| job["why"] == "pays back"));
    for job in rows(&jobs) {
        assert_eq!(
            job["why"] == "pays back",
            number(&job["repairs_saved"]) >= number(&job["cost"]),
            "{job}"
        );
    }
}

#[test]
fn a_pack_holds_one_years_jobs_and_adds_them_up() {
    let scratch = planned();
    let plan = scratch.json("show 1");
    let second_year: Vec<&Value> =
        rows(&plan["schedule"]).iter().filter(|job| job["period"] == 2).collect();
    for year in [2, 2028] {
        assert_eq!(scratch.json(&format!("jobs 1 --year {year}"))["schedule"], json!(second_year));
    }
    scratch.ok("export 1 --to all.csv");
    scratch.ok("export 1 --year 2 --to year.csv");
    assert_eq!(scratch.read("year.csv").lines().next(), scratch.read("all.csv").lines().next());
    assert_eq!(scratch.read("year.csv").lines().count(), 1 + second_year.len());
    scratch.ok("export 1 --year 2028 --to pack.html");
    let total = Format::Money.number(number(&plan["preventive"][1]));
    assert_mentions(
        &scratch.read("pack.html"),
        &[
            "Work pack for 2028",
            "done by, and date",
            "subtotal",
            &format!("total: {} jobs", second_year.len()),
            &total,
        ],
    );
    assert_mentions(&scratch.fails(2, "jobs 1 --year 2030"), &["1 to 3", "2027 to 2029"]);
}

#[test]
fn jobs_with_positions_become_points_and_a_map() {
    let scratch = Scratch::with_case("rbts-bus2");
    let placed: String = scratch.select("SELECT group_concat(concat_ws(',', feeder, equipment, -52 + row_id / 1e3, -28 - row_id / 2e3), char(10)) FROM equipment");
    scratch.write("places.csv", format!("feeder,equipment,x,y\n{placed}\n"));
    scratch.ok("import equipment places.csv");
    scratch.ok("plan distribution --feeder F1 --saifi-limit 0.3");
    scratch.ok("export 1 --year 1 --to jobs.geojson");
    let collection: Value = serde_json::from_str(&scratch.read("jobs.geojson")).unwrap();
    assert_eq!(
        json!(rows(&collection["features"]).len()),
        scratch.json("show 1")["jobs_by_period"][0]
    );
    for feature in rows(&collection["features"]) {
        let name = feature["properties"]["equipment"].as_str().unwrap();
        let y = scratch.select(&format!(
            "SELECT y FROM equipment WHERE feeder = 'F1' AND equipment = '{name}'"
        ));
        assert_close(number(&feature["geometry"]["coordinates"][1]), y, 1e-12);
    }
    scratch.ok("export 1 --to plan.html");
    assert_mentions(&scratch.read("plan.html"), &[r#"<svg class="map""#]);
}

#[test]
fn a_job_marked_done_is_maintenance_until_it_is_undone() {
    let scratch = planned();
    scratch.ok("approve 1");
    let job = scratch.json("show 1")["schedule"][0].clone();
    let done = format!(
        "done --feeder Riverside --equipment {} --action {} --date 2027-03-01",
        job["equipment"], job["action"]
    );
    let import = scratch.json(&done)["import"].clone();
    let done = || {
        rows(&scratch.json("show 1")["follow_up"]).iter().filter(|job| job["done"] == true).count()
    };
    assert_eq!(done(), 1);
    scratch.ok(&format!("imports undo {import}"));
    assert_eq!(done(), 0);
    assert_mentions(&scratch.fails(2, "done --feeder Riverside --action full"), &["--equipment"]);
}

#[test]
fn the_calendar_has_the_approved_work_of_every_planner() {
    let scratch = Scratch::with_format(1);
    for plan in [1, 6, 12] {
        scratch.ok(&format!("approve {plan}"));
    }
    let calendar = scratch.json("calendar");
    for planner in ["distribution", "inspection", "vegetation", "generation"] {
        let own = rows(&calendar["rows"]).iter().filter(|row| row["planner"] == planner);
        let stored: i64 = scratch
            .select(&format!("SELECT count(*) FROM approved_jobs WHERE study = 'plan {planner}'"));
        assert!(stored > 0);
        assert_eq!(own.map(|row| row["jobs"].as_i64().unwrap()).sum::<i64>(), stored);
    }
}

#[test]
fn a_runs_flags_give_its_settings_again() {
    let scratch = Scratch::with_format(1);
    let context = Context::new(scratch.database());
    for run in context.read().unwrap().runs().unwrap() {
        let study = gridkeep::studies::of(&run).unwrap();
        let flags = operations::flags_to_repeat(&study, &run);
        let started = scratch.start(&format!("{} {}", study.name, flags.join(" ")));
        let mut again = context.read().unwrap().run(started).unwrap();
        again.id = run.id;
        assert_eq!(operations::flags_to_repeat(&study, &again), flags);
        assert_eq!(again.subject, run.subject);
    }
    scratch.kill_all();
}

#[test]
fn forms_and_short_help_begin_with_a_few_settings_that_exist() {
    for entry in operations::all() {
        let command = entry.command();
        let shown = command
            .get_arguments()
            .filter(|argument| !argument.is_hide_short_help_set() && !argument.is_hide_set());
        assert!(shown.count() <= 8, "{}", entry.name);
        let named = entry
            .layout
            .only_with
            .iter()
            .flat_map(|only| only.settings.iter().chain([&only.choice]));
        for name in named.chain(entry.layout.main) {
            assert!(
                command.get_arguments().any(|argument| argument.get_id() == name),
                "{}: {name}",
                entry.name
            );
        }
    }
}

#[test]
fn a_feeder_that_only_outages_name_has_a_row_and_a_page() {
    let scratch = Scratch::with_case("line");
    scratch.write("outages.csv", "start,minutes,customers,feeder,cause\n2024-01-05 10:00,30,10,X,tree\n2024-02-05 10:00,10,10,X,animal\n");
    scratch.ok("import outages outages.csv");
    let assets = scratch.json("feeders");
    assert_eq!(
        (&assets["rows"][0]["feeder"], &assets["lines"][0]["line"]),
        (&json!("X"), &json!("IZPD"))
    );
    assert_mentions(
        scratch.json("assets --feeder X")["summary"].as_str().unwrap(),
        &["vegetation, with 75%"],
    );
}
