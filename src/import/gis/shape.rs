//! Where a point or a line begins and ends, from each format's geometry.

use super::bytes::Bytes;

/// A point begins and ends at one place.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shape {
    pub ends: [[f64; 2]; 2],
}

/// How a geodatabase turns its whole numbers into coordinates.
#[derive(Debug, Clone, Copy)]
pub struct Grid {
    pub origin: [f64; 2],
    pub scale: f64,
}

impl Shape {
    /// Nothing if it cannot be a position. Exports write 0, 0 for an unknown one.
    pub fn between(first: [f64; 2], last: [f64; 2]) -> Option<Self> {
        let is_place =
            |point: [f64; 2]| point != [0.0; 2] && point.iter().all(|at| at.abs() <= 1e9);
        (is_place(first) && is_place(last)).then_some(Self { ends: [first, last] })
    }

    pub fn middle(&self) -> [f64; 2] {
        let [first, last] = self.ends;
        [first[0].midpoint(last[0]), first[1].midpoint(last[1])]
    }

    /// From well-known text, such as `LINESTRING (1 2, 3 4)`.
    pub fn of_text(text: &str) -> Option<Self> {
        let point = |words: &str| {
            let mut numbers = words.split([' ', '(', ')']).filter(|word| !word.is_empty());
            Some([numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?])
        };
        let (_, points) = text.split_once('(')?;
        Self::between(point(points.split(',').next()?)?, point(points.rsplit(',').next()?)?)
    }

    /// From a GeoPackage's geometry: a header, and then well-known binary.
    pub fn of_geopackage(blob: &[u8]) -> Option<Self> {
        let mut bytes = Bytes(blob);
        let [b'G', b'P', _, flags, ..] = bytes.array::<8>()? else { return None };
        bytes.take(*[0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?)?;
        let (mut first, mut last) = (None, None);
        // A collection only announces its members, so they can be read one after another.
        while let Some(order) = bytes.u8() {
            let whole = |bytes: &mut Bytes| {
                bytes.u32().map(|number| if order == 0 { number.swap_bytes() } else { number })
            };
            let kind = whole(&mut bytes)?;
            let count = if kind % 1000 == 1 { 1 } else { whole(&mut bytes)? };
            let size = 8 * *[2, 3, 3, 4].get(kind as usize / 1000)?;
            match kind % 1000 {
                1 | 2 | 8 => {}
                4 | 5 | 7 | 9 | 11 => continue,
                _ => return None,
            }
            let point =
                |point: &[u8]| {
                    let mut point = Bytes(point);
                    let bits = [point.u64()?, point.u64()?];
                    Some(bits.map(|bits| {
                        f64::from_bits(if order == 0 { bits.swap_bytes() } else { bits })
                    }))
                };
            let mut points = bytes.take((count as usize).checked_mul(size)?)?.chunks(size);
            first = first.or(points.clone().next().and_then(point));
            last = points.next_back().and_then(point).or(last);
        }
        Self::between(first?, last?)
    }

    /// From a geodatabase's geometry, whose lines hold each point as a step from the last.
    pub fn of_geodatabase(blob: &[u8], grid: Grid) -> Option<Self> {
        const HAS_CURVES: u64 = 0x2000_0000;
        let mut bytes = Bytes(blob);
        let place = |[x, y]: [i64; 2]| {
            [x as f64 / grid.scale + grid.origin[0], y as f64 / grid.scale + grid.origin[1]]
        };
        let kind = bytes.unsigned()?;
        let is_line = match kind & 0xff {
            1 | 9 | 11 | 21 | 52 => {
                let mut coordinate = || i64::try_from(bytes.unsigned()?.checked_sub(1)?).ok();
                let point = place([coordinate()?, coordinate()?]);
                return Self::between(point, point);
            }
            3 | 10 | 13 | 23 | 50 => true,
            8 | 18 | 20 | 28 | 53 => false,
            _ => return None,
        };
        let points = bytes.unsigned()?;
        let parts = if is_line { bytes.unsigned()? } else { 1 };
        // The number of curves, the bounding box, and the size of each part but the last.
        let skipped = parts.checked_add(3 + u64::from(is_line && kind & HAS_CURVES != 0))?;
        for _ in 0..skipped {
            bytes.unsigned()?;
        }
        let (mut first, mut at) = (None, [0_i64; 2]);
        for _ in 0..points {
            at = [at[0].checked_add(bytes.signed()?)?, at[1].checked_add(bytes.signed()?)?];
            first.get_or_insert(at);
        }
        Self::between(place(first?), place(at))
    }
}
