//! A result as titled tables and series. Text, JSON, files and the screens all draw this one form.
//!
//! A `Report` is a list of `Block`s, each holding facts, a `table`, a `chart` or text. A block's
//! key puts it in the JSON, and its `Role` tells the screens where it goes. `text`, `json` and
//! `export` write a report out, and `cell` formats each value and makes imported text safe to show.

mod cell;
mod chart;
pub mod export;
pub mod glossary;
pub mod json;
mod table;
pub mod text;
pub mod wording;

use std::sync::{Arc, OnceLock};

pub use cell::{Cell, Format, printable, sparkline};
pub use chart::{Chart, Series, Style};
pub use table::{Column, Deed, Preview, Rows, Table};

/// The page that sets a plan beside plainer ones.
pub const SAVINGS: &str = "Savings";
/// The last page of a plan or a comparison: how it was found, and from what.
pub const DETAILS: &str = "Details";

/// A JSON object that keeps its keys in order.
pub type Figures = serde_json::Map<String, serde_json::Value>;

#[derive(Clone, Default)]
pub struct Report {
    pub title: String,
    /// What it means, in a sentence or two. It leads every form of the report, unless it is empty.
    pub summary: String,
    /// The name of the currency that its money is in, where one has been set.
    pub currency: Option<String>,
    pub blocks: Vec<Block>,
    /// Sent to standard error, and shown beside the blocks everywhere else.
    pub warnings: Vec<String>,
    /// What to do after the command that made it. It ends the text, and is no part of any file.
    pub next: String,
    /// Keys of the JSON form beyond those that the blocks give. These win.
    pub json: Figures,
    /// Set when there is something to show and yet the command has failed.
    pub failure: Option<crate::error::Error>,
}

impl Report {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// The report, or a page that says why there is none.
    pub fn or_error(report: crate::error::Result<Self>) -> Self {
        report.unwrap_or_else(|error| {
            Self::new("Not shown").with(Block::text("Problem", error.to_string()))
        })
    }

    pub fn with(mut self, block: Block) -> Self {
        self.blocks.push(block);
        self
    }

    /// The blocks that have this role, with their places.
    pub fn in_role(&self, role: Role) -> impl Iterator<Item = (usize, &Block)> {
        self.blocks.iter().enumerate().filter(move |(_, block)| block.role == role)
    }

    /// The table that stands for the whole report in a CSV file: the one keyed `schedule`, else the one
    /// keyed `rows`, else the first.
    pub fn main_table(&self) -> Option<&Table> {
        let keyed = |key| self.blocks.iter().filter(move |block| block.key == Some(key));
        keyed("schedule").chain(keyed("rows")).chain(&self.blocks).find_map(|block| {
            match block.body() {
                Body::Table(table) => Some(table),
                _ => None,
            }
        })
    }

    /// The table that lists a run's plans.
    pub fn plans_table(&self) -> Option<&Table> {
        match self.in_role(Role::Plans).next()?.1.body() {
            Body::Table(table) => Some(table),
            _ => None,
        }
    }

    /// The chart of a run's plans.
    pub fn front(&self) -> Option<&Chart> {
        match self.in_role(Role::Front).next()?.1.body() {
            Body::Chart(chart) => Some(chart),
            _ => None,
        }
    }

    /// Adds a key to the JSON form only.
    pub fn with_json(mut self, key: &str, value: impl Into<serde_json::Value>) -> Self {
        self.json.insert(key.to_string(), value.into());
        self
    }
}

/// What a block is to its report. The screens lay a report out by these, never by titles or places.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Page,
    /// A run's plans: one row for each, in order, with the id under the key `plan`. It should fit
    /// in 44 columns, since the screens put it beside the front.
    Plans,
    /// The chart that stands beside a run's plans. Its series of [`Style::Plans`] follows their
    /// order.
    Front,
    /// A page of a run that each of its plans has in its own form, so is not shown beside one.
    Repeated,
    /// Who made it, and with which settings. It comes last.
    Record,
    /// It stands with the summary, on the first page.
    Summary,
    /// A map, which only an exported page has the room to draw.
    Map,
    /// Jobs as they are handed to a crew, which begin a sheet of paper of their own.
    Pack,
    /// The top of a dashboard.
    Headline,
    /// One of the two panels beneath a headline.
    Panel,
}

