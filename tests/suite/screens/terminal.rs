//! The real executable in a pseudo-terminal, and what a person would see there.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{Winsize, tcsetwinsize};

use crate::support::{PATIENCE, eventually};

pub const ENTER: &str = "\r";
pub const DOWN: &str = "\x1b[B";
/// As the kitty protocol spells it: a bare escape would run into the next key.
pub const ESC: &str = "\x1b[27u";
pub const TAB: &str = "\t";

pub struct Terminal {
    master: Option<File>,
    child: Child,
    parser: vt100::Parser,
    pub received: Vec<u8>,
}

impl Terminal {
    pub fn open(mut command: Command, width: u16, height: u16) -> Self {
        let master =
            openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        grantpt(&master).unwrap();
        unlockpt(&master).unwrap();
        tcsetwinsize(
            &master,
            Winsize { ws_row: height, ws_col: width, ws_xpixel: 0, ws_ypixel: 0 },
        )
        .unwrap();
        let name = ptsname(&master, Vec::new()).unwrap();
        let flags =
            rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY | rustix::fs::OFlags::CLOEXEC;
        let side = rustix::fs::open(name, flags, rustix::fs::Mode::empty()).unwrap();
        command
            .stdin(side.try_clone().unwrap())
            .stdout(side.try_clone().unwrap())
            .stderr(side)
            .env("TERM", "xterm");
        // SAFETY: two system calls, which are safe between fork and exec.
        unsafe {
            command.pre_exec(|| {
                rustix::process::setsid()?;
                Ok(rustix::process::ioctl_tiocsctty(rustix::stdio::stdin())?)
            })
        };
        let child = command.spawn().unwrap();
        Self {
            master: Some(master.into()),
            child,
            parser: vt100::Parser::new(height.try_into().unwrap(), width.try_into().unwrap(), 0),
            received: Vec::new(),
        }
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn text(&self) -> String {
        self.screen().rows(0, u16::MAX).collect::<Vec<_>>().join("\n")
    }

    /// Takes in what arrives within `wait`. False if nothing did.
    pub fn read(&mut self, wait: Duration) -> bool {
        let master = self.master.as_mut().unwrap();
        if poll(&mut [PollFd::new(master, PollFlags::IN)], Some(&Timespec::try_from(wait).unwrap()))
            != Ok(1)
        {
            return false;
        }
        let mut bytes = [0; 1 << 14];
        let count = master.read(&mut bytes).unwrap_or(0);
        self.parser.process(&bytes[..count]);
        self.received.extend(&bytes[..count]);
        count > 0
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.master.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    pub fn until(&mut self, wanted: &str, holds: impl Fn(&str) -> bool) -> &mut Self {
        let started = Instant::now();
        loop {
            while self.read(Duration::from_millis(10)) {}
            if holds(&self.text()) {
                return self;
            }
            assert!(started.elapsed() < PATIENCE, "never saw {wanted}:\n{}", self.text());
        }
    }

    #[track_caller]
    pub fn see(&mut self, words: &str) -> &mut Self {
        self.until(words, |text| text.contains(words))
    }

    #[track_caller]
    pub fn see_no(&mut self, words: &str) -> &mut Self {
        self.until(&format!("the end of {words}"), |text| !text.contains(words))
    }

    /// Repeats a key until some words show, as a person looking for a field or a page would.
    #[track_caller]
    pub fn press_until(&mut self, key: &str, words: &str) -> &mut Self {
        for _ in 0..80 {
            let before = self.screen().contents_formatted();
            if self.text().contains(words) {
                return self;
            }
            let is_folded = key == DOWN && self.text().contains("> more settings");
            self.press(if is_folded { " " } else { key });
            eventually("the screen to change", || {
                while self.read(Duration::from_millis(20)) {}
                self.screen().contents_formatted() != before
            });
            self.see_no("Reading...");
        }
        panic!("never reached {words}:\n{}", self.text());
    }

    /// Moves to a form's field, and types in it.
    #[track_caller]
    pub fn fill(&mut self, label: &str, value: &str) -> &mut Self {
        self.press_until(DOWN, &format!("> {label}  ")).press(value)
    }

    /// Chooses from the list that is open.
    #[track_caller]
    pub fn pick(&mut self, name: &str) -> &mut Self {
        self.see("narrow").press(name).see(&format!("> {name}")).press(ENTER)
    }

    /// As when the connection drops.
    pub fn hang_up(&mut self) {
        self.master = None;
    }

    pub fn signal(&self, signal: rustix::process::Signal) {
        rustix::process::kill_process(rustix::process::Pid::from_child(&self.child), signal)
            .unwrap();
    }

    pub fn exit(&mut self) -> ExitStatus {
        eventually("the program to end", || {
            let has_ended = self.child.try_wait().unwrap().is_some();
            while self.master.is_some() && self.read(Duration::from_millis(10)) {}
            has_ended
        });
        self.child.wait().unwrap()
    }

    pub fn quit(&mut self) {
        assert!(self.press("q").exit().success(), "{}", self.text());
        assert!(
            !self.screen().alternate_screen() && !self.screen().hide_cursor(),
            "the terminal was not restored"
        );
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
