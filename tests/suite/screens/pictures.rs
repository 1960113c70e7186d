//! Each screen as it is drawn, on stored runs whose figures never change.

use gridkeep::operations::{self, Context};
use gridkeep::tui::{App, Theme};
use ratatui::crossterm::event::KeyCode;

use crate::support::{Scratch, eventually};

struct Screens(App);

impl Screens {
    fn on(scratch: &Scratch, ascii: bool) -> Self {
        Self(App::new(Context::new(scratch.database()), Theme { ascii, no_color: ascii }).unwrap())
    }

    /// The picture once nothing is loading.
    fn picture(&mut self, width: u16, height: u16) -> String {
        let mut buffer = ratatui::buffer::Buffer::default();
        eventually("the screen to settle", || {
            buffer = self.0.draw(width, height);
            !self.0.is_busy()
        });
        let line = |cells: &[ratatui::buffer::Cell]| {
            cells.iter().map(|cell| cell.symbol()).collect::<String>()
        };
        buffer
            .content
            .chunks(width.into())
            .map(|cells| line(cells).trim_end().to_string() + "\n")
            .collect()
    }

    /// Newline is enter, and `~` is escape.
    fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            self.picture(80, 24);
            let code = match key {
                '\n' => KeyCode::Enter,
                '\t' => KeyCode::Tab,
                '~' => KeyCode::Esc,
                letter => KeyCode::Char(letter),
            };
            self.0.press(code.into());
        }
        self
    }
}

/// Each picture's name, and the keys that lead to it.
const PICTURES: [(&str, &str); 24] = [
    ("overview", "1"),
    ("outages", "2"),
    ("assets", "3"),
    ("feeder", "3jjjj\n"),
    ("section_tree", "3jjjj\n\tjz"),
    ("calibration", "4"),
    ("calibration_fit", "4G\n\n\t\t"),
    ("runs", "5"),
    ("plans", "6"),
    ("front", "6F"),
    ("summary", "6\n"),
    ("work_list", "6\n\t"),
    ("story", "6\n\t\n"),
    ("pack", "6p\n"),
    ("calendar", "6K"),
    ("portfolio", "6j\n\t\t"),
    ("generation", "6jj\n\t\t"),
    ("vegetation", "6jjjF"),
    ("inspection", "6jjjj\n"),
    ("comparison", "6C\n"),
    ("new_run", "6n"),
    ("form", "6nplan distribution\n"),
    ("export", "6\ne"),
    ("help", "6\n\t?"),
];

/// Times of day stand in the reader's own zone.
fn without_times(picture: &str) -> String {
    let mut letters: Vec<char> = picture.chars().collect();
    for start in 0..letters.len() {
        if letters[start..].starts_with(&['2', '0', '2', '6', '-']) {
            let stamp = letters[start..]
                .iter_mut()
                .take(16)
                .take_while(|letter| "0123456789-: ".contains(**letter));
            stamp.filter(|letter| letter.is_ascii_digit()).for_each(|digit| *digit = '0');
        }
    }
    letters.into_iter().collect()
}

#[test]
fn each_screen_looks_as_it_did() {
    let scratch = Scratch::with_format(1);
    for (name, keys) in PICTURES {
        insta::assert_snapshot!(
            name,
            without_times(&Screens::on(&scratch, false).press(keys).picture(80, 24))
        );
    }
    let plain = Screens::on(&scratch, true).press("6").picture(80, 24);
    assert!(plain.is_ascii());
    insta::assert_snapshot!("plans_in_ascii", plain);
}

#[test]
fn each_empty_screen_says_what_to_do() {
    let scratch = Scratch::new();
    let mut screens = Screens::on(&scratch, false);
    assert!(screens.picture(80, 24).contains("Try the sample"));
    for key in ["2", "3", "4", "5", "6"] {
        assert!(screens.press(key).picture(80, 24).contains("Press "), "screen {key}");
    }
}

