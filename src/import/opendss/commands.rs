//! Running a script as far as it builds the circuit. Nothing is solved, shown, written or executed.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::pattern::Pattern;
use super::properties::{COMMANDS, Class, OTHER_CLASSES};
use super::tokens::Parameter;
use super::{brief, files, reconductor, tokens};
use crate::error::{Error, Result};
use crate::progress::Progress;

const DEEPEST_REDIRECT: usize = 64;
/// Files that each name the next several times would otherwise be read without end.
const MOST_READINGS_OF_A_FILE: usize = 100;
/// A year's load shape by the minute fits.
const LONGEST_LINE: usize = 16 << 20;
const LONGEST_NAME: usize = 200;
/// Each goes through the whole circuit.
const MOST_RECONDUCTORS: usize = 1000;

struct Script<'a> {
    circuit: Circuit,
    /// What `~` goes on with. None after an element of a class that is read past.
    active: Option<usize>,
    /// That of a name without one.
    last_class: String,
    variables: FxHashMap<String, String>,
    folder: PathBuf,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    readings: FxHashMap<PathBuf, usize>,
    reconductors: usize,
    progress: &'a Progress,
}

pub fn run(path: &Path, progress: &Progress) -> Result<Circuit> {
    let mut script = Script {
        circuit: Circuit::default(),
        active: None,
        last_class: String::new(),
        variables: FxHashMap::default(),
        folder: PathBuf::new(),
        open: Vec::new(),
        readings: FxHashMap::default(),
        reconductors: 0,
        progress,
    };
    let text = script.enter(path).map_err(Error::input)?;
    script.read(path, &text).map(|()| script.circuit)
}

/// A file that a command asks for, and whether its folder stays the current one afterwards.
type Redirect = (PathBuf, bool);

