//! Comparing words whatever their case, spacing or accents.

/// Lower-case words without accents or punctuation. `OutDatetime` and `out_datetime` both give two.
pub fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in deunicode::deunicode_with_tofu(text, "").chars() {
        if previous.is_ascii_lowercase() && letter.is_ascii_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_ascii_alphanumeric() { letter.to_ascii_lowercase() } else { ' ' });
        previous = letter;
    }
    spaced.split_whitespace().map(str::to_string).collect()
}

/// Its words run together, less those that only link others.
pub fn folded(text: &str) -> String {
    let mut words = words(text);
    if words.len() > 2 {
        words.retain(|word| !["of", "the", "de", "da", "do", "e"].contains(&word.as_str()));
    }
    words.concat()
}

/// The names in a declared list.
pub fn names(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|name| !name.is_empty())
}

pub fn is_among(text: &str, list: &[&str]) -> bool {
    list.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// The one of `known` that `name` may be a slip for.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = folded(name);
    let scored = known
        .into_iter()
        .map(|other| (strsim::normalized_damerau_levenshtein(&name, &folded(other)), other));
    let best = scored.max_by(|left, right| left.0.total_cmp(&right.0).then(right.1.cmp(left.1)));
    best.filter(|(likeness, _)| *likeness >= 0.7).map(|(_, other)| other)
}

/// The first few of a list, for a message.
pub fn some_of<T: AsRef<str>>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    crate::words::first_of(items.into_iter().map(|item| brief(item.as_ref())), most)
}

/// A cell's text, cut short and safe to print.
pub fn brief(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut letters = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let start: String = letters.by_ref().take(LONGEST).collect();
    if letters.next().is_some() { start + "..." } else { start }
}

/// A name in lower case, without the zeros that lead any number in it: `CSU-007` gives `csu-7`.
pub fn without_zeros(name: &str) -> String {
    let (mut bare, mut is_in_number) = (String::with_capacity(name.len()), false);
    let mut letters = name.chars().flat_map(char::to_lowercase).peekable();
    while let Some(letter) = letters.next() {
        if letter != '0' || is_in_number || !letters.peek().is_some_and(char::is_ascii_digit) {
            bare.push(letter);
            is_in_number = letter.is_ascii_digit();
        }
    }
    bare
}

/// One word for a shell, whatever it holds.
pub fn quoted(word: &str) -> String {
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// Whether a cell is empty, or holds only a mark such as `n/a`.
pub fn is_nothing(text: &str) -> bool {
    const MARKS: &[&str] =
        &["", "n/a", "#n/a", "n.a.", "n/d", "null", "\\n", "-", "--", "\u{2013}", "\u{2014}"];
    text.len() <= 4
        && !text.starts_with(|letter: char| letter.is_ascii_digit())
        && is_among(text, MARKS)
}
