//! How one column is declared.

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Form {
    Text,
    Number {
        least: f64,
        most: f64,
    },
    Whole {
        least: i64,
        most: i64,
    },
    /// A length of time, kept in units of this many seconds whatever unit the file uses.
    Duration {
        unit_seconds: f64,
        most: f64,
    },
    Flag,
    Date,
    /// A date with a time of day.
    Moment,
    /// One of these words, each given with its other names.
    Choice(&'static [(&'static str, &'static str)]),
}

/// Lists of names are separated by commas, with the surest first.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Field {
    pub name: &'static str,
    pub form: Form,
    /// The file must have the column.
    pub required: bool,
    pub may_be_blank: bool,
    pub other_names: &'static str,
    /// Names of a separate column with its time of day.
    pub time_names: &'static str,
    /// The units in which a bare number may be meant, such as `$/km, $`. One that a file states is
    /// converted to the first of its dimension. `1` allows a percentage, and `count` does not.
    pub units: &'static str,
    pub about: &'static str,
}

impl Field {
    pub const fn new(name: &'static str, form: Form) -> Self {
        Self {
            name,
            form,
            required: false,
            may_be_blank: true,
            other_names: "",
            time_names: "",
            units: "",
            about: "",
        }
    }

    pub const fn text(name: &'static str) -> Self {
        Self::new(name, Form::Text)
    }

    pub const fn number(name: &'static str, least: f64, most: f64) -> Self {
        Self::new(name, Form::Number { least, most })
    }

    pub const fn whole(name: &'static str, least: i64, most: i64) -> Self {
        Self::new(name, Form::Whole { least, most })
    }

    pub const fn flag(name: &'static str) -> Self {
        Self::new(name, Form::Flag)
    }

    pub const fn date(name: &'static str) -> Self {
        Self::new(name, Form::Date)
    }

    pub const fn required(self) -> Self {
        Self { required: true, may_be_blank: false, ..self }
    }

    pub const fn or_blank(self) -> Self {
        Self { may_be_blank: true, ..self }
    }

    pub const fn or(self, other_names: &'static str) -> Self {
        Self { other_names, ..self }
    }

    pub const fn time_in(self, time_names: &'static str) -> Self {
        Self { time_names, ..self }
    }

    pub const fn units(self, units: &'static str) -> Self {
        Self { units, ..self }
    }

    pub const fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    /// Whether it holds an amount.
    pub fn is_numeric(&self) -> bool {
        matches!(self.form, Form::Number { .. } | Form::Whole { .. } | Form::Duration { .. })
    }

    /// What it accepts, in words.
    pub fn expected(&self) -> String {
        let brief = |bound: f64| {
            if bound == 0.0 || (1e-3..1e7).contains(&bound.abs()) {
                bound.to_string()
            } else {
                format!("{bound:e}")
            }
        };
        match self.form {
            Form::Text => "text".into(),
            Form::Number { least, most } => {
                format!("a number from {} to {}", brief(least), brief(most))
            }
            Form::Whole { least, most } => {
                format!("a whole number from {least} to {}", brief(most as f64))
            }
            Form::Duration { most, .. } => format!("a number from 0 to {}, or h:mm", brief(most)),
            Form::Flag => "yes or no (1 or 0)".into(),
            Form::Date => "a date such as 2024-01-31".into(),
            Form::Moment => "a date and time such as 2024-01-31 14:05".into(),
            Form::Choice(words) => {
                format!(
                    "one of {}",
                    words.iter().map(|(word, _)| *word).collect::<Vec<_>>().join(", ")
                )
            }
        }
    }
}
