//! A unit that a file states is converted or refused, and never dropped.

use gridkeep::model::table::Kind::{self, *};

use super::{import, query, refusal, try_read, values, with_fault};
use crate::support::{Scratch, assert_close, assert_mentions};

/// A row of each table without the column that is tried.
fn around(kind: Kind) -> (&'static str, &'static str) {
    match kind {
        Types => ("type,corrective_cost", "t,1"),
        Actions => ("type,action,cost", "t,a,1"),
        Sections => ("feeder,section,parent,customers", "F,S,,1"),
        Ties => ("feeder,section", "F,S"),
        Equipment => ("feeder,equipment,section,type", "F,E,S,t"),
        Feeders => ("feeder", "F"),
        Areas => ("area", "A"),
        Outages => ("start", "2024-01-01 10:00"),
        Lifetimes => ("failed", "yes"),
        Lines => ("line,base_payment,observed_years,wait_hours", "L,1,1,1"),
        LineEvents => ("line,kind", "L,failure"),
        Generators => {
            ("system,unit,forced_outage_rate,cost_per_mwh,maintenance_weeks", "S,U,0,1,1")
        }
        _ => ("system,hour", "S,1"),
    }
}

fn file(kind: Kind, heading: &str, value: &str) -> String {
    let (header, row) = around(kind);
    format!("{header},{heading}\n{row},{value}\n")
}

#[test]
fn miles_and_megawatts_convert_mapped_or_not() {
    for flags in ["", "--map 'length_km=Length (mi)' --map 'demand_kw=Demand (MW)'"] {
        let (scratch, _) = with_fault(&format!("feeders {flags}"), "miles-mw.csv");
        let sql = "SELECT round(length_km, 2), demand_kw FROM feeders ORDER BY feeder";
        assert_eq!(query(&scratch, sql), ["16.09|2000", "32.19|3000", "8.05|1500"]);
    }
}

#[test]
fn clock_formats_give_their_minutes() {
    let minutes =
        |file| query(&with_fault("outages", file).0, "SELECT minutes FROM outages ORDER BY start");
    assert_eq!(minutes("timespan-days.csv"), ["1590", "45", "4320"]);
    assert_eq!(minutes("hh-dot-mm.csv"), ["90", "45", "120"]);
    assert!(minutes("duration-over-a-day.xlsx").contains(&"1590".to_string()));
    assert_eq!(minutes("units-row.csv"), ["60", "90"]);
}

#[test]
fn every_table_converts_the_units_of_its_headings_and_values() {
    let cases = [
        (Actions, "multiplier", "multiplier (%)", "128", 1.28),
        (Types, "failure_rate", "failure_rate (%)", "4", 0.04),
        (Types, "failure_rate", "Failure rate (per 100 km per year)", "6.5", 0.065),
        (Types, "failure_rate", "failure_rate (1/mi/yr)", "1.609344", 1.0),
        (Types, "repair_hours", "repair_minutes", "90", 1.5),
        (Sections, "switch_hours", "Switching time (min)", "30", 0.5),
        (Sections, "demand_kw", "demand_mw", "1.5", 1500.0),
        (Sections, "interruption_cost", "VOLL ($/MWh)", "9000", 9.0),
        (Ties, "capacity_kw", "Capacity (MW)", "2", 2000.0),
        (Ties, "switch_hours", "switch_minutes", "45", 0.75),
        (Equipment, "quantity", "Length (m)", "75", 0.075),
        (Equipment, "quantity", "length_ft", "1000", 0.3048),
        (Equipment, "quantity", "quantity", "250 m", 0.25),
        (Feeders, "customers", "Customers (thousands)", "1.1", 1100.0),
        (Feeders, "trim_cost_per_km", "Trim cost ($/mile)", "1609.344", 1000.0),
        (Feeders, "recorded_saidi_hours", "SAIDI (min)", "90", 1.5),
        (Areas, "saidi_limit", "SAIDI limit (minutes)", "120", 2.0),
        (Outages, "minutes", "Duration (days)", "1.5", 2160.0),
        (Outages, "minutes", "Duration (mm:ss)", "90:30", 90.5),
        (Outages, "minutes", "Duration (hhmm)", "130", 90.0),
        (Outages, "minutes", "Duration", "PT1H30M", 90.0),
        (Outages, "minutes", "Duration", "2 days 01:00:00", 2940.0),
        (Lifetimes, "age", "Age (months)", "18", 1.5),
        (Lines, "inspection_days", "Inspection interval (weeks)", "2", 14.0),
        (LineEvents, "hours", "Duration (min)", "90", 1.5),
        (Generators, "capacity_mw", "Capacity (kW)", "2500", 2.5),
        (Load, "mw", "Load (GW)", "1.2", 1200.0),
    ];
    for (kind, field, heading, value, expected) in cases {
        let read = values(kind, field, file(kind, heading, value), "");
        assert_close(
            read[0].parse().unwrap_or_else(|_| panic!("{heading} was not read")),
            expected,
            1e-12,
        );
    }
}

#[test]
fn a_unit_of_something_else_is_refused() {
    let cases = [
        (Feeders, "Demand (kVA)", ""),
        (Feeders, "Length (furlongs)", "--map 'length_km=#2'"),
        (Ties, "Capacity (A)", ""),
        (Areas, "saidi_limit (km)", ""),
        (Outages, "Lost (customer minutes)", "--map 'minutes=#2'"),
        (Generators, "Output (MWh)", "--map 'capacity_mw=#6'"),
    ];
    for (kind, heading, flags) in cases {
        assert_mentions(&refusal(kind, file(kind, heading, "5"), flags), &[heading, "unit"]);
    }
}

#[test]
fn a_row_of_units_holds_for_its_columns() {
    let file = "feeder,length,demand\n,mi,MW\nA,10,2\n";
    assert_eq!(values(Feeders, "demand_kw", file, ""), ["2000"]);
    assert_eq!(values(Outages, "minutes", "start,duration\n,h\n2024-01-01,1.5\n", ""), ["90"]);
}

#[test]
fn an_assumed_unit_is_said_and_a_given_one_is_remembered() {
    let file = |feeder: &str| format!("feeder,length\n{feeder},500\n");
    assert_mentions(&try_read(Feeders, file("A"), "").unwrap().warnings, &["read as km", "--unit"]);
    let scratch = Scratch::new();
    import(&scratch, "feeders --unit length_km=m", &file("A"));
    import(&scratch, "feeders", &file("B"));
    import(&scratch, "feeders --unit length_km=km", &file("C"));
    assert_eq!(
        query(&scratch, "SELECT length_km FROM feeders ORDER BY feeder"),
        ["0.5", "0.5", "500"]
    );
}
