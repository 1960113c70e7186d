//! The part of regular expressions that `BatchEdit` is used with: letters, `.`, `*`, `+`, `?`, `^`
//! and `$`.

/// Far above any real one, and it keeps matching quick.
const LONGEST_PATTERN: usize = 200;

#[derive(Clone, Copy)]
struct Piece {
    /// None for any letter.
    letter: Option<char>,
    is_optional: bool,
    repeats: bool,
}

pub struct Pattern(Vec<Piece>);

const ANYTHING: Piece = Piece { letter: None, is_optional: true, repeats: true };

impl Pattern {
    /// None if it uses more than that part.
    pub fn new(text: &str) -> Option<Self> {
        let text = Some(text.to_lowercase()).filter(|text| text.len() <= LONGEST_PATTERN)?;
        let body = text.strip_prefix('^').unwrap_or(&text);
        let mut letters = body.strip_suffix('$').unwrap_or(body).chars();
        let mut pieces = if text.starts_with('^') { Vec::new() } else { vec![ANYTHING] };
        let once = |letter| Piece { letter, is_optional: false, repeats: false };
        while let Some(letter) = letters.next() {
            match letter {
                '*' | '+' | '?' => {
                    let last = pieces.last_mut()?;
                    last.is_optional |= letter != '+';
                    last.repeats |= letter != '?';
                }
                '.' => pieces.push(once(None)),
                '\\' => pieces
                    .push(once(Some(letters.next().filter(|letter| !letter.is_alphanumeric())?))),
                '[' | ']' | '(' | ')' | '{' | '}' | '|' | '^' | '$' => return None,
                _ => pieces.push(once(Some(letter))),
            }
        }
        pieces.extend((!text.ends_with('$')).then_some(ANYTHING));
        Some(Self(pieces))
    }

    pub fn matches(&self, name: &str) -> bool {
        let letters: Vec<char> = name.to_lowercase().chars().collect();
        // Whether the pieces so far can make up the first so many letters.
        let mut reached: Vec<bool> = (0..=letters.len()).map(|count| count == 0).collect();
        for piece in &self.0 {
            let mut next = vec![piece.is_optional && reached[0]];
            for (place, letter) in letters.iter().enumerate() {
                let fits = piece.letter.is_none_or(|wanted| wanted == *letter);
                let takes = fits && (reached[place] || (piece.repeats && next[place]));
                next.push(takes || (piece.is_optional && reached[place + 1]));
            }
            reached = next;
        }
        reached[letters.len()]
    }
}
