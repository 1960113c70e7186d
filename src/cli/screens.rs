//! Opening the screens, on the user's database or on the sample.

use std::sync::Arc;

use serde_json::Value;

use super::commands::Globals;
use super::output;
use crate::error::{Error, Result};
use crate::operations::Context;
use crate::operations::sample::{Demo, Prepared};
use crate::report::{Report, json};
use crate::tui::{App, Exit, Session, Theme};

fn theme(globals: &Globals) -> Theme {
    Theme {
        ascii: output::is_ascii(globals),
        no_color: std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()),
    }
}

pub fn open(context: Context, globals: &Globals) -> Result<()> {
    let mut app = App::new(context, theme(globals))?;
    if !Session::is_possible() || globals.json {
        return Err(Error::input(
            "the screens need a terminal (over SSH, use `ssh -t`). In a script, give a command: \
             `gridkeep --help` lists them",
        ));
    }
    let mut session = Session::begin()?;
    match session.show(&mut app) {
        Exit::Demo => show_demo(session, globals),
        Exit::Quit => {
            drop(session);
            if app.active_runs() > 0 {
                output::tell(
                    "note",
                    "runs go on in the background. `gridkeep runs list` shows them",
                );
            }
            Ok(())
        }
    }
}

pub fn demo(globals: &Globals) -> Result<()> {
    if Session::is_possible() && !globals.json {
        return show_demo(Session::begin()?, globals);
    }
    let demo = Demo::new()?;
    let reports = output::with_progress(&demo.context.progress, || -> Result<_> {
        let Prepared { reports, comparison, .. } = demo.prepare()?;
        Ok([reports, demo.run_the_rest()?, vec![comparison]].concat())
    })?;
    if globals.json {
        let results: Vec<Value> = reports.iter().map(as_json).collect::<Result<_>>()?;
        return output::print(&Report::default().with_json("rows", results), globals);
    }
    reports.iter().try_for_each(|report| {
        output::print(report, globals).and_then(|()| output::to_stdout(|out| writeln!(out)))
    })
}

fn as_json(report: &Report) -> Result<Value> {
    let mut bytes = Vec::new();
    json::write(report, &mut bytes).map_err(|error| Error::failed(error.to_string()))?;
    Ok(serde_json::from_slice(&bytes)?)
}

fn show_demo(mut session: Session, globals: &Globals) -> Result<()> {
    session.announce("Calibrating and planning the sample utility...");
    let demo = Demo::new()?;
    let approved = demo.prepare()?.approved;
    let mut app =
        App::new(Context { progress: Arc::default(), ..demo.context.clone() }, theme(globals))?;
    app.open_plan(approved);
    app.say("A sample utility, in a scratch database. Keys 1 to 6 show the rest of it.");
    std::thread::scope(|scope| {
        // A run that fails shows on the Runs screen.
        scope.spawn(|| demo.run_the_rest());
        session.show(&mut app);
        drop(session);
        demo.context.progress.stop();
    });
    Ok(())
}