/// One titled part of a report: a page on the screens, a sheet in a workbook.
#[derive(Clone)]
pub struct Block {
    /// A word or two, since it names a tab at 80 columns.
    pub title: String,
    /// One line that says how to read it.
    pub caption: String,
    /// Where it stands in the JSON form. Without a key it is left out, except for keyed facts.
    pub key: Option<&'static str>,
    /// Left out of plain text unless `--full` is given.
    pub is_detail: bool,
    pub role: Role,
    /// Blocks that name the same page share one tab on the screens. Otherwise each has its own.
    pub page: Option<&'static str>,
    body: Arc<OnceLock<Body>>,
    build: Option<Arc<dyn Fn() -> Body + Send + Sync>>,
}

#[derive(Clone)]
pub enum Body {
    Facts(Vec<Fact>),
    Table(Table),
    Chart(Chart),
    /// Paragraphs, one a line. The reader wraps them.
    Text(String),
}

impl Block {
    pub fn new(title: impl Into<String>, body: Body) -> Self {
        Self {
            title: title.into(),
            caption: String::new(),
            key: None,
            role: Role::Page,
            page: None,
            is_detail: matches!(body, Body::Chart(_)),
            body: Arc::new(OnceLock::from(body)),
            build: None,
        }
    }

    pub fn facts(title: impl Into<String>, facts: Vec<Fact>) -> Self {
        Self::new(title, Body::Facts(facts))
    }

    pub fn table(title: impl Into<String>, table: Table) -> Self {
        Self::new(title, Body::Table(table))
    }

    pub fn chart(title: impl Into<String>, chart: Chart) -> Self {
        Self::new(title, Body::Chart(chart))
    }

    pub fn text(title: impl Into<String>, text: impl Into<String>) -> Self {
        Self::new(title, Body::Text(text.into()))
    }

    /// A block that costs time, and so is built only when someone looks at it.
    pub fn later(
        title: impl Into<String>,
        build: impl Fn() -> Body + Send + Sync + 'static,
    ) -> Self {
        Self { body: Arc::default(), build: Some(Arc::new(build)), ..Self::text(title, "") }
    }

    pub fn caption(mut self, caption: impl Into<String>) -> Self {
        self.caption = caption.into();
        self
    }

    pub fn key(mut self, key: &'static str) -> Self {
        self.key = Some(key);
        self
    }

    pub fn role(mut self, role: Role) -> Self {
        self.role = role;
        self
    }

    pub fn on_page(mut self, page: &'static str) -> Self {
        self.page = Some(page);
        self
    }

    pub fn detail(mut self) -> Self {
        self.is_detail = true;
        self
    }

    /// The same title, caption and key over another body.
    pub fn holding(&self, body: Body) -> Self {
        Self { body: Arc::new(OnceLock::from(body)), build: None, ..self.clone() }
    }

    pub fn body(&self) -> &Body {
        self.body
            .get_or_init(|| self.build.as_ref().map_or(Body::Text(String::new()), |build| build()))
    }

    /// The body, if it is there without work.
    pub fn built(&self) -> Option<&Body> {
        self.body.get()
    }
}

/// One labelled figure.
#[derive(Debug, Clone)]
pub struct Fact {
    /// With its unit, as in "SAIDI (min)".
    pub label: String,
    pub value: Cell,
    pub format: Format,
    /// Its key in the JSON form, at the top or under the block's key.
    pub key: Option<&'static str>,
}

impl Fact {
    pub fn new(label: impl Into<String>, value: impl Into<Cell>, format: Format) -> Self {
        Self { label: label.into(), value: value.into(), format, key: None }
    }

    pub fn text(label: impl Into<String>, value: impl Into<Cell>) -> Self {
        Self::new(label, value, Format::Text)
    }

    pub fn key(mut self, key: &'static str) -> Self {
        self.key = Some(key);
        self
    }
}
