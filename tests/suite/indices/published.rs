//! Totals against those that the utilities' own files give.

use serde_json::Value;

use crate::support::{Scratch, assert_close, number, public};

fn with_file(name: &str, flags: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.ok(&format!("import outages '{}' {flags}", public(&format!("outages/{name}"))));
    scratch
}

fn only_row(scratch: &Scratch, flags: &str) -> Value {
    scratch.json(&format!("indices {flags}"))["rows"][0].take()
}

#[test]
#[ignore = "needs the published files"]
fn public_aneel_figures() {
    let scratch = with_file("aneel-2024-01.csv", "");
    let all = only_row(&scratch, "--rules all");
    assert_eq!((&all["outages"], &all["customers"]), (&10_000.into(), &512_680.into()));
    assert_close(number(&all["customer_minutes"]), 79_163_590.8, 1e-9);
    assert_eq!(only_row(&scratch, "--rules all --cause vegetation")["outages"], 1218);
    assert_eq!(scratch.json("indices --rules all --by area")["rows"].as_array().unwrap().len(), 28);

    let prodist = only_row(&scratch, "--area 12595 --rules prodist");
    assert_eq!(prodist["outages"], 759);
    assert_close(number(&prodist["saifi"]), 0.983784, 1e-6);
    assert_close(number(&prodist["saidi_hours"]), 2.275969, 1e-6);
    let ieee = only_row(&scratch, "--area 12595");
    assert_eq!(ieee["outages"], 828);
    assert_close(number(&ieee["saifi"]), 0.985389, 1e-6);
}

fn pge(year: u32, sheet: &str, outages: u32, customers: u32, caidi: f64) -> Scratch {
    let scratch = with_file(
        &format!("pge-{year}.xlsx"),
        &format!("--sheet '{sheet}' --map start=FNL --map customers=CESO"),
    );
    let all = only_row(&scratch, "--rules all");
    assert_eq!((&all["outages"], &all["customers"]), (&outages.into(), &customers.into()));
    assert_close(number(&all["caidi_minutes"]), caidi, 3e-6);
    scratch
}

#[test]
#[ignore = "needs the published files"]
fn public_pge_2023_figures() {
    let scratch = pge(2023, "YTD Outages 010123_123123", 2263, 1_972_285, 193.477);
    assert_eq!(only_row(&scratch, "--rules all --cause vegetation")["outages"], 246);
}

#[test]
#[ignore = "needs the published files"]
fn public_pge_2022_figures() {
    pge(2022, "YTD Outages 010122_113022", 2367, 2_080_412, 176.230);
}

#[test]
#[ignore = "needs the published files"]
fn public_bpa_figures() {
    let all = only_row(&with_file("bpa-2024.csv", ""), "--rules all");
    assert_eq!((&all["outages"], &all["open"]), (&206.into(), &3.into()));
    assert!(all["customers"].is_null() && all["saifi"].is_null());
}
