//! The templates and the manual follow the tables as they are declared.

use gridkeep::model::table::Kind;

use super::count;
use crate::support::{Scratch, assert_mentions, repository};

#[test]
fn the_templates_import_as_they_are_without_a_warning() {
    let scratch = Scratch::new();
    scratch.ok("template --to mine");
    assert_eq!(scratch.fails(0, "import folder mine"), "");
    assert!(Kind::ALL.iter().all(|kind| count(&scratch, kind.name()) > 0));
}

#[test]
fn a_template_never_writes_over_a_file() {
    let scratch = Scratch::new();
    scratch.ok("template lifetimes --empty");
    assert_eq!(scratch.read("lifetimes.csv"), "age,failed,entry_age,group,count,last_good_age\n");
    assert_mentions(&scratch.fails(2, "template"), &["lifetimes.csv exists"]);
    assert!(!scratch.path("types.csv").exists());
}

#[test]
fn the_manual_has_every_column_of_every_table() {
    let page = std::fs::read_to_string(repository().join("docs/tables.md")).unwrap();
    for kind in Kind::ALL {
        let section = page
            .split("\n## ")
            .find(|section| section.starts_with(&format!("{}\n", kind.name())))
            .unwrap();
        for field in kind.fields().iter().filter(|field| field.name != "built_in") {
            let mark = if field.required { "**" } else { "" };
            assert_mentions(section, &[&format!("| {mark}`{}`{mark} |", field.name)]);
        }
    }
}
