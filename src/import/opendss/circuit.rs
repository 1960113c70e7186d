//! The elements that a script has made so far, and changes to them.

use rustc_hash::FxHashMap;

use super::element::Element;
use super::properties::Class;
use super::tokens::Parameter;
use super::{Notes, brief, tokens};

/// A slip in one of these would change the result, so a name that is nearly one of them is refused.
const WEIGHTY_PROPERTIES: [&str; 9] = [
    "length",
    "units",
    "faultrate",
    "pctperm",
    "numcust",
    "enabled",
    "switch",
    "buses",
    "monitoredobj",
];

#[derive(Debug, Default)]
pub struct Circuit {
    pub elements: Vec<Element>,
    /// By the name in lower case.
    places: FxHashMap<(Class, String), usize>,
    /// Where each bus is, by its name in lower case.
    pub points: FxHashMap<String, [f64; 2]>,
    pub notes: Notes,
}

impl Circuit {
    pub fn find(&self, class: Class, name: &str) -> Option<usize> {
        self.places.get(&(class, name.to_lowercase())).copied()
    }

    /// By a name such as `Line.L1`.
    pub fn find_qualified(&self, name: &str) -> Option<usize> {
        let (class, name) = name.trim().split_once('.')?;
        self.find(Class::named(class)?, name)
    }

    pub fn of_class(&self, class: Class) -> impl Iterator<Item = usize> {
        (0..self.elements.len()).filter(move |index| self.elements[*index].class == class)
    }

    pub fn add(&mut self, class: Class, name: &str, place: &str) -> usize {
        if let Some(index) = self.find(class, name) {
            if !matches!(class, Class::LineCode | Class::XfmrCode) {
                let example = || format!("{} at {place}", self.elements[index]);
                self.notes
                    .add("defined twice, and the second taken as an edit of the first", example);
            }
            return index;
        }
        self.places.insert((class, name.to_lowercase()), self.elements.len());
        self.elements.push(Element::new(class, name, place.to_string()));
        self.elements.len() - 1
    }

    /// From a bus and two numbers. Anything else, such as a heading, is passed over.
    pub fn place_bus(&mut self, words: &[Parameter], is_latitude_first: bool) {
        let [bus, first, second, ..] = words else { return };
        let number = |word: &Parameter| word.value.parse().ok().filter(|at: &f64| at.abs() <= 1e9);
        if let Some((first, second)) = number(first).zip(number(second)) {
            let point = if is_latitude_first { [second, first] } else { [first, second] };
            self.points.insert(bus.value.to_lowercase(), point);
        }
    }

    pub fn edit(
        &mut self,
        index: usize,
        parameters: &[Parameter],
        place: &str,
    ) -> Result<(), String> {
        let properties = self.elements[index].class.properties();
        let mut next = Some(0);
        for Parameter { name, value } in parameters {
            let position = name.map_or(next, |name| tokens::find(properties, name));
            next = position.map(|position| position + 1);
            match (position.and_then(|position| properties.split(' ').nth(position)), name) {
                (Some(_), _) if value.trim().is_empty() => {}
                (Some(property), _) => self.set(index, property, value).map_err(|problem| {
                    format!("{property} of {}: {problem}", self.elements[index])
                })?,
                (None, Some(name)) => self.pass_over(index, &brief(name), place)?,
                (None, None) => {}
            }
        }
        Ok(())
    }

    /// Newer versions of OpenDSS have properties that are not listed here.
    fn pass_over(&mut self, index: usize, name: &str, place: &str) -> Result<(), String> {
        let element = &self.elements[index];
        let is_meant = |known: &&str| {
            WEIGHTY_PROPERTIES.contains(known)
                && strsim::damerau_levenshtein(known, &name.to_lowercase()) <= 2
        };
        if let Some(meant) = element.class.properties().split(' ').find(is_meant) {
            return Err(format!(
                "{element} has no property \"{name}\". Write {meant} if that is meant"
            ));
        }
        self.notes
            .add("unknown property, passed over", || format!("{name} of {element} at {place}"));
        Ok(())
    }

    fn set(&mut self, index: usize, property: &str, value: &str) -> Result<(), String> {
        let class = match property {
            "like" => self.elements[index].class,
            "linecode" => Class::LineCode,
            "xfmrcode" => Class::XfmrCode,
            _ => return self.elements[index].set(property, value),
        };
        let Some(model) = self.find(class, value).map(|model| self.elements[model].clone()) else {
            if property == "like" {
                return Err(format!(
                    "there is no {}.{} before this line",
                    class.name(),
                    brief(value)
                ));
            }
            self.notes.add("code that is not defined, passed over", || {
                format!("{}.{}", class.name(), brief(value))
            });
            return Ok(());
        };
        let element = &mut self.elements[index];
        match property {
            "like" => element.copy(&model),
            "xfmrcode" => element.copy_voltages(&model),
            _ => {
                element.unit = element.unit.or(model.unit);
                let differs = |stated: Option<f64>, default: f64| {
                    stated.is_some_and(|stated| stated != default)
                };
                if differs(model.fault_rate, 0.1) || differs(model.percent_permanent, 20.0) {
                    let kind = "as in OpenDSS, a line does not take faultrate or pctperm from its \
                                line code";
                    self.notes.add(kind, || element.to_string());
                }
            }
        }
        Ok(())
    }
}
