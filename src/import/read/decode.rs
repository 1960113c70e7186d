//! Lines of text from bytes in any encoding, with any line ends.

use std::io::{self, BufRead, BufReader};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::input::Stream;
use crate::import::limits::LONGEST_ROW;

pub struct Lines {
    stream: BufReader<Stream>,
    bytes: Vec<u8>,
    after_return: bool,
    pub number: u64,
    /// The last line that was read had a line end.
    pub was_ended: bool,
    /// For lines that are not UTF-8.
    code_page: Option<&'static Encoding>,
    /// The code page was named by the user.
    is_given: bool,
    /// The file is UTF-8 at least in part, so only the bytes that are not need the code page.
    has_utf8: bool,
    /// The code page that was guessed, and a word as it was read with it.
    pub guess: Option<(&'static str, String)>,
}

/// UTF-16 by its byte-order mark, or by the zero byte beside each Latin letter.
pub fn wide_encoding(start: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(start) {
        return (encoding != UTF_8).then_some(encoding);
    }
    let zeros = |side: usize| start.iter().skip(side).step_by(2).filter(|byte| **byte == 0).count();
    let is_wide = |side: usize| zeros(side) * 4 > start.len() && zeros(1 - side) * 16 < start.len();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(side, _)| is_wide(*side))
        .map(|(_, encoding)| encoding)
}

impl Lines {
    pub fn new(
        mut stream: Stream,
        wide: Option<&'static Encoding>,
        given: Option<&'static Encoding>,
    ) -> Self {
        if wide.is_some() {
            stream = Box::new(DecodeReaderBytesBuilder::new().encoding(wide).build(stream));
        }
        let code_page = given.filter(|encoding| wide.is_none() && encoding.is_ascii_compatible());
        Self {
            stream: BufReader::with_capacity(1 << 18, stream),
            bytes: Vec::new(),
            after_return: false,
            number: 0,
            was_ended: true,
            code_page,
            is_given: code_page.is_some(),
            has_utf8: false,
            guess: None,
        }
    }

    /// False at the end. A line over the limit is cut just beyond it.
    pub fn read(&mut self, line: &mut String) -> io::Result<bool> {
        self.bytes.clear();
        line.clear();
        while self.bytes.len() <= LONGEST_ROW {
            let buffer = self.stream.fill_buf()?;
            if buffer.is_empty() {
                if self.bytes.is_empty() {
                    return Ok(false);
                }
                break;
            }
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.stream.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            self.bytes.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.stream.consume(used);
            self.was_ended = end.is_some();
            if self.was_ended {
                break;
            }
        }
        self.number += 1;
        // Files joined end to end have a byte-order mark on later lines too.
        if self.bytes.starts_with(b"\xef\xbb\xbf") {
            self.bytes.drain(..3);
        }
        self.decode(line);
        Ok(true)
    }

    fn decode(&mut self, line: &mut String) {
        let mixes_with_utf8 = |page| !self.is_given && page == WINDOWS_1252;
        if self.code_page.is_none_or(mixes_with_utf8)
            && let Ok(text) = str::from_utf8(&self.bytes)
        {
            self.has_utf8 = self.has_utf8 || (self.code_page.is_none() && !text.is_ascii());
            return line.push_str(text);
        }
        let page = self.code_page.unwrap_or_else(|| {
            let sample = [&self.bytes, self.stream.buffer()].join(&b'\n');
            self.has_utf8 |= is_mostly_utf8(&sample);
            if self.has_utf8 { WINDOWS_1252 } else { guess_code_page(&sample) }
        });
        if self.has_utf8 {
            for chunk in self.bytes.utf8_chunks() {
                line.extend([chunk.valid(), &page.decode_without_bom_handling(chunk.invalid()).0]);
            }
        } else {
            line.reserve(self.bytes.len() * 3 + 16);
            let _ =
                page.new_decoder_without_bom_handling().decode_to_string(&self.bytes, line, true);
        }
        if self.code_page.replace(page).is_none() {
            let word = line
                .split(|letter: char| letter.is_ascii() && !letter.is_alphanumeric())
                .find(|word| !word.is_ascii());
            self.guess = Some((page.name(), word.unwrap_or_default().to_string()));
        }
    }
}

/// Text in a code page makes a valid sequence only now and then, by chance.
fn is_mostly_utf8(sample: &[u8]) -> bool {
    let valid: usize = sample
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    valid > 2 * sample.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// Latin code pages cannot be told apart on a few names, and a name must read the same in every
/// file. So accents that stand among plain letters always mean Western European.
fn guess_code_page(sample: &[u8]) -> &'static Encoding {
    let high = sample.iter().filter(|byte| !byte.is_ascii()).count();
    let in_long_runs: usize =
        sample.split(u8::is_ascii).map(<[u8]>::len).filter(|run| *run >= 3).sum();
    if in_long_runs * 3 < high {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Deny)
}
