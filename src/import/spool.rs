//! Puts any number of rows in order of time, in a fixed amount of memory.
//!
//! In that order the store's index only ever grows at one place, and rows that may be the same
//! outage arrive together.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::io::{self, BufRead, BufReader, BufWriter, Cursor, Seek, Write};
use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::model::table::Value;

/// Bytes of rows that are sorted at a time.
const RUN: usize = 16 << 20;
const BUFFER: usize = 1 << 16;

pub struct Spool {
    /// Tried before the system's temporary folder, which may be small or held in memory.
    folder: PathBuf,
    run_bytes: usize,
    bytes: Vec<u8>,
    /// Each row's time, and where it starts and ends in `bytes`.
    rows: Vec<(i64, u32, u32)>,
    runs: Vec<Box<dyn BufRead + Send>>,
    pub count: usize,
}

fn no_room(error: io::Error) -> Error {
    Error::failed(format!(
        "cannot sort the rows in a temporary file ({error}). The disk may be full. Nothing was \
         changed: free some space and try again"
    ))
}

impl Spool {
    pub fn new(folder: PathBuf) -> Self {
        Self::with_runs_of(RUN, folder)
    }

    pub fn with_runs_of(run_bytes: usize, folder: PathBuf) -> Self {
        Self { folder, run_bytes, bytes: Vec::new(), rows: Vec::new(), runs: Vec::new(), count: 0 }
    }

    pub fn push(&mut self, time: i64, values: &[Value]) -> Result<()> {
        let from = self.bytes.len() as u32;
        self.bytes.push(values.len() as u8);
        values.iter().for_each(|value| encode(value, &mut self.bytes));
        self.rows.push((time, from, self.bytes.len() as u32));
        self.count += 1;
        if self.bytes.len() >= self.run_bytes { self.spill().map_err(no_room) } else { Ok(()) }
    }

    fn spill(&mut self) -> io::Result<()> {
        let mut file = tempfile::tempfile_in(&self.folder).or_else(|_| tempfile::tempfile())?;
        self.write_run(&mut BufWriter::with_capacity(BUFFER, &file))?;
        file.rewind()?;
        self.runs.push(Box::new(BufReader::with_capacity(BUFFER, file)));
        Ok(())
    }

    fn write_run(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.rows.sort_unstable();
        for (time, from, to) in self.rows.drain(..) {
            out.write_all(&time.to_le_bytes())?;
            out.write_all(&(to - from).to_le_bytes())?;
            out.write_all(&self.bytes[from as usize..to as usize])?;
        }
        self.bytes.clear();
        out.flush()
    }

    /// Hands over about `size` rows at a time until `take` returns false. Rows of one minute stay
    /// together, and those of one time in the order in which they came.
    pub fn drain(self, size: usize, take: impl FnMut(Vec<Vec<Value>>) -> bool) -> Result<()> {
        self.merge(size, take).map_err(no_room)
    }

    fn merge(
        mut self,
        size: usize,
        mut take: impl FnMut(Vec<Vec<Value>>) -> bool,
    ) -> io::Result<()> {
        let mut last_run = Vec::new();
        self.write_run(&mut last_run)?;
        let mut runs = std::mem::take(&mut self.runs);
        drop(self);
        runs.push(Box::new(Cursor::new(last_run)));
        let mut heads = BinaryHeap::new();
        for (index, run) in runs.iter_mut().enumerate() {
            heads.extend(read_head(run)?.map(|(time, length)| Reverse((time, index, length))));
        }
        let (mut batch, mut previous, mut bytes) = (Vec::new(), 0, Vec::new());
        while let Some(mut head) = heads.peek_mut() {
            let Reverse((time, index, length)) = *head;
            if batch.len() >= size
                && time.div_euclid(60) != previous
                && !take(std::mem::take(&mut batch))
            {
                return Ok(());
            }
            bytes.resize(length, 0);
            runs[index].read_exact(&mut bytes)?;
            batch.push(decode(&bytes).ok_or(io::ErrorKind::InvalidData)?);
            previous = time.div_euclid(60);
            match read_head(&mut runs[index])? {
                Some((time, length)) => *head = Reverse((time, index, length)),
                None => drop(PeekMut::pop(head)),
            }
        }
        take(batch);
        Ok(())
    }
}

/// The next row's time and length.
fn read_head(run: &mut dyn BufRead) -> io::Result<Option<(i64, usize)>> {
    if run.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let (mut time, mut length) = ([0; 8], [0; 4]);
    run.read_exact(&mut time)?;
    run.read_exact(&mut length)?;
    Ok(Some((i64::from_le_bytes(time), u32::from_le_bytes(length) as usize)))
}

fn encode(value: &Value, out: &mut Vec<u8>) {
    let mut put = |tag: u8, bytes: &[u8]| {
        out.push(tag);
        out.extend_from_slice(bytes);
    };
    match value {
        Value::Empty => put(0, &[]),
        Value::Whole(whole) | Value::Moment { local: whole, .. } => match i32::try_from(*whole) {
            Ok(small) => put(1, &small.to_le_bytes()),
            Err(_) => put(2, &whole.to_le_bytes()),
        },
        Value::Number(number) => put(3, &number.to_le_bytes()),
        Value::Text(text) => {
            put(4, &(text.len() as u32).to_le_bytes());
            out.extend_from_slice(text.as_bytes());
        }
    }
}

fn next<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

fn decode(mut bytes: &[u8]) -> Option<Vec<Value>> {
    let bytes = &mut bytes;
    let [count] = next(bytes)?;
    let mut values = Vec::with_capacity(count.into());
    for _ in 0..count {
        values.push(match next(bytes)? {
            [0] => Value::Empty,
            [1] => Value::Whole(i32::from_le_bytes(next(bytes)?).into()),
            [2] => Value::Whole(i64::from_le_bytes(next(bytes)?)),
            [3] => Value::Number(f64::from_le_bytes(next(bytes)?)),
            _ => {
                let length = u32::from_le_bytes(next(bytes)?) as usize;
                Value::Text(str::from_utf8(bytes.split_off(..length)?).ok()?.into())
            }
        });
    }
    Some(values)
}