impl Script<'_> {
    fn enter(&mut self, path: &Path) -> Result<String, String> {
        let (name, real) = (path.display(), path.canonicalize().unwrap_or_else(|_| path.into()));
        if self.open.contains(&real) {
            return Err(format!(
                "{name} is already being read, so this Redirect would never end. Remove it"
            ));
        }
        if self.open.len() > DEEPEST_REDIRECT {
            return Err(format!(
                "Redirect goes more than {DEEPEST_REDIRECT} files deep, which is the limit"
            ));
        }
        let text = self.text(path)?;
        self.folder = path
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."))
            .into();
        self.open.push(real);
        Ok(text)
    }

    fn text(&mut self, path: &Path) -> Result<String, String> {
        let real = path.canonicalize().unwrap_or_else(|_| path.into());
        let readings = self.readings.entry(real).or_default();
        *readings += 1;
        if *readings > MOST_READINGS_OF_A_FILE {
            let name = path.display();
            return Err(format!(
                "{name} is read more than {MOST_READINGS_OF_A_FILE} times, which is the limit"
            ));
        }
        files::text(path)
    }

    /// Positions are not needed, so a file of them that cannot be read is passed over.
    fn read_positions(&mut self, name: &str, is_latitude_first: bool, place: &str) {
        match self.find_file(name).and_then(|path| self.text(&path)) {
            Ok(text) => text.lines().for_each(|line| {
                self.circuit.place_bus(&tokens::parameters(line), is_latitude_first);
            }),
            Err(_) => {
                self.circuit.notes.add("bus coordinates that cannot be read, passed over", || {
                    format!("{} at {place}", brief(name))
                })
            }
        }
    }

    fn read(&mut self, path: &Path, text: &str) -> Result<()> {
        let mut is_in_comment = false;
        for (number, line) in (1..).zip(text.lines().map(str::trim)) {
            if self.progress.stopped() {
                return Err(Error::failed("the import was stopped. Nothing was changed"));
            }
            if is_in_comment || line.starts_with("/*") {
                is_in_comment = !line.contains("*/");
                continue;
            }
            let place =
                format!("{}, line {number}", path.strip_prefix(".").unwrap_or(path).display());
            let refuse = |problem: String| Error::input(format!("{place}: {problem}"));
            if line.len() > LONGEST_LINE {
                return Err(refuse(format!(
                    "the line is longer than {} MB, which is the limit",
                    LONGEST_LINE >> 20
                )));
            }
            if let Some((inner, keeps_folder)) = self.obey(line, &place).map_err(refuse)? {
                let folder = self.folder.clone();
                let text = self.enter(&inner).map_err(refuse)?;
                self.read(&inner, &text)?;
                if !keeps_folder {
                    self.folder = folder;
                }
            }
        }
        self.open.pop();
        Ok(())
    }

    fn obey(&mut self, line: &str, place: &str) -> Result<Option<Redirect>, String> {
        let (continues, line) = line.strip_prefix('~').map_or((false, line), |rest| (true, rest));
        let written = tokens::parameters(line);
        let values: Vec<Option<String>> =
            written.iter().map(|parameter| self.substituted(parameter.value)).collect();
        let with_values = written.iter().zip(&values);
        let mut parameters: Vec<Parameter> = with_values
            .map(|(old, new)| Parameter { value: new.as_deref().unwrap_or(old.value), ..*old })
            .collect();
        match parameters.first().copied() {
            None => {}
            Some(_) if continues => self.edit_active(&parameters, place)?,
            Some(Parameter { name: Some(name), .. }) => {
                if let Some((object, property)) = name.rsplit_once('.') {
                    if !self.select(object, place) {
                        return Err(format!("there is no {} before this line", brief(object)));
                    }
                    parameters[0].name = Some(property);
                }
                self.edit_active(&parameters, place)?;
            }
            Some(Parameter { value, .. }) => {
                match tokens::find(COMMANDS, value).and_then(|at| COMMANDS.split(' ').nth(at)) {
                    Some(command) => return self.command(command, &parameters[1..], place),
                    None => self.circuit.notes.add("unknown command, passed over", || {
                        format!("{} at {place}", brief(value))
                    }),
                }
            }
        }
        Ok(None)
    }

    /// `@name` or `@name.1.2`, if a `Var` has given it a value.
    fn substituted(&self, value: &str) -> Option<String> {
        let (name, rest) = value.split_at(value.find('.').unwrap_or(value.len()));
        Some(self.variables.get(&name.strip_prefix('@')?.to_lowercase())?.clone() + rest)
    }

    fn command(
        &mut self,
        command: &str,
        parameters: &[Parameter],
        place: &str,
    ) -> Result<Option<Redirect>, String> {
        let (object, rest) =
            parameters.split_first().map_or(("", parameters), |(first, rest)| (first.value, rest));
        match command {
            "redirect" | "compile" => {
                return Ok(Some((self.find_file(object)?, command == "compile")));
            }
            "cd" => self.change_folder(object, place),
            "set" => {
                let is_path = |one: &&Parameter| {
                    one.name.is_some_and(|name| name.eq_ignore_ascii_case("datapath"))
                };
                parameters
                    .iter()
                    .filter(is_path)
                    .for_each(|path| self.change_folder(path.value, place));
            }
            "var" => {
                let named = parameters
                    .iter()
                    .filter_map(|one| Some((one.name?.strip_prefix('@')?, one.value)));
                for (name, value) in named.filter(|(_, value)| value.len() <= 4096) {
                    self.variables.insert(name.to_lowercase(), value.to_string());
                }
            }
            "clear" | "clearall" => (self.circuit, self.active) = (Circuit::default(), None),
            "new" => {
                self.create(object, place)?;
                self.edit_active(rest, place)?;
            }
            "more" | "m" => self.edit_active(parameters, place)?,
            "batchedit" => self.edit_many(object, rest, place)?,
            "enable" | "disable" | "edit" | "select" | "open" | "close" => {
                let enabled = [Parameter {
                    name: Some("enabled"),
                    value: if command == "enable" { "y" } else { "n" },
                }];
                match command {
                    "enable" | "disable" if object.ends_with(".*") => {
                        self.edit_many(object, &enabled, place)?
                    }
                    _ if !self.select(object, place) => {
                        let example = || format!("{} at {place}", brief(object));
                        self.circuit
                            .notes
                            .add("command on an element that is not defined, passed over", example);
                    }
                    "enable" | "disable" => self.edit_active(&enabled, place)?,
                    "edit" => self.edit_active(rest, place)?,
                    "open" | "close" => self.throw(command == "open", rest.get(1), place),
                    _ => {}
                }
            }
            "buscoords" | "latlongcoords" => {
                self.read_positions(object, command != "buscoords", place)
            }
            "setbusxy" => self.circuit.place_bus(parameters, false),
            "reconductor" if self.reconductors == MOST_RECONDUCTORS => {
                return Err(format!(
                    "more than {MOST_RECONDUCTORS} `Reconductor`s, which is the limit"
                ));
            }
            "reconductor" => {
                self.reconductors += 1;
                reconductor::run(&mut self.circuit, parameters, place)?;
            }
            "remove" | "reduce" => {
                return Err(format!(
                    "gridkeep cannot follow `{command}`. Run `Save Circuit` in OpenDSS, and \
                     import what that writes"
                ));
            }
            _ => {}
        }
        Ok(None)
    }

    fn find_file(&self, name: &str) -> Result<PathBuf, String> {
        files::find(&self.folder, name).ok_or_else(|| {
            format!(
                "there is no file \"{}\" in {}. Put it there, or mend the path",
                brief(name),
                self.folder.display()
            )
        })
    }

    /// Models often name a folder of their author's computer.
    fn change_folder(&mut self, name: &str, place: &str) {
        match files::find(&self.folder, name) {
            Some(folder) => self.folder = folder,
            None => self
                .circuit
                .notes
                .add("folder not found, passed over", || format!("{} at {place}", brief(name))),
        }
    }

    /// The class, if it is one that matters, and the name.
    fn split<'a>(&mut self, object: &'a str, place: &str) -> (Option<Class>, &'a str) {
        let name = object.split_once('.').map_or(object, |(class, name)| {
            self.last_class = class.to_lowercase();
            name
        });
        if self.last_class == "circuit" {
            return (Some(Class::Vsource), "source");
        }
        let class = Class::named(&self.last_class);
        if class.is_none() && !OTHER_CLASSES.split(' ').any(|other| other == self.last_class) {
            self.circuit
                .notes
                .add("unknown class, passed over", || format!("{} at {place}", brief(object)));
        }
        (class, name)
    }

    fn create(&mut self, object: &str, place: &str) -> Result<(), String> {
        let (class, name) = self.split(object, place);
        if class.is_some() && !(1..=LONGEST_NAME).contains(&name.trim().len()) {
            return Err(format!(
                "\"{}\" needs a name of 1 to {LONGEST_NAME} letters, as in Line.L1",
                brief(object)
            ));
        }
        self.active = class.map(|class| self.circuit.add(class, name.trim(), place));
        if let Some(source) = self.active.filter(|_| self.last_class == "circuit") {
            self.circuit.elements[source].connect(0, "sourcebus");
        }
        Ok(())
    }

    /// False if it should be in the circuit and is not.
    fn select(&mut self, object: &str, place: &str) -> bool {
        let (class, name) = self.split(object, place);
        self.active = class.and_then(|class| self.circuit.find(class, name));
        class.is_none() || self.active.is_some()
    }

    fn edit_active(&mut self, parameters: &[Parameter], place: &str) -> Result<(), String> {
        self.active.map_or(Ok(()), |index| self.circuit.edit(index, parameters, place))
    }

    fn edit_many(
        &mut self,
        objects: &str,
        parameters: &[Parameter],
        place: &str,
    ) -> Result<(), String> {
        let (Some(class), text) = self.split(objects, place) else { return Ok(()) };
        let pattern = Pattern::new(text).ok_or_else(|| {
            format!(
                "the pattern \"{}\" uses more than . * + ? ^ and $. Write it as several simpler \
                 ones",
                brief(text)
            )
        })?;
        let chosen = self
            .circuit
            .of_class(class)
            .filter(|index| pattern.matches(&self.circuit.elements[*index].name));
        chosen
            .collect::<Vec<_>>()
            .into_iter()
            .try_for_each(|index| self.circuit.edit(index, parameters, place))
    }

    /// `Open` and `Close`. One conductor of several leaves the others to carry the supply.
    fn throw(&mut self, is_open: bool, conductor: Option<&Parameter>, place: &str) {
        let Some(element) = self.active.map(|index| &mut self.circuit.elements[index]) else {
            return;
        };
        let has_several =
            element.terminals.first().is_some_and(|terminal| terminal.phases.count_ones() > 1);
        if has_several && is_open && conductor.is_some_and(|conductor| conductor.value != "0") {
            self.circuit.notes.add("only one conductor is opened, so taken as closed", || {
                format!("{element} at {place}")
            });
        } else {
            element.is_open = is_open;
        }
    }
}
