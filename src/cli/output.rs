//! Results to standard output. Progress, warnings and errors to standard error.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::SIGINT;

use super::commands::Globals;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::report::text::TextStyle;
use crate::report::{Report, json, printable, text};

/// With `--ascii`, or in a locale that is not UTF-8.
pub fn is_ascii(globals: &Globals) -> bool {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
        .iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|value| !value.is_empty());
    globals.ascii
        || !locale.is_some_and(|locale| locale.to_lowercase().replace('-', "").contains("utf8"))
}

/// A message on standard error, which may be closed.
pub fn tell(kind: &str, message: &str) {
    let lines: Vec<_> = message.lines().map(|line| printable(line, false)).collect();
    let _ = writeln!(io::stderr(), "{kind}: {}", lines.join("\n"));
}

pub fn to_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::failed(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print(report: &Report, globals: &Globals) -> Result<()> {
    // Names keep their accents in a pipe, where no terminal has to draw them.
    let style = TextStyle {
        ascii: globals.ascii || (io::stdout().is_terminal() && is_ascii(globals)),
        full: globals.full,
    };
    to_stdout(|out| {
        if globals.json { json::write(report, out) } else { text::write(report, style, out) }
    })?;
    report.warnings.iter().for_each(|warning| tell("warning", warning));
    Ok(())
}

/// Does `work` under a progress bar. Ctrl-C asks it to stop, and a second one leaves at once.
pub fn with_progress<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    let interrupted = Arc::new(AtomicBool::new(false));
    let _ = signal_hook::flag::register_conditional_default(SIGINT, interrupted.clone());
    let _ = signal_hook::flag::register(SIGINT, interrupted.clone());
    let (working, ended) = mpsc::channel::<()>();
    let flag = &interrupted;
    let value = std::thread::scope(|scope| {
        scope.spawn(move || {
            let style =
                ProgressStyle::with_template("[{bar:24}] {percent:>3}% {elapsed:>3} {wide_msg}");
            let bar = ProgressBar::new(1000).with_style(
                style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "),
            );
            while ended.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
                if flag.load(Ordering::Relaxed) {
                    progress.stop();
                }
                if progress.take_news() && bar.is_hidden() {
                    tell("note", &progress.read().message);
                }
                let reading = progress.read();
                if !reading.message.is_empty() {
                    bar.set_message(printable(&reading.message, true).into_owned());
                    bar.set_position((reading.fraction * 1000.0) as u64);
                }
            }
            bar.finish_and_clear();
        });
        let _working = working;
        work()
    });
    // From here on there is nothing to save, so the first Ctrl-C is enough.
    interrupted.store(true, Ordering::Relaxed);
    value
}
