//! The value of a flag, or of a choice among a few words.

use super::{CellReader, Refusal};
use crate::import::read::spelling::{brief, folded, names};
use crate::import::read::{aneel, flags};
use crate::model::table::{Field, Form, Value};

impl CellReader<'_> {
    pub(super) fn answer(
        &mut self,
        field: &Field,
        place: usize,
        text: &str,
        row: u64,
    ) -> Result<Option<Value>, Refusal> {
        if let Some((_, value)) = self.answers[place].iter().find(|(seen, _)| seen == text) {
            return Ok(Some(value.clone()));
        }
        let flag = |is_yes: bool| Value::Whole(is_yes.into());
        let (header, is_opposite) = (&self.layout.header, self.headings[place].is_opposite);
        let value = match field.form {
            Form::Choice(choices) => {
                let is_in = |list: &str| names(list).any(|name| folded(name) == folded(text));
                let found = choices.iter().find(|(name, others)| is_in(name) || is_in(others));
                found.map(|(name, _)| Value::Text(name.to_string()))
            }
            _ if header.is_aneel && field.name == "excluded" => {
                Some(flag(aneel::is_exclusion(text)))
            }
            _ if header.is_aneel => {
                Some(flags::answer(field.name, text, false).map_or(Value::Empty, flag))
            }
            _ if header.adopted.contains(&place) => {
                let answer = flags::in_own_words(field.name, text);
                if answer.is_none() {
                    let title = brief(&header.title(place));
                    let note = format!(
                        "\"{title}\" says neither planned nor forced, so the outage was not marked as planned"
                    );
                    self.notes.add(&note, row);
                    return Ok(Some(Value::Empty));
                }
                answer.map(flag)
            }
            _ if flags::is_two_faced(field.name, text) => {
                let title = header.title(place);
                match flags::are_life_codes(&title, &self.conventions()?.answers[place]) {
                    Some(true) => Some(flag(text.eq_ignore_ascii_case("f"))),
                    Some(false) => flags::answer(field.name, text, is_opposite).map(flag),
                    None => return Err(Refusal::Doubt(
                        "F may be a failure or false, and S a suspension or \"sim\". The column does not \
                         show which. Write yes and no, or failed and suspended".into())),
                }
            }
            _ => {
                let answer = flags::answer(field.name, text, is_opposite);
                let title = header.title(place);
                if answer.is_some()
                    && flags::is_open_to_doubt(field.name, &title)
                    && flags::in_own_words(field.name, text).is_none()
                {
                    let (read, name) = if is_opposite {
                        ("still working", "failed")
                    } else {
                        ("failed", "censored")
                    };
                    let note = format!(
                        "under \"{}\", 1 or yes was read as {read}. If it means the opposite, rename the column \"{name}\"",
                        brief(&title)
                    );
                    self.notes.add(&note, row);
                }
                answer.map(flag)
            }
        };
        let Some(value) = value else { return Ok(None) };
        if self.answers[place].len() < 32 {
            self.answers[place].push((text.to_string(), value.clone()));
        }
        Ok(Some(value))
    }
}
