//! The form of `edit` for one stored row: a field for each column, filled with its value.

use clap::Arg;

use super::Form;
use super::field::Field;
use crate::error::{Error, Result};
use crate::model::table::{Form as Holds, Kind, Value};
use crate::tui::call::Call;
use crate::tui::scene::Scene;

impl Form {
    /// `call` has the table's name, and a `--where=field=value` for each part of the row's key.
    pub fn for_stored_row(mut self, call: &Call, scene: &Scene) -> Result<Self> {
        let gone = || Error::input("that row is not in the tables any more");
        let kind = Kind::named(&call.words[0]).ok_or_else(gone)?;
        let key: Vec<(usize, Value)> = call
            .words
            .iter()
            .filter_map(|word| word.strip_prefix("--where=")?.split_once('='))
            .map(|(field, value)| (kind.position(field), Value::Text(value.to_string())))
            .collect();
        let owner = key
            .iter()
            .find(|(place, _)| *place == kind.owner())
            .map(|(_, name)| vec![name.clone()]);
        let rows = scene.context.read()?.stored_rows(kind, owner.as_deref())?;
        let row = rows
            .iter()
            .find(|row| key.iter().all(|(place, value)| row.values[*place] == *value))
            .ok_or_else(gone)?;
        let columns = kind
            .fields()
            .iter()
            .enumerate()
            .filter(|(place, column)| !kind.key().contains(place) && column.name != "built_in");
        self.fields = columns
            .map(|(place, column)| {
                let mut field = Field::new(&Arg::new(column.name).long("set").help(column.about));
                field.label = column.name.replace('_', " ");
                field.prefix = format!("{}=", column.name);
                field.value_name =
                    if matches!(column.form, Holds::Number { .. } | Holds::Whole { .. }) {
                        "N"
                    } else {
                        "TEXT"
                    }
                    .to_string();
                field.default = match &row.values[place] {
                    Value::Text(text) => text.clone(),
                    Value::Number(number) => number.to_string(),
                    Value::Whole(whole) => whole.to_string(),
                    _ => String::new(),
                };
                field.set(&field.default.clone());
                field
            })
            .collect();
        let names: Vec<&str> = key.iter().filter_map(|(_, name)| name.text()).collect();
        self.about = format!(
            "Change {} of {}. It can be taken back with u.",
            names.join(" / "),
            kind.name()
        );
        (self.fixed_words, self.focus, self.replaces_page) = (call.words.clone(), 0, false);
        Ok(self)
    }
}
