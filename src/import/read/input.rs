//! A file or some bytes, which can be read from the start as often as need be.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::{Error, Result};

#[derive(Clone)]
pub struct Input {
    /// What messages call it.
    pub name: String,
    content: Content,
    pub size: u64,
}

#[derive(Clone)]
enum Content {
    File(Arc<File>),
    Bytes(Arc<Vec<u8>>),
}

pub type Stream = Box<dyn Read + Send>;

impl Input {
    pub fn bytes(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        Self {
            name: name.into(),
            size: bytes.len() as u64,
            content: Content::Bytes(Arc::new(bytes)),
        }
    }

    /// The path `-` is standard input.
    pub fn file(path: &Path) -> Result<Self> {
        let is_standard_input = path == Path::new("-");
        let name =
            if is_standard_input { "standard input".into() } else { path.display().to_string() };
        if path.is_dir() {
            return Err(Error::input(format!("{name} is a folder"))
                .hint("Name a file, or use `gridkeep import folder`"));
        }
        let copy = |stream: &mut dyn Read| {
            let mut file = tempfile::tempfile()?;
            io::copy(stream, &mut file).map(|_| file)
        };
        let open = || {
            let mut file =
                if is_standard_input { copy(&mut io::stdin().lock())? } else { File::open(path)? };
            if !file.metadata()?.is_file() {
                file = copy(&mut file)?;
            }
            Ok::<_, io::Error>((file.metadata()?.len(), file))
        };
        let (size, file) =
            open().map_err(|error| Error::input(format!("cannot read {name}: {error}")))?;
        Ok(Self { name, size, content: Content::File(Arc::new(file)) })
    }

    /// Its bytes, with gzip undone. `position` follows how much of `size` has been read.
    pub(super) fn stream(&self, position: Arc<AtomicU64>) -> Stream {
        let mut start = [0; 2];
        let _ = Cursor { content: self.content.clone(), position: Arc::default() }.read(&mut start);
        let cursor = Cursor { content: self.content.clone(), position };
        if start == [0x1f, 0x8b] {
            Box::new(flate2::read::MultiGzDecoder::new(cursor))
        } else {
            Box::new(cursor)
        }
    }

    pub(super) fn first(&self, count: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.stream(Arc::default())
            .take(count)
            .read_to_end(&mut bytes)
            .map_err(|error| self.unreadable(&error))?;
        Ok(bytes)
    }

    pub(super) fn unreadable(&self, error: &dyn std::fmt::Display) -> Error {
        Error::input(format!("{} is damaged or cut short ({error})", self.name))
            .hint("Export or copy it again")
    }
}

struct Cursor {
    content: Content,
    position: Arc<AtomicU64>,
}

impl Read for Cursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let position = self.position.load(Ordering::Relaxed);
        let count = match &self.content {
            Content::File(file) => file.read_at(buffer, position)?,
            Content::Bytes(bytes) => (&bytes[position as usize..]).read(buffer)?,
        };
        self.position.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}
