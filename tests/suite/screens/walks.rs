//! Each kind of user's day, from an empty database, in a small window and in a large one.

use super::terminal::{DOWN, ENTER, ESC, TAB, Terminal};
use crate::support::{Scratch, assert_mentions, case, number};

const SIZES: [(u16, u16); 2] = [(80, 24), (200, 50)];

fn import_the_sample(terminal: &mut Terminal) {
    terminal
        .see("This database is empty")
        .press("G")
        .see("> Import the sample")
        .press(ENTER)
        .see("Import 1");
}

#[test]
fn an_engineer_plans_a_feeder_and_comes_back_for_the_work_list() {
    for (width, height) in SIZES {
        let scratch = Scratch::new();
        let mut terminal = Terminal::open(scratch.command(""), width, height);
        terminal.see("This database is empty").press("6").see("There are no plans yet");
        terminal
            .press("i")
            .pick("folder")
            .see("import folder")
            .press(&case("feeders"))
            .press(ENTER)
            .see("6,142");
        terminal
            .press("3")
            .see("N765")
            .press("/N765")
            .press(ENTER)
            .see("1 of 1")
            .press(ENTER)
            .see("Feeder N765");
        terminal.press("n").pick("plan distribution").see("N765");
        terminal
            .fill("years", "1000")
            .press(ENTER)
            .see("! give a whole number from 1")
            .press("\x153");
        terminal.fill("saifi limit", "0.01").press(ENTER).see("infeasible").see("lowest");
        terminal
            .press("n")
            .pick("plan distribution")
            .fill("feeder", "N765")
            .fill("saifi limit", "0.5");
        terminal.fill("start", "2027-01-01").press(ENTER).see("Run 2").hang_up();
        terminal.exit();

        let mut terminal = Terminal::open(scratch.command(""), width, height);
        terminal.see("Your last run: Run 2").press("6").see("avoided").press(ENTER).see("Plan 1");
        terminal.press_until(TAB, "corrective").press_until(TAB, "avoided");
        let schedule = scratch.json("show 1")["schedule"].clone();
        let next_year =
            schedule.as_array().unwrap().iter().filter(|job| job["period"] == 1).count();
        terminal.press("/2027").press(ENTER).see(&format!("1 of {next_year} "));
        terminal.press("e").see("Export").press("work.csv").press(ENTER).see("Wrote").quit();
        assert_eq!(scratch.read("work.csv").lines().count(), 1 + next_year);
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
            .press(DOWN)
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
fn a_supervisor_compares_approves_and_sends_on() {
    for (width, height) in SIZES {
        let scratch = Scratch::new();
        let mut terminal = Terminal::open(scratch.command(""), width, height);
        import_the_sample(&mut terminal);
        // An engineer plans meanwhile, and the open screen shows it.
        terminal.press("6").see("There are no plans yet");
        scratch.ok("plan distribution --feeder Riverside --points 5");
        terminal
            .see("> 3 ")
            .see("avoided")
            .press("c")
            .see("Marked: plan 3")
            .press("k")
            .see("> 2 ")
            .press("c");
        terminal
            .see("Plans 3, 2")
            .press_until(TAB, "dropped")
            .press("S")
            .see("> save")
            .press("Budgets")
            .press(ENTER);
        terminal
            .see("Saved.")
            .press("e")
            .see("Export")
            .press("budgets.html")
            .press(ENTER)
            .see("Wrote");
        terminal
            .press(ESC)
            .see("> 2 ")
            .press_until(TAB, "chance over")
            .press_until(TAB, "worst first");
        terminal.press("a").see("> note").press("Agreed").press(ENTER).see("Plan 2 is approved by");
        terminal
            .press("d")
            .see("Delete this run")
            .press("y")
            .see("was not deleted")
            .press(ESC)
            .see_no("Not done")
            .quit();

        let mut terminal = Terminal::open(scratch.command("--read-only"), width, height);
        terminal.see("read-only").press("6").see("> 2 ").see("approved").see("avoided");
        terminal
            .press("u")
            .see("open for reading only")
            .press("e")
            .see("plan-2.xlsx")
            .press(ENTER)
            .see("Wrote");
        terminal.press("C").see("Budgets").press(ENTER).see("Plans 3, 2").quit();
        assert_eq!(scratch.json("show 2")["note"], "Agreed");
        assert_mentions(&scratch.read("budgets.html"), &["Budgets", "<svg"]);
        assert!(calamine::open_workbook_auto(scratch.path("plan-2.xlsx")).is_ok());
    }
}

#[test]
fn calibrating_and_applying_from_the_screens_changes_the_plan() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(scratch.command(""), 80, 24);
    import_the_sample(&mut terminal);
    terminal.press("n").pick("plan distribution").fill("feeder", "Riverside").fill("points", "3");
    terminal.press(ENTER).see("avoided");
    terminal
        .press("4n")
        .pick("calibrate degradation")
        .see("enter start")
        .press(ENTER)
        .see("old rate")
        .see("new rate");
    terminal
        .press("A")
        .see("is applied")
        .press("6")
        .see("Out of date")
        .press("r")
        .see("Run 3")
        .see("avoided")
        .quit();
    let [before, after] = [2, 5].map(|plan| scratch.json(&format!("show {plan}")));
    assert_ne!(before["schedule"], after["schedule"]);
    assert!(number(&after["saifi"][0]) > number(&before["saifi"][0]));
    assert_eq!(after["calibrations"], serde_json::json!([2]));
}
