//! Numbers as people type them: `60,000`, `20k` and `8%`.

/// The `value_name`s of settings that take an amount.
const AMOUNTS: [&str; 5] = ["MONEY", "N", "MW", "HOURS", "KM"];
/// And of those that take a share of one.
const SHARES: [&str; 5] = ["FRACTION", "SHARE", "CHANCE", "P", "S"];

/// The field's values as plain numbers. Nothing if it takes no numbers, or holds something else.
pub fn read(text: &str, value_name: &str, is_list: bool) -> Option<Vec<String>> {
    if !AMOUNTS.contains(&value_name) && !SHARES.contains(&value_name) && value_name != "PERCENT" {
        return None;
    }
    let mut values = Vec::new();
    for word in text
        .split([' ', ';'])
        .map(|word| word.trim_end_matches(','))
        .filter(|word| !word.is_empty())
    {
        // In a list of kilometres or hours, 120,100 is more likely two values than one.
        if has_thousands_marks(word)
            && AMOUNTS.contains(&value_name)
            && (!is_list || value_name == "MONEY")
        {
            values.push(plain(&word.replace(',', ""), value_name)?);
        } else {
            values.extend(
                word.split(',').map(|part| plain(part, value_name)).collect::<Option<Vec<_>>>()?,
            );
        }
    }
    (is_list || values.len() <= 1).then_some(values)
}

fn has_thousands_marks(word: &str) -> bool {
    let whole = word.split('.').next().unwrap_or_default();
    let mut groups = whole.split(',');
    let leads = groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    leads
        && whole.contains(',')
        && groups.all(|group| group.len() == 3)
        && whole.bytes().all(|byte| byte == b',' || byte.is_ascii_digit())
}

fn plain(word: &str, value_name: &str) -> Option<String> {
    let (digits, exponent) = match word.char_indices().next_back()? {
        (end, 'k' | 'K') if AMOUNTS.contains(&value_name) => (&word[..end], 3),
        (end, 'M') if AMOUNTS.contains(&value_name) => (&word[..end], 6),
        (end, '%') if SHARES.contains(&value_name) => (&word[..end], -2),
        (end, '%') if value_name == "PERCENT" => (&word[..end], 0),
        _ => return word.parse::<f64>().ok().map(|_| word.to_string()),
    };
    // Shifting the digits, and not multiplying, keeps 7% exactly 0.07.
    format!("{digits}e{exponent}").parse::<f64>().ok().map(|value| value.to_string())
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_read_as_they_are_meant() {
        let read = |text, name, is_list| super::read(text, name, is_list).map(|all| all.join(" "));
        assert_eq!(read("60,000", "MONEY", true).unwrap(), "60000");
        assert_eq!(read("60,000, 1.5k,2M", "MONEY", true).unwrap(), "60000 1500 2000000");
        assert_eq!(read("9000,8000", "MONEY", true).unwrap(), "9000 8000");
        assert_eq!(read("120,100", "KM", true).unwrap(), "120 100");
        assert_eq!(read("7%", "FRACTION", false).unwrap(), "0.07");
        assert_eq!(read("7%", "PERCENT", false).unwrap(), "7");
        assert_eq!(read("1,5", "MONEY", false), None);
        assert_eq!(read("8%", "MONEY", false), None);
    }
}
