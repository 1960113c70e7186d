//! Numbers as people and spreadsheets write them.

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Number {
    /// With the decimal mark that it proves the file to use, if any.
    Sure(f64, Option<DecimalMark>),
    /// As in 1,234, whose one mark may be of either kind.
    Either { mark: DecimalMark, if_decimal: f64, if_thousands: f64 },
}

const CURRENCIES: &[&str] = &["R$", "US$", "$", "€", "£", "¥", "USD", "BRL", "EUR", "GBP"];

fn without_suffix<'a>(text: &'a str, suffix: &str) -> Option<&'a str> {
    let (rest, end) = text.split_at_checked(text.len().checked_sub(suffix.len())?)?;
    end.eq_ignore_ascii_case(suffix).then(|| rest.trim_end())
}

/// A finite number, with any currency sign or percent sign beside it.
pub fn read(text: &str) -> Option<Number> {
    if (1..16).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit()) {
        let whole = text.bytes().fold(0, |whole, digit| whole * 10 + u64::from(digit - b'0'));
        return Some(Number::Sure(whole as f64, None));
    }
    let plain = |letter: char| match letter {
        '\u{2212}' | '\u{2013}' => '-',
        '\u{ff01}'..='\u{ff5e}' => char::from((letter as u32 - 0xfee0) as u8),
        '\'' | '\u{2019}' => ' ',
        _ if letter.is_whitespace() => ' ',
        _ => letter,
    };
    let text: String = text.chars().map(plain).collect();
    let mut text = text.trim();
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let mut negative = bracketed.or(text.strip_prefix('-')).or(text.strip_suffix('-'));
    text = negative.or(text.strip_prefix('+')).unwrap_or(text).trim();
    if let Some(rest) = CURRENCIES.iter().find_map(|sign| text.strip_prefix(sign)) {
        let signed = rest.trim().strip_prefix('-').filter(|_| negative.is_none());
        (text, negative) = (signed.unwrap_or(rest.trim()), negative.or(signed));
    }
    let percent = without_suffix(text, "%");
    let bare = CURRENCIES
        .iter()
        .copied()
        .filter_map(|unit| without_suffix(text, unit))
        .min_by_key(|rest| rest.len());
    text = percent.or(bare).unwrap_or(text);
    let (digits, exponent) =
        text.split_once(['e', 'E']).map_or(Some((text, None)), |(digits, power)| {
            Some((digits, Some(power.parse::<i16>().ok()?)))
        })?;
    let power = i32::from(exponent.unwrap_or(0)) - if percent.is_some() { 2 } else { 0 };
    let value = |decimal: char| {
        let number: f64 = format!("{}e{power}", ungrouped(digits, decimal)?).parse().ok()?;
        number.is_finite().then_some(if negative.is_some() { 0.0 - number } else { number })
    };
    let mark = if digits.contains('.') { DecimalMark::Point } else { DecimalMark::Comma };
    match (value('.'), value(',')) {
        (Some(point), Some(comma)) if point == comma => Some(Number::Sure(point, None)),
        (Some(point), Some(comma)) => {
            let (if_decimal, if_thousands) =
                if mark == DecimalMark::Point { (point, comma) } else { (comma, point) };
            Some(if exponent.is_some() {
                Number::Sure(if_decimal, Some(mark))
            } else {
                Number::Either { mark, if_decimal, if_thousands }
            })
        }
        (Some(point), None) => Some(Number::Sure(point, Some(DecimalMark::Point))),
        (None, Some(comma)) => Some(Number::Sure(comma, Some(DecimalMark::Comma))),
        (None, None) => None,
    }
}

/// Plain digits with a point, if the thousands marks stand where they should.
fn ungrouped(text: &str, decimal: char) -> Option<String> {
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let groups: Vec<&str> = whole.split([' ', ',', '.']).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !whole.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let digits = groups.concat();
    let is_plain = digits.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    (is_plain && digits.len() + fraction.len() > 0 && (groups.len() == 1 || is_grouped))
        .then(|| format!("0{digits}.{fraction}0"))
}

/// A value cut into its number and whatever follows it, such as `m` or `%`.
pub fn split(text: &str) -> (&str, &str) {
    let after_digit = text.find(|letter: char| letter.is_ascii_digit()).unwrap_or(text.len());
    let begins_unit = |(at, letter): &(usize, char)| {
        let is_exponent = matches!(letter, 'e' | 'E')
            && text[at + 1..]
                .starts_with(|next: char| next.is_ascii_digit() || "+-".contains(next));
        *at > after_digit
            && !is_exponent
            && (letter.is_alphabetic() || "%‰/$€£¥¢".contains(*letter))
    };
    let cut = text.char_indices().find(begins_unit).map_or(text.len(), |(at, _)| at);
    (text[..cut].trim_end(), &text[cut..])
}
