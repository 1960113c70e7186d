//! Runs the real executable on a database in a scratch folder.

use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Resource, Rlimit, Signal, kill_process, setrlimit};
use serde_json::Value;

pub const EXECUTABLE: &str = env!("CARGO_BIN_EXE_gridkeep");

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A file or folder of `tests/cases`.
pub fn case(name: &str) -> String {
    repository().join("tests/cases").join(name).display().to_string()
}

/// A published file. Tests that use one are `#[ignore]`d.
pub fn public(name: &str) -> String {
    let folder = std::env::var("GRIDKEEP_PUBLIC_DATA")
        .expect("set GRIDKEEP_PUBLIC_DATA to the folder of published files");
    format!("{folder}/{name}")
}

pub struct Scratch {
    folder: tempfile::TempDir,
}

impl Default for Scratch {
    fn default() -> Self {
        Self::new()
    }
}

impl Scratch {
    pub fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap() }
    }

    /// With a folder of `tests/cases` imported.
    pub fn with_case(name: &str) -> Self {
        let scratch = Self::new();
        scratch.ok(&format!("import folder '{}'", case(name)));
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn database(&self) -> PathBuf {
        self.path("test.db")
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `line` is split as a shell would, and runs in the scratch folder.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(EXECUTABLE);
        command.args(shlex::split(line).unwrap()).current_dir(self.folder.path());
        command.env("GRIDKEEP_DB", self.database()).env("LC_ALL", "C.UTF-8");
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    /// Standard output of a command that must succeed.
    pub fn ok(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(
            output.status.success(),
            "`{line}` failed: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("--json {line}"))).unwrap()
    }

    /// Standard error of a command that must exit with `status`.
    pub fn fails(&self, status: i32, line: &str) -> String {
        let output = self.run(line);
        let message = String::from_utf8_lossy(&output.stderr).into_owned();
        assert_eq!(output.status.code(), Some(status), "`{line}` said: {message}");
        message
    }
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, relative: f64) {
    assert!(
        (actual - expected).abs() <= relative * expected.abs(),
        "{actual} is not within {relative} of {expected}"
    );
}

#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

/// How long a test waits before it calls something a hang. No test measures speed.
pub const PATIENCE: Duration = Duration::from_secs(90);

/// On the `vegetation` case, a run that goes on until it is stopped.
pub const ENDLESS_RUN: &str =
    "plan vegetation --method nsga2 --population 20 --generations 1000000 --threads 1";

#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

impl Scratch {
    pub fn with_sample() -> Self {
        let scratch = Self::new();
        scratch.ok("import sample");
        scratch
    }

    /// `branches.csv` and `nodes.csv` of the feeder North: a trunk of four lines,
    /// with a fused lateral and a transformer at the end of each.
    pub fn write_network(&self) {
        let mut branches = "branch,from,to,kind,length_km\nCB,S,N0,breaker,\n".to_string();
        let mut nodes =
            "node,source,customers,feeder,x,y\nS,yes,0,North,-40,35\nN0,no,0,,-40,35\n".to_string();
        for at in 1..=4 {
            let (before, x) = (at - 1, -40.0 + 0.02 * f64::from(at));
            branches += &format!(
                "T{at},N{before},N{at},line,1.{at}\nFU{at},N{at},A{at},fuse,\n\
             L{at},A{at},B{at},line,0.{at}\nX{at},B{at},C{at},transformer,\n"
            );
            nodes += &format!(
                "N{at},no,0,,{x},35\nA{at},no,0,,{x},35\nB{at},no,0,,{x},35.01\nC{at},no,{at}00,,{x},35.01\n"
            );
        }
        self.write("branches.csv", branches);
        self.write("nodes.csv", nodes);
    }

    /// A copy of a database that an earlier release wrote.
    pub fn with_format(format: usize) -> Self {
        let scratch = Self::new();
        let packed = std::fs::File::open(
            repository().join(format!("tests/databases/format-{format}.db.gz")),
        )
        .unwrap();
        let mut copy = std::fs::File::create(scratch.database()).unwrap();
        std::io::copy(&mut flate2::read::GzDecoder::new(packed), &mut copy).unwrap();
        scratch
    }

    /// Starts a run in the background, and gives its number.
    pub fn start(&self, line: &str) -> i64 {
        self.json(&format!("{line} --detach"))["run"].as_i64().unwrap()
    }

    pub fn status(&self, run: i64) -> String {
        self.json(&format!("runs show {run}"))["status"].as_str().unwrap().to_string()
    }

    /// The processes that were started on this folder's database.
    pub fn processes(&self) -> Vec<Pid> {
        let mark = format!("GRIDKEEP_DB={}\0", self.database().display());
        let marked = |entry: std::fs::DirEntry| {
            let environment = std::fs::read(entry.path().join("environ")).ok()?;
            let id = entry.file_name().to_str()?.parse().ok()?;
            Pid::from_raw(id).filter(|_| String::from_utf8_lossy(&environment).contains(&mark))
        };
        std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(marked).collect()
    }

    pub fn kill_all(&self) {
        eventually("the killed to go", || {
            let processes = self.processes();
            processes.iter().for_each(|process| _ = kill_process(*process, Signal::KILL));
            processes.is_empty()
        });
    }
}

impl Drop for Scratch {
    /// A test that fails must not leave its workers running.
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.processes()
                .into_iter()
                .for_each(|process| _ = kill_process(process, Signal::KILL));
        }
    }
}

/// No file that the command writes can grow past `bytes`, as on a full disk.
pub fn with_room_for(bytes: u64, mut command: Command) -> Command {
    let limit = Rlimit { current: Some(bytes), maximum: Some(bytes) };
    // SAFETY: one system call, which is safe between fork and exec.
    unsafe { command.pre_exec(move || Ok(setrlimit(Resource::Fsize, limit)?)) };
    command
}

impl Scratch {
    /// Runs SQL on the database, as another program would.
    pub fn execute(&self, sql: &str) {
        rusqlite::Connection::open(self.database()).unwrap().execute_batch(sql).unwrap();
    }

    /// The one value that a query gives.
    pub fn select<T: rusqlite::types::FromSql>(&self, sql: &str) -> T {
        rusqlite::Connection::open(self.database())
            .unwrap()
            .query_row(sql, [], |row| row.get(0))
            .unwrap()
    }

    /// The warnings of a command that must succeed, one a line.
    pub fn warnings(&self, line: &str) -> String {
        let warnings = self.json(line)["warnings"].as_array().unwrap().clone();
        warnings.iter().map(|warning| format!("{}\n", warning.as_str().unwrap())).collect()
    }
}
