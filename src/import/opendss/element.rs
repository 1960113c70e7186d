//! One element of a circuit, with only the properties that bear on reliability.

use std::fmt;

use super::properties::Class;
use super::{brief, tokens};

const MOST_WINDINGS: f64 = 64.0;
pub const ALL_PHASES: u8 = 0b111;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum LengthUnit {
    #[value(aliases = ["mile", "miles"])]
    Mi,
    Kft,
    Km,
    #[value(aliases = ["meter", "meters"])]
    M,
    #[value(alias = "feet")]
    Ft,
    In,
    Cm,
    Mm,
}

impl LengthUnit {
    pub fn kilometres(self) -> f64 {
        match self {
            Self::Mi => 1.609344,
            Self::Kft => 0.3048,
            Self::Km => 1.0,
            Self::M => 1e-3,
            Self::Ft => 3.048e-4,
            Self::In => 2.54e-5,
            Self::Cm => 1e-5,
            Self::Mm => 1e-6,
        }
    }
}

/// Where an element meets a bus, from `name.1.2`.
#[derive(Debug, Clone, Default)]
pub struct Terminal {
    /// In lower case. Empty if none was given.
    pub bus: String,
    /// A bit for each of the three.
    pub phases: u8,
    pub kv: Option<f64>,
}

#[derive(Debug, Clone)]
pub struct Element {
    pub class: Class,
    pub name: String,
    /// The file and line that made it.
    pub place: String,
    pub terminals: Vec<Terminal>,
    winding: usize,
    pub is_enabled: bool,
    /// By the command `Open`.
    pub is_open: bool,
    /// For a device or a switch control: whether it is open now, and whether it normally is.
    states: [Option<bool>; 2],
    pub is_switch: bool,
    pub length: f64,
    pub unit: Option<LengthUnit>,
    pub fault_rate: Option<f64>,
    pub percent_permanent: Option<f64>,
    pub repair_hours: Option<f64>,
    pub customers: Option<i64>,
    /// What a device watches, or the transformer of a regulator's control.
    pub monitored: Option<String>,
    pub switched: Option<String>,
}

impl fmt::Display for Element {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}.{}", self.class.name(), self.name)
    }
}

impl Element {
    pub fn new(class: Class, name: &str, place: String) -> Self {
        Self {
            class,
            name: name.to_string(),
            place,
            terminals: Vec::new(),
            winding: 0,
            is_enabled: true,
            is_open: false,
            states: [None; 2],
            is_switch: false,
            length: 1.0,
            unit: None,
            fault_rate: None,
            percent_permanent: None,
            repair_hours: None,
            customers: None,
            monitored: None,
            switched: None,
        }
    }

    /// `like=`: everything but its name and its buses.
    pub fn copy(&mut self, model: &Self) {
        let (name, place, terminals) =
            (self.name.clone(), self.place.clone(), self.terminals.clone());
        *self = Self { name, place, terminals, winding: 0, is_enabled: true, ..model.clone() };
        self.copy_voltages(model);
    }

    pub fn copy_voltages(&mut self, model: &Self) {
        model
            .terminals
            .iter()
            .enumerate()
            .for_each(|(place, terminal)| self.terminal(place).kv = terminal.kv);
    }

    fn terminal(&mut self, place: usize) -> &mut Terminal {
        if self.terminals.len() <= place {
            self.terminals.resize(place + 1, Terminal::default());
        }
        &mut self.terminals[place]
    }

    pub fn connect(&mut self, place: usize, bus: &str) {
        let mut parts = bus.trim().split('.');
        let terminal = self.terminal(place);
        terminal.bus = parts.next().unwrap_or_default().to_lowercase();
        let nodes =
            parts.filter_map(|node| node.parse::<u8>().ok()).filter(|node| (1..=3).contains(node));
        let phases = nodes.fold(0, |phases, node| phases | 1 << (node - 1));
        terminal.phases = if phases == 0 { ALL_PHASES } else { phases };
    }

    /// `property` is spelled out. One that does not bear on reliability is passed over.
    pub fn set(&mut self, property: &str, value: &str) -> Result<(), String> {
        let has_windings = self.class.is_transformer() || self.class == Class::XfmrCode;
        let each_winding = || tokens::list(value).take(MOST_WINDINGS as usize).enumerate();
        match property {
            "bus1" => self.connect(0, value),
            "bus2" => self.connect(1, value),
            "bus" if has_windings => self.connect(self.winding, value),
            "buses" => each_winding().for_each(|(place, bus)| self.connect(place, bus)),
            "wdg" => {
                self.winding = (tokens::number(value, MOST_WINDINGS)? as usize).saturating_sub(1)
            }
            "kv" if has_windings => {
                self.terminal(self.winding).kv = tokens::number(value, 1e4).ok()
            }
            "kvs" => each_winding()
                .for_each(|(place, kv)| self.terminal(place).kv = tokens::number(kv, 1e4).ok()),
            "length" => self.length = tokens::number(value, 1e9)?,
            "units" if value.eq_ignore_ascii_case("none") => self.unit = None,
            "units" => {
                let unknown = |_| {
                    format!(
                        "\"{}\" is not one of none, mi, kft, km, m, ft, in, cm and mm",
                        brief(value)
                    )
                };
                self.unit = Some(clap::ValueEnum::from_str(value, true).map_err(unknown)?);
            }
            "switch" => {
                self.is_switch = tokens::flag(value)?;
                if self.is_switch {
                    (self.length, self.unit) = (0.001, None);
                }
            }
            "faultrate" => self.fault_rate = Some(tokens::number(value, 1e6)?),
            "pctperm" => self.percent_permanent = Some(tokens::number(value, 100.0)?),
            "repair" => self.repair_hours = Some(tokens::number(value, 1e5)?),
            "numcust" => self.customers = Some(tokens::number(value, 1e8)?.round() as i64),
            "enabled" => self.is_enabled = tokens::flag(value)?,
            "monitoredobj" => self.monitored = Some(value.to_string()),
            "transformer" => self.monitored = Some(format!("Transformer.{value}")),
            "switchedobj" => self.switched = Some(value.to_string()),
            // `o` for open and `t` for trip. A fuse has a state for each phase.
            "action" | "state" | "normal" => {
                let is_open =
                    tokens::list(value).all(|state| state.starts_with(['o', 'O', 't', 'T']));
                self.states[usize::from(property == "normal")] = Some(is_open);
            }
            _ => {}
        }
        Ok(())
    }

    /// For a device or a switch control: whether it holds its branch open.
    pub fn holds_open(&self) -> bool {
        self.is_open || self.states[0].or(self.states[1]) == Some(true)
    }

    pub fn customer_count(&self) -> i64 {
        self.customers.unwrap_or(1)
    }

    /// Each of its buses once, with all the phases that it meets there, and its winding's kV.
    pub fn buses(&self) -> Vec<(&str, u8, Option<f64>)> {
        let mut buses: Vec<(&str, u8, Option<f64>)> = Vec::new();
        for terminal in self.terminals.iter().filter(|terminal| !terminal.bus.is_empty()) {
            match buses.iter_mut().find(|(bus, ..)| *bus == terminal.bus) {
                Some((_, phases, _)) => *phases |= terminal.phases,
                None => buses.push((&terminal.bus, terminal.phases, terminal.kv)),
            }
        }
        buses
    }
}
