//! Reading little-endian binary data that may be damaged. Nothing is read beyond the end.

/// What is left to read. Every method gives nothing if there is too little.
#[derive(Clone, Copy)]
pub struct Bytes<'a>(pub &'a [u8]);

impl<'a> Bytes<'a> {
    pub fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    pub fn u8(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    pub fn u16(&mut self) -> Option<u16> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn u64(&mut self) -> Option<u64> {
        self.array().map(u64::from_le_bytes)
    }

    pub fn f64(&mut self) -> Option<f64> {
        self.array().map(f64::from_le_bytes)
    }

    /// Seven bits from each byte, the lowest first, for as long as the eighth is set.
    pub fn unsigned(&mut self) -> Option<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.u8()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    /// The same, but the seventh bit of the first byte is the sign.
    pub fn signed(&mut self) -> Option<i64> {
        let bits = self.unsigned()?;
        let size = (bits >> 7 << 6 | bits & 0x3f) as i64;
        Some(if bits & 0x40 == 0 { size } else { -size })
    }

    /// Bytes that follow their number.
    pub fn counted(&mut self) -> Option<&'a [u8]> {
        let count = self.unsigned()?;
        self.take(count.try_into().ok()?)
    }
}

/// Text in UTF-16, the low byte first.
pub fn wide_text(bytes: &[u8]) -> String {
    encoding_rs::UTF_16LE.decode_without_bom_handling(bytes).0.into_owned()
}