#[test]
fn every_command_has_a_form() {
    let scratch = Scratch::with_format(1);
    for entry in
        operations::all().iter().filter(|entry| entry.command().get_arguments().count() > 0)
    {
        let picture =
            Screens::on(&scratch, false).press(&format!(":{}\n", entry.name)).picture(80, 24);
        assert!(
            picture.contains(&format!("┌ {} ", entry.name)) || entry.name == "import",
            "{picture}"
        );
    }
}

#[test]
fn no_size_of_window_panics() {
    let widths = (1..=44).chain([59, 69, 70, 71, 72, 79, 80, 81, 200, 400]);
    let sizes: Vec<(u16, u16)> = widths
        .flat_map(|width| (1..=17).chain([24, 50]).map(move |height| (width, height)))
        .collect();
    let sweep = |screens: &mut Screens, sizes: &[(u16, u16)]| {
        screens.picture(80, 24);
        for &(width, height) in sizes {
            assert_eq!(screens.0.draw(width, height).content.len(), usize::from(width * height));
        }
    };
    let (empty, full) = (Scratch::new(), Scratch::with_format(1));
    for keys in ["1", "2", "4", "6", "j\n", "j\n~"] {
        sweep(Screens::on(&empty, false).press(keys), &sizes);
    }
    for keys in PICTURES.map(|(_, keys)| keys).into_iter().chain([
        "2/a",
        "2s",
        "5d",
        ":",
        "6nplan d\n ",
        "6\n\t-",
        "6\n\tE",
        "6\n\t\t\n",
    ]) {
        sweep(Screens::on(&full, false).press(keys), &sizes);
    }
    // Every page of every run, at the sizes where a layout is tightest.
    for run in 0..full.json("runs list")["rows"].as_array().unwrap().len() {
        let mut screens = Screens::on(&full, run % 2 == 0);
        screens.press(&format!("5{}\n", "j".repeat(run)));
        for key in "\t".repeat(16).chars().chain("\n\t\t\t\t\t\t".chars()) {
            sweep(
                screens.press(&key.to_string()),
                &[(40, 12), (41, 13), (71, 12), (40, 50), (200, 50)],
            );
        }
    }
}

#[test]
fn a_number_in_a_filter_belongs_to_the_word_before_it() {
    let scratch = Scratch::with_format(1);
    let jobs = scratch.json("show 14")["schedule"].clone();
    let first_year = jobs.as_array().unwrap().iter().filter(|job| job["period"] == 1).count();
    assert!(first_year < jobs.as_array().unwrap().len());
    let picture = Screens::on(&scratch, false).press("6j\n\t/year 1\n").picture(80, 24);
    assert!(picture.contains(&format!("1 of {first_year} ")), "{picture}");
}

#[test]
fn an_export_from_the_screens_is_that_of_the_command() {
    let scratch = Scratch::with_format(1);
    for format in ["html", "csv", "json"] {
        let keys = format!("6\ne{}\n", scratch.path(&format!("screen.{format}")).display());
        Screens::on(&scratch, false).press(&keys).picture(80, 24);
        scratch.ok(&format!("export 20 --to command.{format}"));
        assert!(
            scratch.read(&format!("screen.{format}")) == scratch.read(&format!("command.{format}")),
            "{format}"
        );
    }
}

#[test]
fn no_page_of_any_plan_names_a_flag_and_at_most_five_follow_the_summary() {
    let scratch = Scratch::with_format(1);
    scratch.ok("calibrate saifi --apply");
    for plan in 0..5 {
        let mut screens = Screens::on(&scratch, false);
        let first = screens.press(&format!("6{}\n", "j".repeat(plan))).picture(140, 200);
        let tabs: Vec<&str> =
            first.lines().nth(2).unwrap().trim_matches(['│', ' ']).split("  ").collect();
        assert!(
            tabs.len() <= 6 && tabs[0] == "Summary" && tabs[tabs.len() - 1] == "Details",
            "{tabs:?}"
        );
        for _ in &tabs {
            let picture = screens.press("\t").picture(140, 200);
            assert!(!picture.contains(" --") && !picture.contains("`gridkeep"), "{picture}");
        }
    }
}
