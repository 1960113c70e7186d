//! Reads the published tables, and writes the sample's.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;

use crate::history::{History, TREE_REPAIR_HOURS};
use crate::utility::{Asset, Feeder, Section, Type, Types};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Row = BTreeMap<String, String>;

/// The town's longitude and latitude. They are in the open sea, since the utility is no real one.
const TOWN: [f64; 2] = [-40.0, 35.0];
const KM_A_DEGREE: [f64; 2] = [91.3, 110.9];
/// An area's limit is this many times its SAIFI today.
const ROOM_UNDER_LIMITS: f64 = 1.25;

fn read(path: &Path) -> Result<Vec<Row>> {
    Ok(csv::Reader::from_path(path)?.deserialize().collect::<csv::Result<_>>()?)
}

fn write(folder: &Path, table: &str, header: &str, rows: &[String]) -> Result<()> {
    let text = format!("{header}\n{}\n", rows.join("\n"));
    Ok(std::fs::write(folder.join(format!("{table}.csv")), text)?)
}

pub fn read_types(path: &Path) -> Result<Types> {
    let of_row = |row: Row| {
        let (failure_rate, repair_hours) =
            (row["failure_rate"].parse()?, row["repair_hours"].parse()?);
        Ok((row["type"].clone(), Type { failure_rate, repair_hours }))
    };
    read(path)?.into_iter().map(of_row).collect()
}

pub fn read_feeders(folder: &Path) -> Result<Vec<Feeder>> {
    let position =
        |feeder: &Feeder, name: &str| feeder.sections.iter().position(|own| own.name == name);
    let mut feeders: BTreeMap<String, Feeder> = BTreeMap::new();
    for row in read(&folder.join("sections.csv"))? {
        let feeder = feeders.entry(row["feeder"].clone()).or_default();
        feeder.name.clone_from(&row["feeder"]);
        feeder.sections.push(Section {
            name: row["section"].clone(),
            parent: position(feeder, &row["parent"]),
            customers: row["customers"].parse()?,
            ..Section::default()
        });
    }
    for row in read(&folder.join("equipment.csv"))? {
        let feeder = feeders.get_mut(&row["feeder"]).ok_or("an asset has no feeder")?;
        feeder.assets.push(Asset {
            name: row["equipment"].clone(),
            section: position(feeder, &row["section"]).ok_or("an asset has no section")?,
            kind: row["type"].clone(),
            quantity: row["quantity"].parse()?,
            rate: row["failure_rate"].parse()?,
            ..Asset::default()
        });
    }
    Ok(feeders.into_values().collect())
}

pub fn write_network(folder: &Path, feeders: &[Feeder]) -> Result<()> {
    let sections: Vec<String> = feeders.iter().flat_map(section_rows).collect();
    write(folder, "sections", "feeder,section,parent,customers,base_rate,device_type", &sections)?;

    let assets: Vec<String> = feeders.iter().flat_map(asset_rows).collect();
    let header = "feeder,equipment,section,type,quantity,failure_rate,installed,location,x,y";
    write(folder, "equipment", header, &assets)?;

    let tie = |feeder: &Feeder| {
        let (section, other) = feeder.tie.as_ref()?;
        Some(format!("{},{},{other}", feeder.name, feeder.sections[*section].name))
    };
    write(
        folder,
        "ties",
        "feeder,section,to_feeder",
        &Vec::from_iter(feeders.iter().filter_map(tie)),
    )?;

    let generated = || feeders.iter().filter(|feeder| !feeder.area.is_empty());
    let header = "feeder,area,customers,length_km,demand_kw,residential,commercial,industrial,\
                  trim_cost_per_km,vegetation_rate,restore_hours,last_trimmed";
    write(folder, "feeders", header, &Vec::from_iter(generated().map(feeder_row)))?;

    let mut areas: BTreeMap<&str, (f64, f64)> = BTreeMap::new();
    for feeder in generated() {
        let (interruptions, customers) = areas.entry(feeder.area).or_default();
        *interruptions += feeder.saifi() * feeder.customers() as f64;
        *customers += feeder.customers() as f64;
    }
    let limit = |(area, (interruptions, customers)): (&str, (f64, f64))| {
        format!("{area},{:.1}", ROOM_UNDER_LIMITS * interruptions / customers)
    };
    write(folder, "areas", "area,saifi_limit", &Vec::from_iter(areas.into_iter().map(limit)))
}

fn section_rows(feeder: &Feeder) -> impl Iterator<Item = String> {
    feeder.sections.iter().enumerate().map(
        |(place, Section { name, parent, device, customers, km })| {
            let parent = parent.map_or("", |parent| &feeder.sections[parent].name);
            let base_rate =
                if *km > 0.0 { format!("{:.4}", feeder.base_rate(place)) } else { String::new() };
            format!("{},{name},{parent},{customers},{base_rate},{device}", feeder.name)
        },
    )
}

fn asset_rows(feeder: &Feeder) -> impl Iterator<Item = String> {
    feeder.assets.iter().map(
        |Asset { name, section, kind, quantity, rate, installed, location, point }| {
            let installed = installed.map(|day| day.to_string()).unwrap_or_default();
            let degrees = |axis: usize| {
                point.map(|km| format!("{:.5}", TOWN[axis] + km[axis] / KM_A_DEGREE[axis]))
            };
            let [x, y] = [0, 1].map(|axis| degrees(axis).unwrap_or_default());
            let (feeder, section) = (&feeder.name, &feeder.sections[*section].name);
            format!(
                "{feeder},{name},{section},{kind},{quantity},{rate},{installed},{location},{x},{y}"
            )
        },
    )
}

fn feeder_row(feeder: &Feeder) -> String {
    let Feeder { name, area, trim_cost_per_km, last_trimmed, .. } = feeder;
    let (customers, km) = (feeder.customers() as f64, feeder.km());
    let [commercial, industrial] =
        [feeder.commercial_share, feeder.industrial_share].map(|share| (share * customers).round());
    format!(
        "{name},{area},{customers},{km:.2},{:.0},{},{commercial},{industrial},{trim_cost_per_km},\
         {:.2},{TREE_REPAIR_HOURS},{last_trimmed}",
        customers * feeder.kw_a_customer,
        customers - commercial - industrial,
        km * feeder.tree_faults
    )
}

pub fn write_history(folder: &Path, mut history: History) -> Result<()> {
    history.outages.sort();
    history.maintenance.sort();
    let header = "start,minutes,customers,customer_minutes,feeder,equipment,cause";
    write(folder, "outages", header, &history.outages)?;
    write(folder, "maintenance", "feeder,equipment,date,action", &history.maintenance)
}
