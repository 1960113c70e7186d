//! The real terminal: taking it, feeding the application, and giving it back whatever happens.

use std::io::{self, IsTerminal, Stdout};
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::crossterm::event::{self, Event, KeyEventKind};
use ratatui::crossterm::{cursor, execute, terminal};
use ratatui::layout::Rect;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use super::app::{App, Exit};
use super::keys::is_control;
use crate::error::{Error, Result};

const WHILE_BUSY: Duration = Duration::from_millis(15);
const WHILE_IDLE: Duration = Duration::from_millis(200);

pub struct Session {
    /// Its own drop prints to a terminal that may be gone, and panics then.
    terminal: ManuallyDrop<Terminal<CrosstermBackend<Stdout>>>,
    events: Receiver<Event>,
    is_signalled: Arc<AtomicBool>,
}

impl Session {
    pub fn is_possible() -> bool {
        io::stdin().is_terminal() && io::stdout().is_terminal()
    }

    pub fn begin() -> Result<Self> {
        let refusal = |error| Error::failed(format!("cannot use this terminal: {error}"));
        let is_signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
            signal_hook::flag::register(signal, is_signalled.clone()).map_err(refusal)?;
        }
        let (report_panic, drawing) = (std::panic::take_hook(), std::thread::current().id());
        std::panic::set_hook(Box::new(move |panic| {
            // Work on other threads shows its panic as a message on the screen.
            if std::thread::current().id() == drawing {
                restore();
                report_panic(panic);
            }
        }));
        let terminal =
            ManuallyDrop::new(Terminal::new(CrosstermBackend::new(io::stdout())).map_err(refusal)?);
        let (sender, events) = mpsc::channel();
        let session = Self { terminal, events, is_signalled };
        terminal::enable_raw_mode().map_err(refusal)?;
        execute!(
            io::stdout(),
            terminal::EnterAlternateScreen,
            terminal::Clear(terminal::ClearType::All)
        )
        .map_err(refusal)?;
        // On its own thread, because crossterm spins on a closed terminal and never returns.
        std::thread::spawn(
            move || while event::read().is_ok_and(|event| sender.send(event).is_ok()) {},
        );
        Ok(session)
    }

    /// One line on an empty screen, while there is nothing else to show.
    pub fn announce(&mut self, words: &str) {
        // A terminal that has gone is noticed by `show`.
        let _ = self.terminal.draw(|frame| frame.render_widget(words, frame.area()));
    }

    /// Shows `app` until the user leaves it, a signal comes or the terminal goes away.
    pub fn show(&mut self, app: &mut App) -> Exit {
        let mut shown = Buffer::empty(Rect::ZERO);
        while !self.is_signalled.load(Ordering::Relaxed) && Self::is_possible() {
            let Ok(size) = self.terminal.size() else { break };
            let picture = app.draw(size.width, size.height);
            // Nothing is sent while nothing changes.
            if picture != shown {
                let copy = |frame: &mut ratatui::Frame| {
                    if frame.area() == picture.area {
                        frame.buffer_mut().clone_from(&picture);
                    }
                };
                if self.terminal.draw(copy).is_err() {
                    break;
                }
                shown = picture;
            }
            let first =
                match self.events.recv_timeout(if app.is_busy() { WHILE_BUSY } else { WHILE_IDLE })
                {
                    Err(RecvTimeoutError::Disconnected) => break,
                    event => event.ok(),
                };
            let events: Vec<Event> = first.into_iter().chain(self.events.try_iter()).collect();
            for event in events {
                match event {
                    Event::Key(key) if is_control(key, 'l') => drop(self.repaint(&mut shown)),
                    Event::Key(key) if key.kind != KeyEventKind::Release => app.press(key),
                    Event::Resize(..) => shown = Buffer::empty(Rect::ZERO),
                    _ => {}
                }
            }
            if let Some(exit) = app.exit() {
                return exit;
            }
        }
        Exit::Quit
    }

    /// For a screen that another program has written over.
    fn repaint(&mut self, shown: &mut Buffer) -> io::Result<()> {
        self.terminal.resize(std::mem::take(shown).area)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        // A panic has restored it already, and its message must stay in view.
        if !std::thread::panicking() {
            restore();
        }
    }
}

fn restore() {
    let _ = terminal::disable_raw_mode();
    let _ = execute!(io::stdout(), terminal::LeaveAlternateScreen, cursor::Show);
}
