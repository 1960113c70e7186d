//! Each kind of user's day, from an empty database, in a small window and in a large one.

use serde_json::{Value, json};

use super::terminal::{DOWN, ENTER, ESC, TAB, Terminal};
use crate::support::{Scratch, assert_mentions, number};

const SIZES: [(u16, u16); 2] = [(80, 24), (200, 50)];

fn import_the_sample(terminal: &mut Terminal) {
    terminal
        .see("This database is empty")
        .press("G")
        .see("> Import the sample")
        .press(ENTER)
        .see("Import 1");
}

fn first_year(scratch: &Scratch, plan: u8) -> Vec<String> {
    let schedule = scratch.json(&format!("show {plan}"))["schedule"].take();
    let jobs = schedule.as_array().unwrap().iter().filter(|job| job["period"] == 1);
    jobs.map(|job| job["equipment"].as_str().unwrap().to_string()).collect()
}

#[test]
fn an_engineer_imports_a_network_forbids_a_job_and_prints_next_years_pack() {
    for (width, height) in SIZES {
        let scratch = Scratch::new();
        scratch.write_network();
        let mut terminal = Terminal::open(scratch.command(""), width, height);
        terminal.see("This database is empty").press_until(DOWN, "> Import a network").press(ENTER);
        terminal.see("> branches").press("branches.csv").fill("nodes", "nodes.csv").press(ENTER);
        terminal.see("Import 1").see("1,000").see("Next:");

        terminal.press("n").pick("plan distribution").see("North");
        terminal
            .fill("years", "1000")
            .press(ENTER)
            .see("! give a whole number from 1")
            .press("\x153");
        terminal.fill("yearly budget", "4k").fill("start", "2027-01-01").press(ENTER);
        terminal.see("Run 1").hang_up();
        terminal.exit();
        scratch.ok("runs wait 1");

        let mut terminal = Terminal::open(scratch.command(""), width, height);
        terminal.see("Your last run: Run 1").press("6").see("with no work").press(ENTER);
        terminal.see("Plan 1").see("Summary").press_until(TAB, "- forbid");
        let unwanted = &first_year(&scratch, 1)[0];
        terminal
            .see(&format!("> {unwanted}"))
            .press("-")
            .see("forbid job")
            .press(ENTER)
            .see("Plan 2")
            .see("with no work");
        let jobs = first_year(&scratch, 2);
        assert!(!jobs.is_empty() && !jobs.contains(unwanted));

        terminal.press("p").see("> plan").press(ENTER).see("Work pack for 2027");
        terminal.press("e").see("Export").press("pack.html").press(ENTER).see("Wrote").quit();
        let pack = scratch.read("pack.html");
        assert!(jobs.iter().all(|job| pack.contains(job)) && pack.contains("done by"));
    }
}

#[test]
fn an_analyst_finds_the_worst_feeder_and_its_cause_backtests_and_applies() {
    for (width, height) in SIZES {
        let scratch = Scratch::new();
        let mut terminal = Terminal::open(scratch.command(""), width, height);
        import_the_sample(&mut terminal);
        let last_year = scratch.json("indices --by feeder --from 2025-01-01")["rows"].take();
        let saidi = |row: &&Value| number(&row["saidi_minutes"]) as u64;
        let worst = last_year.as_array().unwrap().iter().max_by_key(saidi).unwrap()["group"]
            .as_str()
            .unwrap();

        terminal.press("11").see("Worst feeders").see(worst).press(TAB).see(&format!("> {worst}"));
        terminal.press(ENTER).see(&format!("Feeder {worst}")).see("The main cause is");
        terminal.press_until(TAB, "vegetation");

        terminal
            .press("4")
            .see("Nothing has been calibrated")
            .press("n")
            .pick("calibrate backtest");
        terminal
            .see("enter start")
            .press(ENTER)
            .see("years scored")
            .see("credibility")
            .see("own mean");
        terminal
            .press("A")
            .see("calibrate failures")
            .see("yes")
            .press(ENTER)
            .see("Run 2")
            .see("u undo")
            .quit();
        let plan = scratch.json(&format!("plan distribution --feeder {worst} --saifi-limit 99"));
        assert_eq!(plan["calibrations"], json!([2]));
    }
}

