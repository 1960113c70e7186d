//! One line of a script as parameters, and their values as numbers, lists and flags.

use super::brief;

/// `name=value`, or a bare value that stands for the next property in its class's order.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Parameter<'a> {
    pub name: Option<&'a str>,
    pub value: &'a str,
}

fn is_comment(text: &str) -> bool {
    text.starts_with('!') || text.starts_with("//")
}

/// The first word and what follows it. A quote that is never closed runs to the end, as in OpenDSS.
fn word(text: &str) -> (&str, &str) {
    let closer = match text.chars().next() {
        Some('(') => ')',
        Some('[') => ']',
        Some('{') => '}',
        Some(quote @ ('"' | '\'')) => quote,
        _ => {
            let ends = |(place, letter): &(usize, char)| {
                letter.is_whitespace() || matches!(letter, ',' | '=') || is_comment(&text[*place..])
            };
            return text
                .split_at(text.char_indices().find(ends).map_or(text.len(), |(place, _)| place));
        }
    };
    text[1..].split_once(closer).unwrap_or((&text[1..], ""))
}

pub fn parameters(line: &str) -> Vec<Parameter<'_>> {
    let (mut found, mut rest) = (Vec::new(), line.trim_start());
    while !rest.is_empty() && !is_comment(rest) {
        let (first, after) = word(rest);
        let (name, (value, after)) = match after.trim_start().strip_prefix('=') {
            Some(after) => (Some(first), word(after.trim_start())),
            None => (None, (first, after)),
        };
        found.push(Parameter { name, value });
        rest = after.trim_start();
        rest = rest.strip_prefix(',').unwrap_or(rest).trim_start();
    }
    found
}

pub fn list(text: &str) -> impl Iterator<Item = &str> {
    let items = text.split(|letter: char| letter.is_whitespace() || letter == ',');
    items.map(|item| item.trim_matches(['"', '\''])).filter(|item| !item.is_empty())
}

pub fn flag(text: &str) -> Result<bool, String> {
    match text.trim().chars().next().map(|letter| letter.to_ascii_lowercase()) {
        Some('y' | 't') => Ok(true),
        Some('n' | 'f') => Ok(false),
        _ => Err(format!("\"{}\" is neither yes nor no", brief(text))),
    }
}

/// A number from 0 to `most`, which may be a sum in reverse Polish notation: `(1500 1000 /)`.
pub fn number(text: &str, most: f64) -> Result<f64, String> {
    let value = evaluate(text).filter(|value| (0.0..=most).contains(value));
    value.ok_or_else(|| format!("\"{}\" is not a number from 0 to {most}", brief(text)))
}

fn evaluate(text: &str) -> Option<f64> {
    let mut stack: Vec<f64> = Vec::new();
    for item in list(text) {
        let value = match item.to_ascii_lowercase().as_str() {
            sign @ ("+" | "-" | "*" | "/" | "^") => {
                let (right, left) = (stack.pop()?, stack.pop()?);
                match sign {
                    "+" => left + right,
                    "-" => left - right,
                    "*" => left * right,
                    "/" => left / right,
                    _ => left.powf(right),
                }
            }
            "sqr" => stack.pop()?.powi(2),
            "sqrt" => stack.pop()?.sqrt(),
            "inv" => stack.pop()?.recip(),
            "ln" => stack.pop()?.ln(),
            "exp" => stack.pop()?.exp(),
            "log10" => stack.pop()?.log10(),
            "pi" => std::f64::consts::PI,
            other => other.parse().ok()?,
        };
        stack.push(value);
    }
    stack.pop().filter(|_| stack.is_empty())
}

/// The place of a name among `names`: itself, or else the first that it begins, as in OpenDSS.
pub fn find(names: &str, name: &str) -> Option<usize> {
    let begins =
        |known: &str| known.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    let exact = names.split(' ').position(|known| known.eq_ignore_ascii_case(name));
    exact.or_else(|| names.split(' ').position(begins)).filter(|_| !name.is_empty())
}
