//! What SSH does to a terminal program.

use std::time::Duration;

use rustix::process::Signal;

use super::terminal::{ENTER, Terminal};
use crate::support::{Scratch, assert_mentions, eventually};

#[test]
fn a_run_outlives_its_terminal_and_nothing_else_does() {
    let scratch = Scratch::with_case("vegetation");
    let mut terminal = Terminal::open(scratch.command(""), 80, 24);
    terminal.see("Overview").press("n").pick("plan vegetation").see("km limit");
    terminal.fill("method", "nsga2").see("> nsga2").press(ENTER);
    terminal
        .fill("population", "20")
        .fill("generations", "1000000")
        .fill("time limit", "3")
        .press(ENTER);
    terminal.see("It goes on if you leave").hang_up();
    terminal.exit();

    let result = scratch.json("runs wait 1");
    assert_eq!(result["status"], "best_found");
    assert!(result["plans"][0].is_object());
    eventually("every process to end", || scratch.processes().is_empty());
    let mut terminal = Terminal::open(scratch.command(""), 80, 24);
    terminal
        .see("Your last run: Run 1")
        .see("best found")
        .press("6")
        .see("with no trimming")
        .quit();
}

#[test]
fn a_foreground_run_shows_a_bar_and_outlives_its_terminal() {
    let scratch = Scratch::with_case("vegetation");
    let mut terminal = Terminal::open(scratch.command(crate::support::ENDLESS_RUN), 80, 24);
    terminal.see("% ").see("run 1:").hang_up();
    terminal.exit();
    assert_eq!(scratch.json("runs cancel 1")["status"], "cancelled");
}

#[test]
fn a_signal_gives_the_terminal_back() {
    let scratch = Scratch::new();
    for signal in [Signal::TERM, Signal::INT, Signal::HUP] {
        let mut terminal = Terminal::open(scratch.command(""), 80, 24);
        assert!(terminal.see("Welcome").screen().alternate_screen());
        terminal.signal(signal);
        terminal.exit();
        assert!(!terminal.screen().alternate_screen() && !terminal.screen().hide_cursor());
    }
}

#[test]
fn an_idle_screen_sends_nothing() {
    let scratch = Scratch::with_case("rbts-bus2");
    let mut terminal = Terminal::open(scratch.command(""), 80, 24);
    terminal.see("Overview").press("3").see("F4");
    while terminal.read(Duration::from_millis(300)) {}
    assert!(!terminal.read(Duration::from_secs(1)));
    assert_eq!(terminal.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
}

#[test]
fn a_plain_terminal_gets_ascii_and_no_colour() {
    let scratch = Scratch::with_sample();
    scratch.ok("plan distribution --feeder Riverside");
    let mut command = scratch.command("");
    command.env("LC_ALL", "C").env("NO_COLOR", "1");
    let mut terminal = Terminal::open(command, 80, 24);
    for (key, words) in
        [("1", "SAIDI"), ("2", "cause"), ("3", "Alder"), ("5", "convergence"), ("6", "no work")]
    {
        terminal.see("quit").press(key).see(words).see_no("Reading...");
        let screen = terminal.screen();
        let cells: Vec<_> =
            (0..24 * 80).filter_map(|place| screen.cell(place / 80, place % 80)).collect();
        assert!(
            cells.iter().all(|cell| [cell.fgcolor(), cell.bgcolor()] == [vt100::Color::Default; 2])
        );
        assert!(cells.iter().any(|cell| cell.inverse()));
    }
    assert!(terminal.received.is_ascii());
}

#[test]
fn imported_text_sends_no_escape_sequence() {
    let scratch = Scratch::new();
    scratch.write(
        "outages.csv",
        "start,minutes,customers,feeder,cause\n\
         2024-01-01 10:00,5,7,F\x1b[2J1,\x1b]0;owned\x07\u{9b}tree\n",
    );
    scratch.ok("import outages outages.csv");
    let mut terminal = Terminal::open(scratch.command(""), 120, 24);
    terminal.see("Overview").press("2").see("owned");
    let printed = scratch.ok("outages")
        + &scratch.ok("indices --by feeder")
        + &scratch.fails(2, "indices --feeder other");
    for text in [String::from_utf8_lossy(&terminal.received).into_owned(), printed] {
        assert!(
            !text.contains("\x1b]")
                && !text.contains("F\x1b[2J")
                && !text.contains(['\x07', '\u{9b}'])
        );
    }
}

#[test]
fn without_a_terminal_the_screens_say_what_to_do() {
    assert_mentions(&Scratch::new().fails(2, ""), &["need a terminal", "ssh -t", "--help"]);
}

#[test]
fn the_demo_opens_on_a_summary_and_clears_up() {
    let scratch = Scratch::new();
    let mut command = scratch.command("demo");
    command.env("TMPDIR", scratch.path(""));
    let mut terminal = Terminal::open(command, 80, 24);
    terminal
        .see("sample utility")
        .see("Summary")
        .see("with no work")
        .press("C")
        .see("Riverside: three budgets")
        .press(ENTER)
        .see("more than plan 1");
    terminal.hang_up();
    terminal.exit();
    eventually("every process to end", || scratch.processes().is_empty());
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 0);
}