#[test]
fn a_supervisor_compares_three_budgets_and_approves_one() {
    for (width, height) in SIZES {
        let scratch = Scratch::new();
        let mut terminal = Terminal::open(scratch.command(""), width, height);
        import_the_sample(&mut terminal);
        terminal.press("6").see("There are no plans yet").press("n").pick("plan distribution");
        terminal.fill("feeder", "F1").fill("budget front", "1k, 2k, 4k").press(ENTER);
        terminal.see("> 1 ").see("with no work").press(" j").see("> 2 ").press(" j").see("> 3 ");
        terminal.press("c").see("Plans 1, 2, 3").see("more than plan 1").press_until(TAB, "change");
        terminal.press("S").see("> save").press("Budgets").press(ENTER).see("Saved.");
        terminal.press("e").see("Export").press("budgets.html").press(ENTER).see("Wrote");
        terminal.press(ESC).see("> 3 ").press("k").see("> 2 ");
        terminal.press("a").see("> note").press("Agreed").press(ENTER).see("Plan 2 is approved by");
        terminal.press("d").see("Delete this run").press("y").see("was not deleted");
        terminal.press(ESC).see_no("Not done").quit();

        let mut terminal = Terminal::open(scratch.command("--read-only"), width, height);
        terminal.see("read-only").press("6").see("> 2 ").see("with no work");
        terminal.press("u").see("open for reading only");
        terminal
            .press(ENTER)
            .see("Summary")
            .press("e")
            .see("plan-2.xlsx")
            .press(ENTER)
            .see("Wrote");
        terminal.press("C").see("Budgets").press(ENTER).see("Plans 1, 2, 3").quit();
        assert_eq!(scratch.json("show 2")["note"], "Agreed");
        assert_mentions(&scratch.read("budgets.html"), &["Budgets", "<svg"]);
        assert!(calamine::open_workbook_auto(scratch.path("plan-2.xlsx")).is_ok());
    }
}

#[test]
fn an_analyst_imports_a_messy_export_and_checks_its_fit() {
    let mut export = String::from(
        "Relat\u{f3}rio\r\n\r\nN\u{ba} X;Alimentador;Quando foi;Fim;Clientes afetados;Causa\r\n",
    );
    for row in 0..60 {
        let day = format!("{}/{:02}/2024", 13 + row * 7 % 16, 1 + row / 5);
        let customers = if row == 3 { -5 } else { 100 };
        export += &format!("{row};AL1;{day} 10:00;{day} 11:30;{customers};\u{c1}rvore na rede\r\n");
    }
    for (width, height) in SIZES {
        let scratch = Scratch::new();
        scratch.write("export.csv", export.chars().map(|letter| letter as u8).collect::<Vec<_>>());
        let mut terminal = Terminal::open(scratch.command(""), width, height);
        terminal
            .see("This database is empty")
            .press_until(DOWN, "> Import a file")
            .press(ENTER)
            .pick("export.csv")
            .see("no column for start");
        terminal
            .fill("start", " ")
            .pick("Quando foi")
            .see("value \"-5\"")
            .press(ENTER)
            .see("Nothing was imported");
        terminal.press(ESC).see("> skip bad").press(" ").see("yes");
        terminal.press(ENTER).see("Import 1").see("59");
        assert_mentions(&scratch.read("export.rejected.csv"), &["-5", "give a whole number"]);

        terminal
            .press("2")
            .see("59 outages")
            .see("vegetation")
            .press("/2024-12")
            .press(ENTER)
            .see("1 of 5 ");
        terminal.press("y").see("rules").press(ENTER).see("5,900").see("531,000");
        terminal
            .press("4")
            .see("Nothing has been calibrated")
            .press("n")
            .pick("calibrate failures");
        terminal.fill("feeder", " ").pick("AL1").fill("cause", " ").pick("vegetation");
        terminal
            .see("enter start")
            .press(ENTER)
            .see("· done")
            .see("AL1")
            .press(ENTER)
            .see("Time on test");
        terminal.press("e").see("Export").press("fit.html").press(ENTER).see("Wrote").quit();
        assert_mentions(&scratch.read("fit.html"), &["AL1", "<svg"]);
    }
}

#[test]
fn a_mapping_chosen_in_the_dialog_keeps_the_sheet() {
    let scratch = Scratch::new();
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, customers) in [("Old", "5"), ("New", "700")] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write_row(0, 0, ["Quando foi", "minutes", "customers"]).unwrap();
        sheet.write_row(1, 0, ["2024-03-20 10:00", "30", customers]).unwrap();
    }
    book.save(scratch.path("book.xlsx")).unwrap();
    let mut terminal = Terminal::open(scratch.command(""), 80, 24);
    terminal.see("This database is empty").press_until(DOWN, "> Import a file").press(ENTER);
    terminal.pick("book.xlsx").fill("sheet", "New").see("no column for start");
    terminal.fill("start", " ").pick("Quando foi").see("700").press(ENTER).see("Import 1").quit();
    assert_eq!(scratch.select::<i64>("SELECT sum(customers) FROM outages"), 700);
}

#[test]
fn a_rate_is_edited_in_place_which_dates_the_plan_until_it_is_undone() {
    let scratch = Scratch::with_case("rbts-bus2");
    scratch.ok("plan distribution --feeder F1 --saifi-limit 0.3");
    let is_out_of_date = || scratch.json("show 1")["out_of_date"] == true;
    let mut terminal = Terminal::open(scratch.command(""), 80, 24);
    terminal.see("Overview").press("6").see("with no work").press(ENTER).see("Summary");
    terminal.press_until(TAB, "avoided").press("E").see("failure rate");
    terminal.fill("failure rate", "0.5").press(ENTER).see("u undo");
    assert!(is_out_of_date());
    terminal.press("u").see("Take back").press("y").see("Undid import").quit();
    assert!(!is_out_of_date());
}
